"""The navigator for hearing that walls stop: drive at the heard landmark with the least cost to go.

It follows no single path, so any landmark that comes into view can help. What fails costs
more, both here and in the server's next plan, so the robot does not repeat itself for ever.
"""

import math
from abc import ABC, abstractmethod

from lc_core.landmarks import Landmark, format_landmark
from lc_navigation.moves.manoeuvres import AS_GOOD
from lc_navigation.moves.walks import follow_wall, limited, roam
from lc_navigation.protocol import Code, Leg, Outcome, is_final
from lc_navigation.state.robot import HALT, Behaviour, Robot
from lc_navigation.topological.homing.pursuit import Ending, HomingFactory, Pursuer
from lc_navigation.topological.navigators.approach import Approach
from lc_navigation.topological.navigators.fences import find_own_side
from lc_navigation.topological.navigators.route_costs import RouteCosts

# Ticks of wandering to find a way on; multiplied at each repeated failure, to get farther away.
_SEARCH_TICKS = 25
# Passes of the goal in a row that prove an arrival even if it seems too far; wrong sides seldom fake so many.
_SURE_PASSES = 3


class Navigator(ABC):
    """One trip, by `arrive` or by `travel`."""

    _one_pass_will_do = False  # with true sides

    def __init__(self, robot: Robot, homing: HomingFactory, goal: Landmark) -> None:
        self._robot, self._goal = robot, goal
        self._costs = RouteCosts(robot, goal)
        self._pursuer = Pursuer(robot, homing)
        self._at: Landmark = 0  # the landmark that the robot has just reached
        self._met: set[Landmark] = set()
        self._approach: Approach | None = None
        self._passes = 0  # of the goal in a row
        self.arrived = False

    @property
    def goal_place(self) -> complex:
        """Just after arriving: where the goal is, in the frame of the robot's reckoning."""
        ranger = self._approach and self._approach.ranger
        return self._robot.reckoning.at(ranger.place if ranger and ranger.surely_within(2 * AS_GOOD) else 0)

    def arrive(
        self, patience: int, tolerance: float = 0.0, beyond: float | None = None
    ) -> Behaviour[Outcome]:
        """Travel, and keep track of how far off the goal is.

        `beyond` is the metres that the robot will drive on from the goal, for which it needs `goal_place`.
        """
        self._approach = Approach(self._robot, self._goal, tolerance, beyond or 0.0)
        self._one_pass_will_do &= beyond is None
        return self.travel(patience)

    def travel(self, patience: int) -> Behaviour[Outcome]:
        """Drive to the goal itself. Fail after `patience` ticks in which no new landmark is heard."""
        robot, name = self._robot, format_landmark(self._goal)
        steps = self._steps()
        progress = robot.memory.ticks
        while not self._near_enough():
            if not robot.percept.sides.keys() <= self._met:
                self._met.update(robot.percept.sides)
                progress = robot.memory.ticks
            refusal = self._costs.refusal
            if refusal and is_final(refusal):
                return refusal
            if robot.memory.ticks - progress > (patience // 5 if refusal else patience):
                if not self._met:
                    return Outcome(Code.LOST, "the robot hears no landmark")
                return refusal or Outcome(Code.BLOCKED, f"no progress toward {name} in {patience} ticks")
            command = next(steps, None)
            if command is None:
                break
            progress += command is HALT  # waiting for the server does not count
            yield command
        robot.task.cost_to_go, self.arrived = 0.0, True
        return Outcome(Code.OK, f"arrived at {name}")

    def _near_enough(self) -> bool:
        if not self._approach:
            return False
        self._approach.update(self._costs.distance)
        return self._approach.near_enough

    def _confirmed(self) -> bool:
        """Whether the robot is at the goal. Doubtful sides can add up by chance, but seldom twice running."""
        self._passes = self._passes + 1 if self._at == self._goal else 0
        if not (self._passes and self._approach):
            return bool(self._passes)
        if self._approach.within(AS_GOOD):
            return True
        if self._passes >= (1 if self._one_pass_will_do and self._robot.memory.reliable else _SURE_PASSES):
            self._approach.passed()
            return True
        self._robot.memory.forget()
        self._costs.shunned.clear()
        return False

    def _steps(self) -> Behaviour[None]:
        costs = self._costs
        expected = -math.inf
        while not self._confirmed():
            yield from costs.wait()
            yield from find_own_side(self._robot)
            yield from self._look_around(expected)
            expected, target = costs.best()
            if expected == math.inf:
                costs.shunned.clear()
                yield from self._search(_SEARCH_TICKS, math.inf)
                expected = -math.inf
            else:
                expected = yield from self._advance(target)

    def _advance(self, target: Landmark) -> Behaviour[float]:
        """Pursue ever better landmarks until that ends. Returns the last one's cost to go."""
        robot, costs = self._robot, self._costs

        def superseded() -> bool:
            return costs.best()[0] < costs.cost(target)

        while True:
            origin, self._at = self._at, 0
            robot.task.cost_to_go = costs.cost(target)
            ending = yield from self._pursuer.pursue(target, superseded)
            if origin:
                robot.note_leg(Leg(origin, target, ending in (Ending.SUPERSEDED, Ending.REACHED)))
            if ending is not Ending.SUPERSEDED:
                break
            target = costs.best()[1]
        cost = costs.cost(target)
        if ending is Ending.REACHED:
            self._at = target
            costs.shunned.clear()
            yield from self._on_reaching(target)
        else:
            yield from self._failed(origin, target)
        return cost

    def _look_around(self, expected: float) -> Behaviour[None]:
        """Called before each choice of a target, with the cost to go that the robot had last."""
        yield from ()

    @abstractmethod
    def _on_reaching(self, landmark: Landmark) -> Behaviour[None]:
        """Called when the robot is at a landmark and hears no better one."""

    def _on_repeated_failure(self, landmark: Landmark) -> None:  # noqa: B027
        """Called when raising a landmark's cost has not helped."""

    def _failed(self, origin: Landmark, target: Landmark) -> Behaviour[None]:
        if origin:
            self._costs.avoid(origin, [target])
        yield from self._give_up_on(target)

    def _give_up_on(self, landmark: Landmark) -> Behaviour[None]:
        """Raise a landmark's cost and, if that has not helped before, search for a way on."""
        cost = self._costs.cost(landmark)
        self._costs.failures[landmark] += 1
        if repeats := self._costs.failures[landmark] - 1:
            self._on_repeated_failure(landmark)
            self._at = self._at if self._at == self._goal else 0
            yield from self._search(_SEARCH_TICKS * repeats, cost)

    def _search(self, ticks: int, cost: float) -> Behaviour[None]:
        """Move about until an untried landmark below a cost is heard."""

        def found() -> bool:
            best, landmark = self._costs.best()
            return best < cost and (cost == math.inf or landmark not in self._costs.failures)

        walk = self._robot.random.choice((roam, follow_wall))
        yield from limited(walk(self._robot), ticks, found)
