"""Feeling the way past something that stands between the robot and its target."""

import math

from lc_navigation.moves.arcs import random_side
from lc_navigation.protocol import Hearing
from lc_navigation.state.robot import Command, Robot

# Radians by which a wall may turn the robot from its target; near a right angle, sliding gets no closer.
_FIRST_DETOUR = math.radians(85)
# Radians added at each change of direction, so that the robot searches ever farther along the wall.
_WIDER_DETOUR = math.radians(35)
# Changes of direction along a wall after which the target counts as blocked, and another is tried.
_MOST_REVERSALS = 3
_MOST_BUMPS = 30  # bumps on the way to one target after which it counts as blocked; a long wall takes many
# Ticks after contact in which the robot keeps moving while it turns back, and so gets along the wall.
_SLIDE_TICKS = 7


class Slider:
    """Slides along walls. It remembers, from one target to the next, which way it turns from them.

    `angle` is always the turn that would face the target, in radians to the left.
    """

    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._side = 0  # to which it turns from the wall
        self._last_bump = -1000
        self.bumps = self._reversals = 0

    def new_target(self) -> None:
        self.bumps = self._reversals = 0

    @property
    def blocked(self) -> bool:
        return self.bumps > _MOST_BUMPS or self._reversals > _MOST_REVERSALS

    def command(self, angle: float) -> Command | None:
        """Just after contact: turn away, drive a little, and curve back. None if the way seems free."""
        robot = self._robot
        if robot.percept.bumped:
            self._choose_side(angle)
        step, sharpest = robot.motion.step, robot.motion.turn
        since_bump = robot.memory.ticks - self._last_bump
        if since_bump >= _SLIDE_TICKS or self._side * angle >= sharpest:
            return None
        if since_bump < 2:
            return Command(step * since_bump, self._side * sharpest)
        return Command(step, turn_toward(robot, angle) if since_bump > 2 else 0.0)

    def _choose_side(self, angle: float) -> None:
        robot = self._robot
        fresh = robot.memory.ticks - self._last_bump > 2 * _SLIDE_TICKS
        self._last_bump, self.bumps = robot.memory.ticks, self.bumps + 1
        if fresh and abs(angle) > robot.motion.turn:
            self._side = int(math.copysign(1, angle))
        elif fresh:
            self._side = self._opener_side()
        elif -self._side * angle > _FIRST_DETOUR + self._reversals * _WIDER_DETOUR:
            self._side, self._reversals = -self._side, self._reversals + 1

    def _opener_side(self) -> int:
        """Guess the open side. The previous target most often stands in the door whose post was touched."""
        robot = self._robot
        sighted = robot.hearing and robot.hearing.code is Hearing.ALL_ROUND and robot.memory.reliable
        earlier = robot.trail[0] if len(robot.trail) > 1 and sighted else 0
        return robot.percept.sides.get(earlier) or random_side(robot)


def turn_toward(robot: Robot, angle: float) -> float:
    # Never straight on: only a turn shows whether the target is still ahead.
    sharpest = robot.motion.turn
    return math.copysign(min(max(abs(angle), sharpest / 2), sharpest), angle)
