"""The agenda for all-round hearing."""

from collections.abc import Collection

from lc_core.landmarks import Landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.agendas.interface import Agenda, Standpoint
from lc_navigation.protocol import Task, TaskKind


class AllRoundAgenda(Agenda):
    """For all-round hearing: go to every landmark, nearest first, until a round finds little new.

    On a certified layout each beacon is heard from another, so the first round finds them all.
    """

    # Ticks of wandering at each landmark; short, since one look all round hears most of what is there.
    _SURVEY_TICKS = 24
    _TRIES = 3  # tries to get to a landmark for the first time; a whole room may be heard only from there
    # Factor by which the edges may grow in a round that ends the exploration; rare ones never stop coming.
    _SETTLED_GROWTH = 1.05

    def __init__(self, site: SiteMap) -> None:
        super().__init__(site)
        self._visited: set[Landmark] = set()
        self._reached: set[Landmark] = set()
        self._before = (0, 0)
        self._settled = False

    def choose(self, here: Standpoint, claimed: Collection[Landmark]) -> Task | None:
        due = (one for one in here.graph.landmarks if one not in self._visited and one not in claimed)
        goal = here.nearest(due)
        return self.visit(goal) if goal else None

    def visit(self, landmark: Landmark) -> Task:
        return Task(TaskKind.VISIT, landmark, self._SURVEY_TICKS)

    def done(self, task: Task, succeeded: bool) -> None:
        complex_ = self._site.complex
        super().done(task, succeeded)
        if succeeded:
            self._reached.add(task.landmark)
        if task.landmark in self._reached or not self._tries.fewer_than(self._TRIES, task.landmark):
            self._visited.add(task.landmark)
        if self._visited >= complex_.landmarks.keys():
            landmarks, edges, _ = complex_.size
            self._settled = landmarks == self._before[0] and edges <= self._before[1] * self._SETTLED_GROWTH
            self._visited, self._before = set(), (landmarks, edges)

    def exhausted(self, saturated: bool) -> bool:
        return self._settled and len(self._site.complex.landmarks) == self._before[0]
