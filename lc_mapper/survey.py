"""The default exploration policy: work through an agenda, then try to close the remaining holes."""

from collections import Counter
from concurrent.futures import Future

from scipy.sparse import csgraph

from lc_mapper.agendas import Agenda, Costs, Gleaning, Rounds
from lc_mapper.coordinator import Coordinator, Plan
from lc_mapper.exploration import Exploration, ExplorationSettings
from lc_mapper.graph import Graph
from lc_mapper.holes import HoleKind, Holes, find_holes
from lc_navigation.protocol import Kind, Task
from lc_sensing.landmarks import Landmark

_ARCS_WHILE_WAITING = 3
_CLOSING = "closing holes"


class Survey(Exploration):
    def __init__(self, coordinator: Coordinator, settings: ExplorationSettings, limit: int = 0) -> None:
        super().__init__(coordinator, settings, limit)
        self._agenda: Agenda | None = None
        self._claims: dict[str, Landmark] = {}
        self._search: Future[Holes] | None = None
        self._around_holes: list[Landmark] = []
        self._attempts: Counter[Landmark] = Counter()

    def plan(self, robot: str) -> Plan:
        member, site = self._coordinator.members[robot], self._coordinator.site
        agenda = self._agenda = self._agenda or (Rounds if member.all_round else Gleaning)(site)
        while True:
            graph = self._coordinator.planner.graph(member.heard)
            start, goal = graph.numbers(member.heard), 0
            closing = agenda.exhausted(self.phase == _CLOSING or self.growth < self._settings.stop_growth)
            self.phase = _CLOSING if closing else "surveying"
            if closing:
                self._search_for_holes()
            if start:
                costs = csgraph.dijkstra(graph.weights, indices=start, min_only=True)
                goal = (
                    self._nearest_hole(graph, costs)
                    if closing
                    else agenda.choose(graph, costs, self._claims.values())
                )
            if not goal:
                yield Task(Kind.RANDOM_WALK, amount=_ARCS_WHILE_WAITING if start else 1)
                continue
            self._claims[robot] = goal
            try:
                yield Task(Kind.VISIT, goal, agenda.survey_ticks)
            finally:
                del self._claims[robot]
            agenda.done(goal)

    def _nearest_hole(self, graph: Graph, costs: Costs) -> Landmark:
        if not (numbers := graph.numbers(self._around_holes)):
            self._around_holes.clear()
            return 0
        goal = graph.landmarks[numbers[int(costs[numbers].argmin())]]
        self._around_holes.remove(goal)
        self._attempts[goal] += 1
        return goal

    def _search_for_holes(self) -> None:
        if self._around_holes:
            return
        self._search = self._search or self._coordinator.analyse(find_holes)
        if self._search.done():
            holes, self._search = self._search.result().holes, None
            around = {one for hole in holes if hole.kind is not HoleKind.OBSTACLE for one in hole.cycle}
            self._around_holes = sorted(
                one for one in around if self._attempts[one] < self._settings.hole_attempts
            )
            if not self._around_holes and not self._claims.values() & self._attempts.keys():
                self._finish("the map stopped growing")
