"""The agenda for all-round hearing."""

from collections.abc import Collection

from lc_mapper.graph import Graph
from lc_mapper.policies.agenda import Costs
from lc_mapper.site_map import SiteMap
from lc_navigation.protocol import Task, TaskKind
from lc_sensing.landmarks import Landmark


class Rounds:
    """For all-round hearing: go to every landmark, nearest first, until a round finds little new.

    On a certified layout each beacon is heard from another, so the first round finds them all.
    """

    _SURVEY_TICKS = 24
    _SETTLED = 1.05  # growth of the edges in a round

    def __init__(self, site: SiteMap) -> None:
        self._site = site
        self._visited: set[Landmark] = set()
        self._before = (0, 0)
        self._settled = False

    def choose(self, graph: Graph, costs: Costs, claimed: Collection[Landmark], at: Landmark) -> Task | None:
        due = graph.numbers(one for one in graph.landmarks if one not in self._visited and one not in claimed)
        return self.visit(graph.landmarks[due[int(costs[due].argmin())]]) if due else None

    def visit(self, landmark: Landmark) -> Task:
        return Task(TaskKind.VISIT, landmark, self._SURVEY_TICKS)

    def done(self, task: Task, succeeded: bool) -> None:
        complex_ = self._site.complex
        self._visited.add(task.landmark)
        if self._visited >= complex_.landmarks.keys():
            landmarks, edges, _ = complex_.size
            self._settled = landmarks == self._before[0] and edges <= self._before[1] * self._SETTLED
            self._visited, self._before = set(), (landmarks, edges)

    def exhausted(self, saturated: bool) -> bool:
        return self._settled and len(self._site.complex.landmarks) == self._before[0]
