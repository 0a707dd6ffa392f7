"""Hearing by radio, through walls, with a detector that gives sides and near flags but no levels."""

import numpy as np
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_navigation.protocol import Code, Hearing, LocalMap, Outcome, View
from lc_navigation.state.memory import Moment
from lc_navigation.state.robot import Behaviour, Robot
from lc_navigation.topological.hearing.interface import HearingKind
from lc_navigation.topological.homing.pursuit import Homing
from lc_navigation.topological.homing.steering import Weaving
from lc_navigation.topological.homing.tracker import Tracker
from lc_navigation.topological.navigators.hopping import hop_to
from lc_sensing.percept import Percept

_NEAR_METRES = 2.0  # metres at which a landmark is flagged near about half of the time
# Exponent on a near flag's likelihood; small, since levels change slowly and each tick repeats the last one's
# evidence.
_NEAR_WEIGHT = 0.1
# Exponent on the likelihood of a missing near flag; smaller still, since even a close beacon may be faint.
_NOT_NEAR_WEIGHT = 0.05
_NEAR_TICKS = 6  # ticks for which a near flag still supports an arrival, since the flag flickers
# Probability of being at a target that counts as arrival with no near flag; high, since only the sides
# support it.
_SURE_UNLESS_NEAR = 0.85


class Radio(HearingKind):
    """The behaviour of a robot that hears through walls, and gets sides and near flags but no levels."""

    code = Hearing.RADIO
    steady = False

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot)
        robot.memory.expect_wrong_sides()

    def view(self, percept: Percept) -> View:
        return tuple(sorted(percept.near))

    def homing(self, target: Landmark) -> Homing:
        return _RadioWeaving(self.robot, target, _NearTracker(self.robot, target))

    def go_to(self, goal: Landmark, patience: int, tolerance: float = 0.0) -> Behaviour[Outcome]:
        """Only driving up to a beacon shows that no wall is between, so no tolerance cuts a trip short."""
        return hop_to(self.robot, self.homing, goal, patience)

    def go_to_spot(self, spot: LocalMap, patience: int, tolerance: float) -> Behaviour[Outcome]:
        return self.take_bearings()

    def take_bearings(self) -> Behaviour[Outcome]:
        yield from ()
        return Outcome(Code.INVALID_REQUEST, "spots need a detector that sends levels, or true sides")

    def visit(self, landmark: Landmark, patience: int, ticks: int) -> Behaviour[Outcome]:
        return self.go_to(landmark, patience)


class _NearTracker(Tracker):
    def _weigh_nearness(self, moment: Moment, distances: NDArray[np.float64]) -> None:
        near = 0.02 + 0.85 / (1 + (distances / _NEAR_METRES) ** 3)
        self._weights *= (
            near**_NEAR_WEIGHT if self._landmark in moment.near else (1 - near) ** _NOT_NEAR_WEIGHT
        )


class _RadioWeaving(Weaving):
    def reached(self, unheard: int, bumps: int) -> bool:
        near = any(self._target in moment.near for moment in self._robot.memory.last(_NEAR_TICKS))
        return super().reached(unheard, bumps) and (near or self.belief.close > _SURE_UNLESS_NEAR)
