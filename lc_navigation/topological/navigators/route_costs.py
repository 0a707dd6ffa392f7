"""A trip's view of the map: the server's costs to go, and what has failed on the way."""

import math
from collections import Counter
from collections.abc import Iterable

from lc_core.landmarks import Landmark
from lc_navigation.protocol import Outcome, Route, RouteRequest
from lc_navigation.state.robot import HALT, Behaviour, Robot
from lc_navigation.topological.navigators.fences import open_landmarks

# Cost to go added to a landmark for each failure at it; less repeats the failure, and more gives up a good
# way after one mishap.
_FAILURE_COST = 0.7
_MOST_AVOIDED = 400  # failed edges named in a route request, which keeps the request small
# Hearing ranges to a route's first landmark; nearly 1, since it has mostly just come into hearing.
_TO_FIRST = 0.8


class RouteCosts:
    """Asks the server again when the robot leaves the part of the route that it holds."""

    def __init__(self, robot: Robot, goal: Landmark) -> None:
        self._robot, self._goal = robot, goal
        self._costs: dict[Landmark, float] = {}
        self._avoid: list[tuple[Landmark, Landmark]] = []
        self._asked: RouteRequest | None = None
        self._outdated, self._barriers = False, robot.map.barriers
        self._end = math.inf  # what the robot will have driven at the goal, in metres
        self.failures: Counter[Landmark] = Counter()
        self.shunned: set[Landmark] = set()
        self.refusal: Outcome | None = None  # the server's, to the latest request

    @property
    def distance(self) -> float:
        """Metres to the goal, roughly, while that is out of hearing."""
        robot = self._robot
        return max(self._end - robot.reckoning.driven, robot.footprint.range * _TO_FIRST)

    def cost(self, landmark: Landmark) -> float:
        if landmark in self.shunned:
            return math.inf
        return self._costs.get(landmark, math.inf) + _FAILURE_COST * self.failures.get(landmark, 0)

    def best(self) -> tuple[float, Landmark]:
        """The heard landmark with the least cost to go; infinity if there is none to go to."""
        self._keep_up()
        heard = open_landmarks(self._robot)
        return min(zip(map(self.cost, heard), heard, strict=True), default=(math.inf, 0))

    def cheaper_than(self, landmark: Landmark) -> list[Landmark]:
        limit = self._costs.get(landmark, 0.0)
        return [other for other, cost in self._costs.items() if cost < limit]

    def avoid(self, origin: Landmark, targets: Iterable[Landmark]) -> None:
        """Plan again, at a higher price for these edges."""
        self._avoid = [*self._avoid, *((origin, target) for target in targets)][-_MOST_AVOIDED:]
        self._outdated = True

    def wait(self) -> Behaviour[None]:
        """Stand until the server has answered all that there is to ask."""
        self._keep_up()
        while self._asked:
            yield HALT
            self._keep_up(ask=self._outdated)

    def _keep_up(self, ask: bool = True) -> None:
        robot = self._robot
        if self._asked and robot.routes.answer is not None:
            self._take(self._asked, robot.routes.answer)
            self._asked = robot.routes.answer = None
        if robot.map.barriers is not self._barriers:
            self._outdated, self._barriers = True, robot.map.barriers
        heard = robot.memory.heard()
        if ask and heard and not self._asked and (self._outdated or not heard.keys() <= self._costs.keys()):
            self._asked = robot.routes.request = RouteRequest(
                self._goal, tuple(sorted(heard)), tuple(self._avoid)
            )
            self._outdated = False

    def _take(self, request: RouteRequest, answer: Route | Outcome) -> None:
        if isinstance(answer, Route):
            # Costs from two plans do not compare, so the old ones go.
            self._costs, self.refusal = dict(answer.costs), None
            robot = self._robot
            self._end = robot.reckoning.driven + (_TO_FIRST + answer.length) * robot.footprint.range
        else:
            self.refusal = answer
        for landmark in request.start:
            self._costs.setdefault(landmark, math.inf)
