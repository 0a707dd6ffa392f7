"""What the kinds of hearing that walls stop have in common."""

from abc import abstractmethod

from lc_core.landmarks import Landmark
from lc_navigation.protocol import LocalMap, Outcome
from lc_navigation.state.robot import Behaviour
from lc_navigation.topological.hearing.interface import HearingKind
from lc_navigation.topological.navigators import spots
from lc_navigation.topological.navigators.default import Navigator
from lc_navigation.topological.navigators.fences import keep_out


class Sighted(HearingKind):
    """The base of the kinds of hearing that need a line of sight."""

    @abstractmethod
    def _navigator(self, goal: Landmark) -> Navigator: ...

    def go_to(self, goal: Landmark, patience: int, tolerance: float = 0.0) -> Behaviour[Outcome]:
        return self._navigator(goal).arrive(patience, tolerance)

    def go_to_spot(self, spot: LocalMap, patience: int, tolerance: float) -> Behaviour[Outcome]:
        navigator = self._navigator(spot.landmarks[0])
        return spots.return_to(self.robot, navigator, spot, patience, tolerance)

    def take_bearings(self) -> Behaviour[Outcome]:
        return spots.map_spot_here(self.robot, self._navigator)

    def keep_out(self, walk: Behaviour[None]) -> Behaviour[None]:
        return keep_out(self.robot, self.homing, walk)
