"""What every kind of hearing offers."""

from abc import ABC, abstractmethod
from typing import ClassVar

from lc_core.landmarks import Landmark
from lc_navigation.motion.step import MotionStep
from lc_navigation.moves.walks import limited, roam
from lc_navigation.protocol import Belief, Code, Hearing, LocalMap, Outcome, View
from lc_navigation.state.robot import Behaviour, Robot
from lc_navigation.topological.homing.pursuit import Homing
from lc_sensing.percept import Percept


class HearingKind(ABC):
    """One robot's way of using its detector."""

    code: ClassVar[Hearing]
    steady: ClassVar[bool] = True  # whether to report a change of view even while the robot is parked

    def __init__(self, robot: Robot) -> None:
        self.robot = robot

    @property
    def belief(self) -> Belief | None:
        """Where the robot thinks it is, if it keeps a pose."""
        return self.robot.belief

    def view(self, percept: Percept) -> View:
        """The landmarks that count as heard together."""
        return tuple(sorted(percept.sides))

    def notice(self, step: MotionStep, percept: Percept) -> None:  # noqa: B027
        """Called once a tick, with the motion that led to the percept."""

    def forget_place(self) -> None:  # noqa: B027
        """Called when the robot is lifted, and when it is put down."""

    def cliffs_around(self) -> list[complex]:
        """The map's drops in the floor, in metres ahead of the robot plus i times metres to its left."""
        return []

    @abstractmethod
    def homing(self, target: Landmark) -> Homing:
        """A way to steer at one landmark."""

    @abstractmethod
    def go_to(self, goal: Landmark, patience: int, tolerance: float = 0.0) -> Behaviour[Outcome]:
        """A whole trip, which fails after `patience` ticks without progress.

        It ends within `tolerance` metres of the goal: with 0 as near as can be, and with infinity as soon
        as hearing the goal shows that it is in reach.
        """

    @abstractmethod
    def go_to_spot(self, spot: LocalMap, patience: int, tolerance: float) -> Behaviour[Outcome]:
        """Make a whole trip to a named spot. `patience` and `tolerance` are as in `go_to`."""

    @abstractmethod
    def take_bearings(self) -> Behaviour[Outcome]:
        """Learn how to find this spot again, put that into `robot.task.bearings`, and come back."""

    def keep_out(self, walk: Behaviour[None]) -> Behaviour[None]:
        """Wrap a walk so that it stays out of closed places. It lasts as many ticks as before."""
        return walk

    @abstractmethod
    def visit(self, landmark: Landmark, patience: int, ticks: int) -> Behaviour[Outcome]:
        """Go to the landmark itself, and then survey around it for so many ticks."""

    def learn_places(self, landmark: Landmark, patience: int, ticks: int) -> Behaviour[Outcome]:
        """Drive for `ticks` where the map knows least: around the landmark, or from here if that is 0."""
        yield from limited(roam(self.robot), ticks)
        return Outcome(Code.OK, "drove about")
