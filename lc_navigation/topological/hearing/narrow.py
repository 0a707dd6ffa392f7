"""Hearing within a field of view, as in the paper."""

import math

from lc_core.landmarks import Landmark
from lc_navigation.moves.arcs import random_side, turn_on_the_spot
from lc_navigation.moves.walks import limited
from lc_navigation.protocol import ANYWHERE, Hearing, Outcome
from lc_navigation.state.robot import Behaviour, Command
from lc_navigation.topological.hearing.sighted import Sighted
from lc_navigation.topological.hearing.slalom import slalom
from lc_navigation.topological.homing.pursuit import Homing
from lc_navigation.topological.homing.steering import Zigzag
from lc_navigation.topological.navigators.default import Navigator

# Cost to go by which the best landmark in view may be worse than expected; with less, the robot would keep
# stopping to look around.
_TOLERATED_SETBACK = 0.3


class Narrow(Sighted):
    """The behaviour of a robot that hears only what lies in its field of view."""

    code = Hearing.NARROW

    def _navigator(self, goal: Landmark) -> Navigator:
        return _NarrowNavigator(self.robot, self.homing, goal)

    def homing(self, target: Landmark) -> Homing:
        return _NarrowZigzag(self.robot, target)

    def visit(self, landmark: Landmark, patience: int, ticks: int) -> Behaviour[Outcome]:
        outcome = yield from self._navigator(landmark).travel(patience)
        yield from limited(self.keep_out(slalom(self.robot, self.homing)), ticks)
        return outcome


class _NarrowZigzag(Zigzag):
    def reached(self, unheard: int, bumps: int) -> bool:
        """A passed target just drops out of the view."""
        return unheard > self._robot.memory.linger and not bumps


class _NarrowNavigator(Navigator):
    def _on_reaching(self, landmark: Landmark) -> Behaviour[None]:
        if landmark != self._goal:
            yield from self._give_up_on(landmark)

    def _on_repeated_failure(self, landmark: Landmark) -> None:
        """Raise the cost of every way to the landmarks beyond, since one obstacle hides many of them."""
        cheaper = self._costs.cheaper_than(landmark)
        self._costs.avoid(ANYWHERE, [one for one in cheaper if one not in self._costs.failures])

    def _look_around(self, expected: float) -> Behaviour[None]:
        """Turn on the spot until a landmark as good as expected is in view, or else the best."""
        robot, costs = self._robot, self._costs
        cost, landmark = costs.best()
        turn = robot.motion.turn * (robot.memory.heard().get(landmark) or random_side(robot))
        best, best_angle = cost, 0.0
        for tick in range(1, round(math.tau / robot.motion.turn)):
            if cost <= expected + _TOLERATED_SETBACK:
                return
            yield Command(0.0, turn)
            cost = costs.best()[0]
            if cost < best:
                best, best_angle = cost, tick * turn
        if best < cost:
            back = math.remainder(
                best_angle + turn + math.copysign(robot.footprint.half_angle, turn), math.tau
            )
            turning = turn_on_the_spot(robot, back + math.copysign(robot.footprint.half_angle, back))
            yield from limited(turning, 100, lambda: costs.best()[0] <= best)
