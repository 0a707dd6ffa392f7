import math
from random import Random

import numpy as np
import pytest

from lc_navigation.moves.arcs import Arc, drive_arc, random_arc, turn_on_the_spot
from lc_navigation.protocol import RequestError
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Robot
from lc_sensing.percept import LEFT, RIGHT, Percept
from lc_sensing.settings import Footprint
from support.paper import PRINTED_ARCS, SHORT_ARCS


@pytest.fixture
def robot():
    return Robot(MotionSettings(**PRINTED_ARCS), Footprint(), Random(0))


def driven(behaviour):
    """Its commands, and its result."""
    commands = []
    while True:
        try:
            commands.append(next(behaviour))
        except StopIteration as end:
            return np.array(commands), end.value


def test_random_arcs_keep_the_papers_bounds_and_the_speed_limits(robot):
    arcs = [random_arc(robot) for _ in range(500)]
    assert {arc.side for arc in arcs} == {LEFT, RIGHT}
    for arc in arcs:
        assert 0 <= arc.turn_radius < 2
        assert 0 <= arc.arc_length < min(1, math.pi * arc.turn_radius)
        commands = np.array(list(drive_arc(robot, arc)))
        assert commands.sum(axis=0) == pytest.approx(
            (arc.arc_length, arc.side * arc.arc_length / arc.turn_radius)
        )
        assert (np.abs(commands) <= (0.10001, math.radians(15.001))).all()


@pytest.mark.parametrize(
    ("arc", "field"),
    [
        (Arc(1, 0.5, 0), "side"),
        (Arc(3, 0.5, 1), "turn_radius"),
        (Arc(0.1, 0.5, 1), "arc_length"),
        (Arc(-0.1, 0, 1), "turn_radius"),
        (Arc(2, 1.01, 1), "arc_length"),
        (Arc(1, -0.1, 1), "arc_length"),
        (Arc(math.nan, 0, 1), "turn_radius"),
    ],
)
def test_an_arc_out_of_bounds_is_refused_by_name(arc, field):
    with pytest.raises(RequestError, match=field):
        arc.check(MotionSettings(**PRINTED_ARCS))


@pytest.mark.parametrize(
    "arc", [Arc(0, 0, LEFT), Arc(2, 1, RIGHT), Arc(0.1, float(np.float32(math.pi / 10)), LEFT)]
)
def test_an_arc_at_the_bounds_is_driven_to_its_end(robot, arc):
    arc.check(robot.motion)
    commands, whole = driven(drive_arc(robot, arc))
    assert (commands[:, 0].sum(), whole) == (pytest.approx(arc.arc_length), True)


def test_radius_and_length_are_uniform_between_their_bounds(robot):
    robot.motion = MotionSettings(**SHORT_ARCS)
    arcs = [(arc.turn_radius, arc.arc_length) for arc in (random_arc(robot) for _ in range(2000))]
    quartiles = np.percentile(arcs, [0, 25, 50, 75, 100], axis=0)
    assert quartiles == pytest.approx(np.linspace((0.5, 0.3), (1, 0.5), 5), abs=0.02)


@pytest.mark.parametrize(("arc", "ticks"), [(Arc(2, 1, LEFT), 10), (Arc(0.1, math.pi / 10, LEFT), 12)])
def test_an_arc_takes_no_longer_than_the_speed_limits_demand(robot, arc, ticks):
    assert len(list(drive_arc(robot, arc))) == ticks


def test_a_turn_on_the_spot_is_as_quick_as_is_allowed(robot):
    assert np.array(list(turn_on_the_spot(robot, -math.pi))) == pytest.approx(
        np.tile((0, -math.pi / 12), (12, 1))
    )


@pytest.mark.parametrize("side", [LEFT, RIGHT])
def test_contact_ends_an_arc_with_a_turn_on_the_spot(robot, side):
    robot.percept, turns = Percept({}, bumped=True), []
    for _ in range(200):
        commands, whole = driven(drive_arc(robot, Arc(1, 1, side)))
        assert (commands[1:, 0].any(), whole) == (False, False)
        turns.append(side * commands[1:, 1].sum())
    assert (min(turns), max(turns)) == pytest.approx((math.pi / 4, math.pi), abs=0.05)
