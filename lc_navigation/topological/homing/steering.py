"""Two ways to steer at a landmark by its sides."""

import math

from lc_core.landmarks import Landmark
from lc_navigation.moves.sliding import turn_toward
from lc_navigation.state.robot import Command, Robot
from lc_navigation.topological.homing.direction import Direction
from lc_navigation.topological.homing.tracker import Tracker

# Radians of turning one way after which the robot turns on the spot, lest it circle the target.
_SWING_ON_THE_MOVE = math.radians(35)
# Radians of turning one way that show the target was passed; far more than a zigzag needs.
_SWING_OF_PASSING = math.radians(80)
# Radians to each side of the target that the robot swings, since a side says little straight ahead.
_WEAVE = math.radians(29)
# Probability of being at the target that counts as reaching it; noisy sides seldom give much more.
_ARRIVAL_CHANCE = 0.55


class Zigzag:
    """Steers by trustworthy sides, always turning toward the target's side.

    If the robot has faced the target and must then turn far in one direction, it has passed the target.
    """

    noisy = False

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
        return Command(self._robot.motion.step if onward else 0.0, turn)

    def reached(self, unheard: int, bumps: int) -> bool:
        return self._closing_in and not unheard and abs(self._swing) > _SWING_OF_PASSING


class Weaving:
    """For doubtful sides: swing wide of the target, since a side says little straight ahead."""

    noisy = True

    def __init__(self, robot: Robot, target: Landmark, tracker: Tracker) -> None:
        self._robot, self._target, self.belief = robot, target, tracker
        self._turn = robot.motion.turn

    def steer(self, sliding: Command | None) -> Command:
        if sliding:
            return sliding
        belief = self.belief
        # A faint beacon may only be heard again from another place.
        onward = belief.ahead > 0.5 or self._target not in self._robot.memory.heard()
        if abs(belief.angle) > (_WEAVE if onward else math.pi / 4):
            self._turn = math.copysign(self._turn, belief.angle)
        return Command(self._robot.motion.step if onward else 0.0, self._turn)

    def reached(self, unheard: int, bumps: int) -> bool:
        return self.belief.close > _ARRIVAL_CHANCE and unheard < 3
