"""The drive that records what a spot sounds like: out and back in a few directions, like petals."""

import cmath
import math

from lc_navigation.moves.arcs import turn_on_the_spot
from lc_navigation.moves.manoeuvres import drive_to, face
from lc_navigation.places.keyframes import Keyframer
from lc_navigation.protocol import MOST_KEYFRAMES, Bearings, Code, Keyframe, Outcome
from lc_navigation.state.robot import Behaviour, Command, Robot

_PETALS = 3  # drives out and back; radio's errors last for about 2 m of driving, so these average several
# Metres out; far enough for the levels to change, and near enough to return by commands alone.
_PETAL_LENGTH = 1.2


def record_petals(robot: Robot, pace: float) -> Behaviour[Outcome]:
    """Drive out and back in a few directions, at a share of the top speed, and keep what is heard."""
    keyframer, drive = Keyframer(), list[Keyframe]()
    for advance, turn in _petals(robot):
        yield Command(advance * pace, turn)
        if keyframe := keyframer.add(robot.last_step, robot.percept.levels):
            drive.append(keyframe)
    if not any(keyframe.levels for keyframe in drive):
        return Outcome(Code.LOST, "the robot hears no landmark from here")
    robot.task.bearings = Bearings(drive=drive[:MOST_KEYFRAMES])
    return Outcome(Code.OK, "took the bearings")


def _petals(robot: Robot) -> Behaviour[None]:
    reckoning = robot.reckoning
    spot, heading = reckoning.place, reckoning.heading
    for number in range(_PETALS):
        # After each return, the next petal lies almost straight ahead.
        tip = spot + cmath.rect(_PETAL_LENGTH, heading + math.tau * number / _PETALS)
        yield from face(robot, tip)
        for command in drive_to(robot, tip):
            yield command
            if robot.percept.bumped:
                yield from face(robot, spot)
                break
        yield from drive_to(robot, spot)
    yield from turn_on_the_spot(robot, math.remainder(heading - reckoning.heading, math.tau))
