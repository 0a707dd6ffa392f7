"""Short moves by which a robot that hears only sides measures its surroundings."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable

from lc_core.landmarks import Landmark
from lc_navigation.state.robot import Behaviour, Command, Robot
from lc_navigation.topological.homing.distance import Ranger

_DOUBTFUL_TURNS = 4  # whole turns made with an unreliable detector, to average out its wrong sides
# Share of its possible votes that a landmark's direction must get; with less, the direction is mostly noise.
_LEAST_AGREEMENT = 0.15


def directions(robot: Robot) -> Behaviour[dict[Landmark, float]]:
    """Turn round on the spot. Returns each landmark's direction, in the frame of the robot's reckoning."""
    # With an odd number, a landmark's changes of side in front and behind fall between each other.
    ticks = math.ceil(math.tau / robot.motion.turn) | 1
    turns = 1 if robot.memory.reliable else _DOUBTFUL_TURNS
    half_angle, votes = robot.footprint.half_angle, defaultdict[Landmark, complex](complex)
    for _ in range(ticks * turns):
        yield Command(0.0, math.tau / ticks)
        for landmark, side in robot.percept.sides.items():
            votes[landmark] += cmath.rect(1, robot.reckoning.heading + side * half_angle / 2)
    least = _LEAST_AGREEMENT * ticks * turns * half_angle / math.pi
    return {landmark: cmath.phase(vote) for landmark, vote in votes.items() if abs(vote) > least}


def nearest_of(robot: Robot, landmarks: Iterable[Landmark]) -> Behaviour[Landmark]:
    """Drive a small circle, on which a near landmark's direction changes most."""
    rangers = {landmark: Ranger(robot, landmark) for landmark in landmarks}
    for _ in range(round(math.tau / robot.motion.turn) if len(rangers) > 1 else 0):
        yield Command(robot.motion.step, robot.motion.turn)
        for ranger in rangers.values():
            ranger.update()
    return min(rangers, key=lambda one: rangers[one].distance)
