"""Driving at one landmark until it is reached, lost or out of reach."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Protocol

from lc_core.landmarks import Landmark
from lc_navigation.moves.sliding import Slider
from lc_navigation.state.robot import Behaviour, Command, Robot
from lc_navigation.topological.homing.direction import Direction
from lc_navigation.topological.homing.tracker import Tracker

_UNHEARD_TICKS = 8  # ticks of silence after which a target counts as vanished; a corner may hide it for a few


class Ending(Enum):
    """Why the pursuit of a landmark ended."""

    SUPERSEDED = auto()  # something better turned up
    REACHED = auto()
    VANISHED = auto()
    BLOCKED = auto()


class Homing(Protocol):
    """Steers at one landmark. The module `steering` has the ways to do so."""

    noisy: bool  # whether the target is often missed

    @property
    def belief(self) -> Direction | Tracker: ...

    def steer(self, sliding: Command | None) -> Command:
        """The next command, given the one for getting past an obstacle, if there is one."""

    def reached(self, unheard: int, bumps: int) -> bool:
        """Whether the robot is at the target, given the ticks since it was heard and the bumps so far."""


HomingFactory = Callable[[Landmark], Homing]


class Pursuer:
    """Drives at one landmark at a time, and slides along whatever is in the way."""

    def __init__(self, robot: Robot, homing: HomingFactory) -> None:
        self._robot, self._homing = robot, homing
        self.slider = Slider(robot)

    def pursue(self, target: Landmark, superseded: Callable[[], bool] = lambda: False) -> Behaviour[Ending]:
        robot, memory, slider = self._robot, self._robot.memory, self.slider
        slider.new_target()
        robot.trail = (*(one for one in robot.trail[-1:] if one != target), target)
        homing = self._homing(target)
        unheard = 0
        for _ in range(round(3 * robot.footprint.range / robot.motion.step) + 60):
            command = slider.command(homing.belief.angle)
            if slider.blocked:
                break
            yield homing.steer(command)
            homing.belief.update()
            if robot.last_step.cliff:
                break
            if superseded():
                return Ending.SUPERSEDED
            unheard = 0 if target in robot.percept.sides else unheard + 1
            if homing.reached(unheard, slider.bumps):
                robot.trail = (target,)
                return Ending.REACHED
            if unheard > _UNHEARD_TICKS * (2 if slider.bumps or homing.noisy else 1) + memory.linger:
                return Ending.VANISHED
        return Ending.BLOCKED
