"""Driving at one landmark until it is reached, lost or out of reach."""

import math
from collections.abc import Callable
from enum import Enum, auto

from lc_navigation.direction import Direction
from lc_navigation.robot import Behaviour, Command, Robot
from lc_navigation.sliding import Slider, turn_toward
from lc_navigation.tracker import Tracker
from lc_sensing.landmarks import Landmark

_UNHEARD_TICKS = 8
_SWING_ON_THE_MOVE = math.radians(35)
_SWING_OF_PASSING = math.radians(80)
_WEAVE = math.radians(29)
_SURE_IF_NEAR = 0.55
_SURE = 0.85
_UNRELIABLE = 0.15  # share of wrong sides from which a pass cannot be told by one swing


class Ending(Enum):
    SUPERSEDED = auto()  # something better turned up
    REACHED = auto()
    VANISHED = auto()
    BLOCKED = auto()


class Pursuer:
    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self.slider = Slider(robot)

    def pursue(self, target: Landmark, superseded: Callable[[], bool] = bool) -> Behaviour[Ending]:
        robot, memory, slider = self._robot, self._robot.memory, self.slider
        slider.new_target()
        noisy = robot.footprint.all_round and (memory.by_radio or memory.side_error > _UNRELIABLE)
        homing = _Weaving(robot, target) if noisy else _Zigzag(robot, target)
        unheard = 0
        for _ in range(round(3 * robot.footprint.range / robot.motion.step) + 60):
            command = slider.command(homing.belief.angle)
            if slider.blocked:
                break
            yield homing.steer(command)
            homing.belief.update()
            if superseded():
                return Ending.SUPERSEDED
            unheard = 0 if target in robot.percept.sides else unheard + 1
            # From a narrow view, a passed target just drops out.
            if (
                homing.reached(unheard)
                if robot.footprint.all_round
                else unheard > memory.span and not slider.bumps
            ):
                return Ending.REACHED
            if unheard > _UNHEARD_TICKS * (2 if slider.bumps or noisy else 1) + memory.span:
                return Ending.VANISHED
        return Ending.BLOCKED


class _Zigzag:
    """For trustworthy sides: turn to the target's side. A long swing after closing in means a pass."""

    def __init__(self, robot: Robot, target: Landmark) -> None:
        self._robot, self.belief = robot, Direction(robot, target)
        self._swing = 0.0  # how far the robot has turned one way without facing the target
        self._closing_in = False

    def steer(self, sliding: Command | None) -> Command:
        self._closing_in &= not self._robot.percept.bumped
        if sliding:
            self._swing = 0.0
            return sliding
        turn = turn_toward(self._robot, self.belief.angle)
        if self._swing * turn < 0:
            self._swing, self._closing_in = 0.0, True
        # Driving on through a long turn would circle the target for ever.
        onward = self.belief.ahead > 0.5 and abs(self._swing) < _SWING_ON_THE_MOVE
        self._swing += turn
        return Command(self._robot.motion.step * onward, turn)

    def reached(self, unheard: int) -> bool:
        return self._closing_in and not unheard and abs(self._swing) > _SWING_OF_PASSING


class _Weaving:
    """For doubtful sides: swing wide of the target, since a side says little straight ahead."""

    def __init__(self, robot: Robot, target: Landmark) -> None:
        self._robot, self._target, self.belief = robot, target, Tracker(robot, target)
        self._turn = robot.motion.turn

    def steer(self, sliding: Command | None) -> Command:
        if sliding:
            return sliding
        belief = self.belief
        # A faint beacon may only be heard again from another place.
        onward = belief.ahead > 0.5 or self._target not in self._robot.memory.heard()
        if abs(belief.angle) > (_WEAVE if onward else math.pi / 4):
            self._turn = math.copysign(self._turn, belief.angle)
        return Command(self._robot.motion.step * onward, self._turn)

    def reached(self, unheard: int) -> bool:
        memory = self._robot.memory
        near = not memory.by_radio or any(self._target in moment.near for moment in memory.last(6))
        return self.belief.close > (_SURE_IF_NEAR if near else _SURE) and unheard < 3
