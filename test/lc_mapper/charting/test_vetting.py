"""Charts of drives with real bodies, some of which are faulty."""

import cmath
from functools import cache
from random import Random

import numpy as np
import pytest

from lc_mapper.charting import faults
from lc_mapper.charting.chart import make_chart
from lc_mapper.charting.packing import pack
from lc_mapper.charting.senders import PHONE, RIDES_ALONG, TWO_BEACONS
from lc_mapper.charting.vetting import vetted_layout
from lc_mapper.fleet.upkeep.watch import BeaconWatch
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.member import Member
from lc_mapper.routes import Planner
from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.moves.feeling import cross_floor, trace_walls
from lc_navigation.moves.walks import limited
from lc_navigation.protocol import Hearing, Keyframe, Report
from lc_sensing.percept import Reading, pooled
from support.bodies import HALL, HALL_BEACONS, Rig
from support.places import fitted
from support.sites import hall

# One wall is off by 29 degrees.
SLANTED = hall(16, 6, *((x / 10, 6 - (x - 80) / 18, 16, 6) for x in range(81, 160)))


def walk(robot):
    while True:
        yield from limited(trace_walls(robot, robot.random.choice((1, -1))), 500)
        yield from limited(cross_floor(robot), 300)


@cache
def drive(body, seed, floor=HALL):
    """A robot's keyframes, and its true place at the end of each."""
    beacons = [
        one
        for one in HALL_BEACONS
        if floor.free[tuple(floor.to_grid((one.x, one.y))[::-1].round().astype(int))]
    ]
    rig, places = Rig(body, floor=floor, beacons=beacons, seed=seed), []
    keyframes = rig.pilot.robot.news.keyframes
    rig.begin(walk)
    rig.run(650, lambda: places.extend([rig.place] * (len(keyframes) - len(places))))
    return keyframes, np.array(places)


def stored(**drives):
    return dict(enumerate((pack(robot, one) for robot, own in drives.items() for one in own), 1))


def errors(vetted, *truths):
    ends = vetted.layout.steps.places[vetted.drives.last_steps]
    truth = np.concatenate(truths)[vetted.serials - 1]
    return abs(fitted(ends, truth) - truth)


def heard_as(keyframes, change):
    return [one._replace(levels=change(number, dict(one.levels))) for number, one in enumerate(keyframes)]


def swapped(keyframes):
    flip = lambda _, levels: {one: Reading(b, a, d, c) for one, (a, b, c, d) in levels.items()}  # noqa: E731
    return heard_as(keyframes, flip)


def exchanged(keyframes):
    return [one._replace(steps=[step._replace(turn=-step.turn) for step in one.steps]) for one in keyframes]


def stuck(keyframes):
    """200 m of driving on, in which the last keyframe's levels are heard again and again."""
    last, noise = keyframes[-1], Random(0)
    steps = [MotionStep(0.1, 0.0, source=last.steps[0].source)] * 4
    return [
        Keyframe(
            last.number + number,
            steps,
            {one: its._replace(left=its.left + noise.gauss(0, 2)) for one, its in last.levels.items()},
        )
        for number in range(1, 500)
    ]


@pytest.mark.parametrize(("body", "metres"), [("vacuum", 0.25), ("toy", 0.25), ("bare", 0.7)])
def test_eleven_minutes_of_one_robot_give_a_true_layout(body, metres):
    keyframes, truth = drive(body, 1)
    assert np.median(errors(vetted_layout(stored(a=keyframes)), truth)) < metres


def test_a_slanted_wall_stays_slanted():
    keyframes, truth = drive("vacuum", 2, SLANTED)
    vetted = vetted_layout(stored(a=keyframes))
    truth, laid = truth[vetted.serials - 1], vetted.layout.steps.places[vetted.drives.last_steps]
    sides = (
        (truth.imag < 0.4) & (truth.real < 14),
        (truth.real > 9) & (truth.real < 15) & (truth.imag > 5.6 - (truth.real - 8) / 1.8),
    )
    level, slanted = (np.polyfit(truth[on_it].real, laid[on_it], 1)[0] for on_it in sides)
    assert cmath.phase(slanted / level) == pytest.approx(-0.507, abs=0.15)


