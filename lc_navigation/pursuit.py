"""Driving at one landmark, and sliding past what is in the way."""

import math
from collections.abc import Callable
from enum import Enum, auto

from lc_navigation.arcs import random_side
from lc_navigation.direction import Direction
from lc_navigation.robot import Behaviour, Command, Robot
from lc_sensing.landmarks import Landmark

_FIRST_DETOUR = math.radians(85)  # how far a wall may turn the robot from its target
_WIDER_DETOUR = math.radians(35)  # allowed in addition, each time the robot tries the other way
_MOST_REVERSALS = 3
_MOST_BUMPS = 30
_SLIDE_TICKS = 7  # after contact, the robot keeps moving while it turns back to the target
_UNHEARD_TICKS = 8
_SWING_ON_THE_MOVE = math.radians(35)
_SWING_OF_PASSING = math.radians(80)


class Ending(Enum):
    SUPERSEDED = auto()  # something better turned up
    REACHED = auto()
    VANISHED = auto()
    BLOCKED = auto()


class Pursuer:
    """Remembers, from one target to the next, which way it is sliding along a wall."""

    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._hand = 0
        self._last_bump = -1000

    def pursue(self, target: Landmark, superseded: Callable[[], bool]) -> Behaviour[Ending]:
        robot, memory = self._robot, self._robot.memory
        direction = Direction(robot, target)
        bumps = reversals = unheard = 0
        swing = 0.0  # how far the robot has turned one way without facing the target
        closing_in = False
        for _ in range(round(3 * robot.footprint.range / robot.motion.step) + 60):
            if robot.percept.bumped:
                bumps, closing_in = bumps + 1, False
                reversals += self._choose_hand(direction, _FIRST_DETOUR + reversals * _WIDER_DETOUR)
                if bumps > _MOST_BUMPS or reversals > _MOST_REVERSALS:
                    break
            command = self._slide(direction)
            if command:
                swing = 0.0
            else:
                turn = self._turn_toward(direction)
                if swing * turn < 0:
                    swing, closing_in = 0.0, True
                # Driving on through a long turn would circle the target for ever.
                onward = direction.ahead > 0.5 and abs(swing) < _SWING_ON_THE_MOVE
                command, swing = Command(robot.motion.step * onward, turn), swing + turn
            yield command
            direction.update()
            if superseded():
                return Ending.SUPERSEDED
            unheard = 0 if target in robot.percept.sides else unheard + 1
            # All round, a passed target is heard behind. From a narrow view, it just drops out.
            behind = closing_in and unheard < memory.span and abs(swing) > _SWING_OF_PASSING
            if behind if robot.footprint.all_round else not bumps and unheard > memory.span:
                return Ending.REACHED
            if unheard > _UNHEARD_TICKS + memory.span + (8 if bumps else 0):
                return Ending.VANISHED
        return Ending.BLOCKED

    def _choose_hand(self, direction: Direction, widest_detour: float) -> bool:
        """Pick the way to turn from this contact. Returns whether the robot changes its mind."""
        fresh = self._robot.memory.ticks - self._last_bump > 2 * _SLIDE_TICKS
        self._last_bump = self._robot.memory.ticks
        if fresh:
            off_axis = abs(direction.angle) > self._robot.motion.turn
            self._hand = int(math.copysign(1, direction.angle)) if off_axis else random_side(self._robot)
        elif -self._hand * direction.angle > widest_detour:
            self._hand = -self._hand
            return True
        return False

    def _slide(self, direction: Direction) -> Command | None:
        """Just after contact: turn away, drive a little, and curve back toward the target."""
        step, sharpest = self._robot.motion.step, self._robot.motion.turn
        since_bump = self._robot.memory.ticks - self._last_bump
        if since_bump >= _SLIDE_TICKS or self._hand * direction.angle >= sharpest:
            return None
        if since_bump < 2:
            return Command(step * since_bump, self._hand * sharpest)
        return Command(step, self._turn_toward(direction) if since_bump > 2 else 0.0)

    def _turn_toward(self, direction: Direction) -> float:
        # Never straight on: only a turn shows whether the target is still ahead.
        sharpest = self._robot.motion.turn
        return math.copysign(min(max(abs(direction.angle), sharpest / 2), sharpest), direction.angle)
