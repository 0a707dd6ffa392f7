"""The paper's exploration policy (LCCA, Algorithm 9), and its two informed stages on their own."""

from concurrent.futures import Future
from functools import partial

from lc_core.landmarks import Landmark
from lc_mapper.holes import HoleKind, classify
from lc_mapper.holes.harmonic import hole_boundaries
from lc_mapper.missions.context import MappingContext
from lc_mapper.missions.mission import Plan
from lc_mapper.missions.policies.assignment import assign
from lc_mapper.missions.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.missions.policies.frontiers import next_frontier
from lc_mapper.missions.policies.tries import Tries
from lc_navigation.protocol import RequestError, Task, TaskKind


class Lcca(Exploration):
    """Random walks, then the informed systematic walk (ISW), then the homology informed walk (HIW)."""

    def __init__(self, coordinator: MappingContext, settings: ExplorationSettings, limit: int = 0) -> None:
        super().__init__(coordinator, settings, limit)
        self._switched = False
        self._groups: list[list[Landmark]] = []
        self._search: Future[list[list[Landmark]]] | None = None
        self._searches = self._walking = self._triangles_at_search = self._observations_at_search = 0
        self._hole_tries = Tries[Landmark]()

    def plan(self, robot: str) -> Plan:
        self.phase = self.phase or "random walk"
        yield Task(TaskKind.RANDOM_WALK, amount=self._settings.opening_arcs)
        yield from self._informed_walk(robot)
        yield from self._homology_walk(robot)

    def _time_to_switch(self) -> bool:
        return self.growth < self._settings.switch_growth

    def _informed_walk(self, robot: str) -> Plan:
        settings, coordinator = self._settings, self._coordinator
        streak = 0
        while not (self._switched or self._time_to_switch()):
            self.phase = "informed walk"
            try:
                frontier = next_frontier(coordinator.planner, coordinator.team_of(robot), robot)
            except RequestError:
                frontier = None
            if frontier and frontier.hops > settings.close_hops and streak < settings.informed_streak:
                yield Task(TaskKind.PAPER_NAVIGATE, frontier.landmark)
                streak += 1
            else:
                yield Task(TaskKind.RANDOM_WALK, amount=settings.interlude_arcs)
                streak = 0
        self._switched = True

    def _homology_walk(self, robot: str) -> Plan:
        """Algorithm 8, lines 13 to 22, over and over."""
        self.phase = "homology walk"
        while not self.outcome:
            group = self._take_group(robot)
            self._walking += bool(group)
            try:
                for landmark in group:
                    if not (yield Task(TaskKind.PAPER_NAVIGATE, landmark)).ok:
                        break
            finally:
                self._walking -= bool(group)
            if not group:
                yield Task(TaskKind.RANDOM_WALK, amount=self._settings.interlude_arcs)

    def _take_group(self, robot: str) -> list[Landmark]:
        if not (self._groups or self._walking):
            self._search_again()
        if not self._groups:
            return []
        views = self._coordinator.team_of(robot)
        matches = assign(self._coordinator.planner.graph(), list(views.values()), self._groups)
        if not matches:
            self._groups.clear()
        match = matches.get(list(views).index(robot))
        group = [] if match is None else self._groups.pop(match)
        self._hole_tries.note(*group)
        return group

    def _search_again(self) -> None:
        settings, complex_ = self._settings, self._complex
        if self._search is None:
            spent = self.observations - self._observations_at_search
            if self._searches and spent < settings.growth_window:
                return
            found = (len(complex_.triangles) - self._triangles_at_search) / max(len(complex_.triangles), 1)
            if self._searches and found * settings.growth_window / spent < settings.stop_growth:
                self._finish("the map stopped growing")
                return
            self._searches += 1
            self._triangles_at_search = len(complex_.triangles)
            self._observations_at_search = self.observations
            self._search = self._coordinator.analyse(
                partial(hole_boundaries, settings=settings, seed=self._searches)
            )
        if self._search.done():
            groups, self._search = self._search.result(), None
            site = self._coordinator.site
            open_ = (group for group in groups if classify(site, group) is not HoleKind.OBSTACLE)
            untried = (
                [one for one in group if self._hole_tries.fewer_than(settings.hole_attempts, one)]
                for group in open_
            )
            self._groups = [group for group in untried if group]


class InformedWalk(Lcca):
    def plan(self, robot: str) -> Plan:
        yield from self._informed_walk(robot)
        self._finish("the map's growth fell below switch_growth")


class HomologyWalk(Lcca):
    def __init__(self, coordinator: MappingContext, settings: ExplorationSettings, limit: int = 0) -> None:
        coordinator.site.require_landmarks()
        super().__init__(coordinator, settings, limit)

    def plan(self, robot: str) -> Plan:
        return self._homology_walk(robot)
