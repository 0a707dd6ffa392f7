"""Hearing all round, as far as the walls allow."""

from lc_core.landmarks import Landmark
from lc_navigation.moves.walks import follow_wall, limited, roam
from lc_navigation.protocol import Hearing, Outcome, Visit
from lc_navigation.state.robot import Behaviour, Robot
from lc_navigation.topological.hearing.sighted import Sighted
from lc_navigation.topological.homing.distance import Ranger
from lc_navigation.topological.homing.pursuit import Homing
from lc_navigation.topological.homing.steering import Weaving, Zigzag
from lc_navigation.topological.navigators.default import Navigator

# Metres from a beacon within which a bump counts as reaching it, since one on a wall cannot be passed.
_BESIDE = 0.6


class AllRound(Sighted):
    """The behaviour of a robot that hears in every direction, but not through walls."""

    code = Hearing.ALL_ROUND

    def _navigator(self, goal: Landmark) -> Navigator:
        return _AllRoundNavigator(self.robot, self.homing, goal)

    def homing(self, target: Landmark) -> Homing:
        if not self.robot.memory.reliable:
            return Weaving(self.robot, target, Ranger(self.robot, target))
        return _Zigzag(self.robot, target)

    def visit(self, landmark: Landmark, patience: int, ticks: int) -> Behaviour[Outcome]:
        outcome = yield from self._navigator(landmark).travel(patience)
        yield from limited(self.robot.random.choice((roam, follow_wall))(self.robot), ticks)
        return outcome


class _Zigzag(Zigzag):
    def __init__(self, robot: Robot, target: Landmark) -> None:
        super().__init__(robot, target)
        self._target = target

    def reached(self, unheard: int, bumps: int) -> bool:
        """A beacon on a wall cannot be passed, so touching something right beside it must do."""
        if bumps and not unheard and self._robot.percept.bumped:
            return Ranger(self._robot, self._target).surely_within(_BESIDE)
        return super().reached(unheard, bumps)


class _AllRoundNavigator(Navigator):
    _one_pass_will_do = True

    def _on_reaching(self, landmark: Landmark) -> Behaviour[None]:
        costs, heard = self._costs, self._robot.memory.heard()
        self._robot.news.visits.append(Visit(landmark, tuple(sorted(heard))))
        if landmark != self._goal and costs.best()[1] == landmark:
            costs.avoid(landmark, [other for other in costs.cheaper_than(landmark) if other not in heard])
            yield from self._give_up_on(landmark)
        costs.shunned.add(landmark)

    def _failed(self, origin: Landmark, target: Landmark) -> Behaviour[None]:
        yield from super()._failed(origin, target)
        self._costs.shunned.add(target)  # from the next landmark, the way may well be clear
