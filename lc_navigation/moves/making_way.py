"""Letting another robot pass: lead the way to its goal until there is room, and stand aside there."""

import cmath
import math

from lc_navigation.moves.arcs import random_side
from lc_navigation.moves.manoeuvres import face
from lc_navigation.protocol import Code, Outcome
from lc_navigation.state.robot import HALT, Behaviour, Command, Guide, Robot

_LEAD = 1.2  # metres driven between two tries at stepping aside; more could miss a short wide place
_ASIDE = 0.7  # metres to step aside: more than a robot's width, so it succeeds only where two can pass
# Tries at stepping aside before the robot just stands, so that it is not led across the building.
_MOST_LEADS = 20
_LEAD_TICKS = 80  # ticks after which a lead ends however short it is, in case the robot is stuck
# Seconds for which the robot stands aside, and half as many more for each lead, since the other has farther
# to come.
_STAND_ASIDE_TIME = 15.0


def make_way(robot: Robot, hearing: Guide, trip: Behaviour[Outcome]) -> Behaviour[Outcome]:
    """Get out of another robot's way. `trip` leads to that robot's goal."""
    for leads in range(1, _MOST_LEADS + 1):  # noqa: B007
        start = robot.reckoning.place
        goes_on = yield from _lead(robot, trip)
        if (yield from _step_aside(robot, hearing, start)) or not goes_on:
            break
    trip.close()
    robot.task.resting = True
    for _ in range(round(_STAND_ASIDE_TIME * (1 + leads / 2) / robot.motion.tick)):
        yield HALT
    return Outcome(Code.OK, "made way")


def _lead(robot: Robot, trip: Behaviour[Outcome]) -> Behaviour[bool]:
    """Follow the trip for a short way. Return whether it goes on after that."""
    start = robot.reckoning.place
    for _ in range(_LEAD_TICKS):
        if (command := next(trip, None)) is None:
            return False
        yield command
        if abs(robot.reckoning.place - start) > _LEAD:
            break
    return True


def _step_aside(robot: Robot, hearing: Guide, came_from: complex) -> Behaviour[bool]:
    """If neither side has room, the robot ends up facing as before, which its trip counts on."""
    reckoning, side = robot.reckoning, random_side(robot)
    start, heading = reckoning.place, reckoning.heading
    along = cmath.phase(start - came_from) if abs(start - came_from) > _ASIDE else heading
    for sign in (side, -side):
        yield from face(robot, reckoning.place + cmath.rect(1, along + sign * math.pi / 2))
        for command in hearing.keep_out(_straight_on(robot)):
            yield command
            if abs(reckoning.place - start) >= _ASIDE:
                return True
    yield from face(robot, reckoning.place + cmath.rect(1, heading))
    return False


def _straight_on(robot: Robot) -> Behaviour[None]:
    for _ in range(math.ceil(2 * _ASIDE / robot.motion.step)):
        yield Command(robot.motion.step, 0.0)
        if robot.percept.bumped:
            return