def test_the_atlas_gives_each_robot_its_own_calibration_and_loudness():
    quiet = heard_as(
        drive("vacuum", 1)[0],
        lambda _, levels: {
            one: its._replace(left=its.left - 12, right=its.right - 12) for one, its in levels.items()
        },
    )
    veering = [
        one._replace(steps=[step._replace(turn=step.turn - 0.06 * step.advance) for step in one.steps])
        for one in quiet
    ]
    fleet = make_chart(stored(a=drive("vacuum", 1)[0], b=veering), None, False).chart.atlas.fleet
    a, b = (fleet.calibration(robot, Source.ODOMETRY) for robot in "ab")
    assert b.drift - a.drift == pytest.approx(0.06, abs=0.015)
    assert fleet.offsets("b")[0] - fleet.offsets("a")[0] == pytest.approx(-12, abs=1)
    assert (fleet.calibration("c", Source.ODOMETRY).drift, fleet.offsets("c")) == (0, None)


@pytest.mark.parametrize(
    ("spoil", "fault"), [(swapped, faults.SWAPPED_RECEIVERS), (exchanged, faults.EXCHANGED_MOTORS)]
)
def test_a_mirrored_robot_is_left_out_and_named_with_its_fault(spoil, fault):
    (good, truth), bad = drive("vacuum", 1), spoil(drive("toy", 1)[0])
    keyframes = stored(a=good, b=bad)
    vetted = vetted_layout(keyframes)
    assert (list(vetted.drives.names), np.median(errors(vetted, truth)) < 0.25) == (["a"], True)
    site = SiteMap()
    site.places.adopt(make_chart(keyframes, None, False)._replace(superseded=[]), len(keyframes))
    watch = BeaconWatch(Planner(site))
    for robot, own in ("a", good), ("b", bad):
        for keyframe in own:
            watch.take(Member(name=robot), Report((), hearing=Hearing.RADIO_PLACES, keyframes=[keyframe]))
    assert watch.warnings() == [f"b {fault}"]


def test_a_lone_mirrored_robot_still_gets_a_map():
    keyframes = stored(a=swapped(drive("vacuum", 1)[0]))
    atlas = make_chart(keyframes, None, False).chart.atlas
    assert faults.fault_of(list(keyframes.values()), atlas) == faults.MIRRORED


def test_driving_in_which_the_radio_stood_still_adds_no_floor():
    good = drive("vacuum", 1)[0]
    keyframes = stored(a=good + stuck(good))
    sound, spoilt = (make_chart(one, None, False).chart.atlas for one in (stored(a=good), keyframes))
    assert spoilt.area == pytest.approx(sound.area, rel=0.15)
    assert faults.fault_of(list(keyframes.values()), spoilt) == faults.STUCK


def with_tag(number, levels):
    level = Random(number).gauss(-50, 1.5)
    return levels | {99: Reading(level, level, 8, 8)}


def with_twin(_, levels):
    return pooled(levels, {1: levels.pop(14)}) if 14 in levels else levels


def with_phones(number, levels):
    return levels | {0x4B0000000001 + number // 30: Reading(-55.0, -55.0, 8, 8)}


@pytest.mark.parametrize(
    ("change", "kind"), [(with_tag, RIDES_ALONG), (with_twin, TWO_BEACONS), (with_phones, PHONE)]
)
def test_a_sender_that_is_no_landmark_is_left_out_and_reported(change, kind):
    keyframes, truth = drive("vacuum", 1)
    vetted = vetted_layout(stored(a=heard_as(keyframes, change)))
    assert set(vetted.senders.values()) == {kind}
    assert set(vetted.drives.landmarks) == set(range(1, 16)) - ({1, 14} if kind == TWO_BEACONS else set())
    assert np.median(errors(vetted, truth)) < 0.3


@pytest.mark.parametrize("body", ["vacuum", "toy", "bare"])
def test_sound_drives_are_accused_of_nothing(body):
    keyframes = stored(a=drive(body, 1)[0])
    vetted = vetted_layout(keyframes)
    assert (vetted.senders, faults.fault_of(list(keyframes.values()), None)) == ({}, "")
    assert len(vetted.serials) > 0.95 * len(keyframes)
