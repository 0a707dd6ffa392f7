"""The localiser alone, against the true poses of short drives through a flat that a release has mapped."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

from lc_navigation.motion.sources import commanded_step
from lc_navigation.places.atlas import OCCUPANCY_STEPS
from lc_navigation.places.frames import fit_frame
from lc_navigation.places.localiser import Localiser
from lc_navigation.places.locator import Locator
from lc_sensing.percept import Reading
from lc_sim.world import TICK
from support.places import flat, released_flat, wander
from support.sites import simulation

STARTS = (2, 2, 0), (7, 4, 2), (1, 4.5, -1), (8, 1, 3), (3.5, 1, 1), (5.5, 2.7, -2)
SETTLING = 60  # ticks
SEEDS = 3  # of the localiser on each drive, since one run's errors are much a matter of chance


@pytest.fixture(scope="module")
def atlas():
    return released_flat()[1].places.atlas


@pytest.fixture(scope="module")
def drives():
    sim = simulation(flat(), released_flat()[0], sensor="measured", seed=5)
    return [list(wander(sim, f"r{number}", 400, start)) for number, start in enumerate(STARTS)]


def followed(atlas, drive, seed=0):
    localiser, poses = Localiser(atlas, np.random.default_rng(seed)), []
    for one in drive:
        localiser.move(one.step)
        localiser.hear(one.step.time, one.levels)
        poses.append(localiser.best_guess)
    return poses


def unchanged(tick):
    return tick


def with_one_receiver(tick):
    return tick._replace(
        levels={
            one: Reading(its.level, 0.0, its.left_packets + its.right_packets, 0)
            for one, its in tick.levels.items()
        }
    )


def deaf_once_settled(tick):
    return tick._replace(levels={}) if tick.step.time > SETTLING * TICK else tick


def deaf_and_numb(tick):
    return deaf_once_settled(tick._replace(step=tick.step._replace(bumped=False)))


def rms(values):
    return math.sqrt(np.mean(np.square(values)))


class Errors(NamedTuple):
    """By run and tick."""

    place: np.ndarray
    heading: np.ndarray
    doubt: np.ndarray
    heading_doubt: np.ndarray


@pytest.fixture(scope="module")
def errors_of(atlas, drives):
    """The errors on all drives, once each tick has passed through a function."""
    true_places, true_headings = (
        np.array([[one[part] for one in drive] for drive in drives * SEEDS]) for part in (2, 3)
    )

    @cache
    def parts(alter):
        poses = [followed(atlas, map(alter, drive), seed) for seed in range(SEEDS) for drive in drives]
        x, y, heading, doubt, variance = np.moveaxis(
            [[(*one.belief, one.covariance[2, 2]) for one in some] for some in poses], 2, 0
        )
        return x + 1j * y, heading, doubt, variance

    frame = fit_frame(
        parts(unchanged)[0][:, SETTLING:].ravel(), true_places[:, SETTLING:].ravel(), scale=True
    )

    def errors(alter=unchanged):
        places, headings, doubts, variances = parts(alter)
        turned = np.angle(np.exp(1j * (headings - true_headings)) * frame.factor)
        return Errors(abs(frame.of(places) - true_places), abs(turned), doubts, np.sqrt(variances))

    return errors


def test_the_place_and_the_heading_are_near_the_true_ones(errors_of):
    place, heading, *_ = (one[:, SETTLING:] for one in errors_of())
    assert np.median(place) < 0.25
    assert np.percentile(place, 95) < 0.65
    assert np.median(heading) < math.radians(7)
    assert np.percentile(heading, 95) < math.radians(25)  # it allows for motors far worse than these


def test_the_covariance_tells_how_large_the_errors_are(errors_of):
    errors = errors_of()
    place, heading, doubt, heading_doubt = (one[:, SETTLING:] for one in errors)
    # By medians, since a few rare errors make up much of a mean square.
    assert np.median(place) < np.median(doubt) < 2 * np.median(place)
    assert rms(heading_doubt) == pytest.approx(rms(heading), rel=0.4)
    assert np.mean(place < 2 * doubt) > 0.95
    assert errors.doubt[:, 0].mean() > 3 * np.median(doubt)


def test_levels_keep_the_error_from_growing(errors_of):
    assert rms(errors_of().place[:, SETTLING:]) < 0.6 * rms(errors_of(deaf_once_settled).place[:, SETTLING:])


def test_the_left_right_differences_give_the_heading_within_the_first_metre(errors_of):
    with_both, with_one = (
        errors_of(alter).heading[:, 2:15].mean() for alter in (unchanged, with_one_receiver)
    )
    assert with_both < 0.3
    assert with_both < 0.65 * with_one


def test_bumps_hold_a_robot_in_place_that_hears_nothing(errors_of):
    feeling, numb = (
        np.median(errors_of(alter).place[:, SETTLING:]) for alter in (deaf_once_settled, deaf_and_numb)
    )
    assert feeling < 0.85
    assert feeling < 0.6 * numb


def test_guesses_that_drive_through_a_wall_lose_their_weight(atlas, drives):
    def weight_in_walls(known):
        localiser = Localiser(known, np.random.default_rng(0))
        localiser.hear(0.0, drives[0][0].levels)
        for tick in range(1, 21):
            localiser.move(commanded_step(0.1, 0.0, time=tick * TICK))
        particles = localiser.particles
        return particles.weights @ (
            atlas.occupancy.take(atlas.fine_cells(particles.places)) > 0.8 * OCCUPANCY_STEPS
        )

    assert weight_in_walls(atlas) < 0.5 * weight_in_walls(
        replace(atlas, occupancy=np.zeros_like(atlas.occupancy))
    )


def test_motion_may_come_faster_than_levels_and_the_pose_bears_the_latest_stamp(atlas, drives):
    drive, localiser = drives[0][:200], Localiser(atlas, np.random.default_rng(0))
    for (advance, turn, bumped, _, time, *_), levels, *_ in drive:
        for left in reversed(range(5)):
            localiser.move(
                commanded_step(advance / 5, turn / 5, bumped and not left, time=time - left * TICK / 5)
            )
        localiser.hear(time, levels)
    pose, usual = localiser.pose, followed(atlas, drive)[-1]
    assert pose.time == 200 * TICK
    assert abs(pose.place - usual.place) < 0.4
    assert np.linalg.eigvalsh(pose.covariance).min() > 0


def test_there_is_no_pose_before_a_known_beacon_is_heard(atlas):
    localiser = Localiser(atlas, np.random.default_rng(0))
    localiser.move(commanded_step(0.1, 0.0, time=0.5))
    localiser.hear(0.5, {77: Reading(-60.0, -60.0, 2, 2)})
    assert localiser.pose is None


def test_the_released_locator_gives_the_same_belief(atlas, drives):
    locator, drive = Locator(atlas, np.random.default_rng(0)), drives[1][:80]
    for one in drive:
        locator.add(one.step._replace(time=0.0), one.levels)
    assert locator.belief == followed(atlas, drive)[-1].belief
