"""The default exploration policy: work through an agenda, then try to close the remaining holes."""

from collections import Counter
from concurrent.futures import Future

from lc_mapper.coordinator import Coordinator
from lc_mapper.holes import HoleKind, Holes, find_holes
from lc_mapper.missions import Plan
from lc_mapper.policies.agenda import Agenda, Standpoint
from lc_mapper.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.policies.gleaning import Gleaning
from lc_mapper.policies.place_seeking import PlaceSeeking
from lc_mapper.policies.probing import Probing
from lc_mapper.policies.rounds import Rounds
from lc_navigation.protocol import Hearing, Task, View
from lc_sensing.landmarks import Landmark

_CLOSING = "closing holes"


class Survey(Exploration):
    def __init__(self, coordinator: Coordinator, settings: ExplorationSettings, limit: int = 0) -> None:
        super().__init__(coordinator, settings, limit)
        site = coordinator.site
        self._agendas: dict[Hearing, Agenda] = {
            Hearing.ALL_ROUND: Rounds(site),
            Hearing.NARROW: Gleaning(site),
            Hearing.RADIO: Probing(site),
            Hearing.RADIO_PLACES: PlaceSeeking(site),
        }
        self._claims: dict[str, Landmark] = {}
        self._search: Future[Holes] | None = None
        self._around_holes: list[Landmark] = []
        self._attempts: Counter[Landmark] = Counter()

    def plan(self, robot: str) -> Plan:
        member, at = self._coordinator.members[robot], 0
        while True:
            agenda = self._agendas[member.hearing]
            task = self._next_task(agenda, member.heard, at)
            if task is None:
                at = 0
                yield agenda.while_waiting
                continue
            self._claims[robot] = task.landmark
            try:
                outcome = yield task
            finally:
                del self._claims[robot]
            agenda.done(task, outcome.ok)
            at = task.landmark if outcome.ok and not task.amount else 0

    def _next_task(self, agenda: Agenda, heard: View, at: Landmark) -> Task | None:
        closing = agenda.exhausted(self.phase == _CLOSING or self.growth < self._settings.stop_growth)
        if closing and not agenda.closes_holes:
            self._finish(agenda.ending)
            return None
        self.phase = _CLOSING if closing else "surveying"
        if closing:
            self._search_for_holes(agenda)
        graph = self._coordinator.planner.graph(heard)
        if not (start := graph.numbers([at] if at else heard)):
            return None
        here = Standpoint(graph, start, at)
        if not closing:
            return agenda.choose(here, self._claims.values())
        goal = self._nearest_hole(here)
        return agenda.visit(goal) if goal else None

    def _nearest_hole(self, here: Standpoint) -> Landmark:
        if not (goal := here.nearest(self._around_holes)):
            self._around_holes.clear()
            return 0
        self._around_holes.remove(goal)
        self._attempts[goal] += 1
        return goal

    def _search_for_holes(self, agenda: Agenda) -> None:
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
                self._finish(agenda.ending)
