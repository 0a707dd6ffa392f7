"""The layout against the true poses of simulated drives."""

from random import Random

import numpy as np
import pytest

from lc_core.errors import InputError
from lc_mapper.charting.chart import make_chart
from lc_mapper.charting.drives import Drives
from lc_mapper.charting.layout import lay_out
from lc_mapper.charting.packing import pack
from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.places.localiser import Localiser
from lc_navigation.protocol import Keyframe
from lc_sensing.percept import Reading
from support.places import fitted, hall_drive


def errors(layout, truth, part=slice(None)):
    return abs(fitted(layout.steps.places[part], truth) - truth)


@pytest.fixture(scope="module")
def long_drive():
    return hall_drive("a", 5000)


def test_more_driving_gives_a_truer_layout(long_drive):
    keyframes, truth = long_drive
    short, long = (lay_out(Drives(keyframes[:count])) for count in (150, None))
    early = truth[: len(short.steps.places)]
    assert np.median(errors(long, early, slice(len(early)))) < np.median(errors(short, early))
    assert np.median(errors(long, truth)) < 0.3
    assert long.slip < 1.6


def test_wheels_that_slip_more_are_trusted_less():
    keyframes, truth = hall_drive("b", 3000, slip=0.15)
    layout = lay_out(Drives(keyframes))
    assert layout.slip > 1.8
    assert np.median(errors(layout, truth)) < 1


def test_each_robots_wheel_errors_are_recovered():
    """The robots' mean speed is the map's unit, so only the ratio of their speeds can be known."""
    known = {
        "f": (1.06, 0.9, 0.05),
        "g": (0.94, 1.08, -0.04),
    }  # factors on speed and on turn, and rad/m of drift
    keyframes = []
    for name, (on_speed, on_turn, drift) in known.items():

        def wheels(_, speed, turn_rate, on_speed=on_speed, on_turn=on_turn, drift=drift):
            return 0.9 * speed * on_speed, 0.9 * turn_rate * on_turn + speed * drift

        keyframes += hall_drive(name, 2000, wheels=wheels)[0]
    found = lay_out(Drives(keyframes)).calibrations
    assert found[0, 0] / found[1, 0] == pytest.approx(1.06 / 0.94, abs=0.03)
    assert found[:, 1] == pytest.approx([0.9 * 0.9, 0.9 * 1.08], abs=0.03)
    assert found[:, 3] == pytest.approx([0.05, -0.04], abs=0.015)


def test_a_robot_that_was_carried_does_not_fold_the_map(long_drive):
    keyframes, truth = hall_drive("c", 800, carried_at=400)
    drives = Drives(long_drive[0] + keyframes)
    assert np.count_nonzero(~drives.joined) in range(4, 7)
    assert np.percentile(errors(lay_out(drives), long_drive[1] + truth), 95) < 0.8


def test_drives_with_nothing_in_common_lie_apart():
    (first, truth), (second, _) = hall_drive("d", 700), hall_drive("e", 700, first_id=100)
    places = lay_out(Drives(first + second)).steps.places
    assert abs(places[: len(truth), None] - places[len(truth) :]).min() > 3


@pytest.mark.parametrize("step", [MotionStep(0.1, 0.0), MotionStep(0.0, 0.3), MotionStep(0.0, 0.0, True)])
@pytest.mark.parametrize("beacons", [0, 1, 3])
def test_driving_that_shows_nothing_is_no_fault(step, beacons):
    levels = dict.fromkeys(range(1, beacons + 1), Reading(-60.0, 0.0, 3, 0))
    keyframes = {number: pack("a", Keyframe(number, [step] * 4, levels)) for number in range(80)}
    chart = make_chart(keyframes, None, False).chart
    assert (len(chart.atlas.landmarks) if chart else 0) == beacons
    if chart:
        localiser = Localiser(chart.atlas, np.random.default_rng(0))
        for _ in range(20):
            localiser.move(step)
            localiser.hear(step.time, levels)
        assert np.isfinite(localiser.best_guess.belief).all()


def test_driving_past_the_limit_is_refused():
    levels = [{1 + number // 10: Reading(-60.0 - number % 10, 0.0, 3, 0)} for number in range(80)]
    keyframes = {
        number: pack("a", Keyframe(number, [MotionStep(1.0, 0.0, source=Source.ODOMETRY)] * 16, own))
        for number, own in enumerate(levels)
    }
    with pytest.raises(InputError, match="the limits are 600 m and 50,000 m2"):
        make_chart(keyframes, None, False)


def through_corridors(seed, count=1800):
    """A robot's way through a grid of corridors, with odometry whose drift wanders. Also its true places."""
    random, place, heading, drift, keyframes, truth = Random(seed), 0j, 1 + 0j, 0.0, [], []
    beacons = [complex(x, y) for x in range(0, 49, 4) for y in range(0, 37, 4) if not (x % 12 and y % 12)]
    for number in range(count):
        turn = 1
        if number % 30 == 0:
            ends = {one: place + 12 * heading * one for one in (1, 1j, -1j)}
            turn = random.choice(
                [one for one, end in ends.items() if -1 < end.real < 49 and -1 < end.imag < 37]
            )
        heading, drift = heading * turn, 0.99 * drift + random.gauss(0, 0.0015)
        place += 0.4 * heading
        steps = [MotionStep(0.0, np.angle(turn)), MotionStep(0.4, drift)]
        gaps = {id_: abs(one - place) for id_, one in enumerate(beacons, 1) if abs(one - place) < 9}
        levels = {id_: -60 - 20 * np.log10(gap + 1) + random.gauss(0, 3) for id_, gap in gaps.items()}
        heard = {id_: Reading(level, level, 8, 0) for id_, level in levels.items()}
        keyframes.append(
            pack("a", Keyframe(number, [one._replace(source=Source.BOTH) for one in steps], heard))
        )
        truth += [place - 0.4 * heading, place]
    return keyframes, np.array(truth)


def test_a_long_drive_through_many_loops_is_not_wound_up():
    keyframes, truth = through_corridors(0)
    assert np.median(errors(lay_out(Drives(keyframes)), truth)) < 2
