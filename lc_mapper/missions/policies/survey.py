"""The default exploration policy: work through an agenda, then try to close the remaining holes."""

from concurrent.futures import Future

from lc_core.landmarks import Landmark
from lc_mapper.holes import Hole, HoleKind, Holes, classify, find_holes
from lc_mapper.missions.context import MappingContext
from lc_mapper.missions.goals import surroundings
from lc_mapper.missions.mission import Plan
from lc_mapper.missions.parking import parking_places
from lc_mapper.missions.policies.agendas.all_round import AllRoundAgenda
from lc_mapper.missions.policies.agendas.interface import Agenda, Standpoint
from lc_mapper.missions.policies.agendas.narrow import NarrowViewAgenda
from lc_mapper.missions.policies.agendas.radio import RadioAgenda
from lc_mapper.missions.policies.agendas.radio_places import RadioPlacesAgenda
from lc_mapper.missions.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.missions.policies.tries import Tries
from lc_navigation.places.frames import local_map_at
from lc_navigation.protocol import Hearing, LocalMap, Task, View, trip_to

_CLOSING = "closing holes"  # the name of the last phase, as shown in feedback
_PARKING_TOLERANCE = 0.3  # metres; a robot that only gets out of the way need not find its place exactly


class Survey(Exploration):
    """The default exploration. Each robot follows the agenda for its kind of hearing."""

    def __init__(self, coordinator: MappingContext, settings: ExplorationSettings, limit: int = 0) -> None:
        super().__init__(coordinator, settings, limit)
        site = coordinator.site
        self._agendas: dict[Hearing, Agenda] = {
            Hearing.ALL_ROUND: AllRoundAgenda(site),
            Hearing.NARROW: NarrowViewAgenda(site),
            Hearing.RADIO: RadioAgenda(site),
            Hearing.RADIO_PLACES: RadioPlacesAgenda(site),
        }
        self._claims: dict[str, Landmark] = {}
        self._search: Future[Holes] | None = None
        self._holes: list[Hole] = []  # from the last search
        self._searched_size: tuple[int, int, int] | None = None  # of the complex at that search
        self._around_holes: list[Landmark] = []
        self._hole_tries = Tries[Landmark]()
        self._surveyed = ""  # why no more is to be explored
        self._parking: dict[str, LocalMap] = {}  # where robots go that would otherwise end in the way
        self._new_stage = False

    def check(self) -> None:
        super().check()
        on_their_way = self._parking.keys() & self._coordinator.team(self).keys() if self._parking else set()
        if self._surveyed and on_their_way.issubset(self._coordinator.paused):
            self._finish(self._surveyed)

    def take_new_stage(self) -> bool:
        new, self._new_stage = self._new_stage, False
        return new

    def plan(self, robot: str) -> Plan:
        return self._park(robot) if self._surveyed else self._survey(robot)

    def _park(self, robot: str) -> Plan:
        if spot := self._parking.get(robot):
            yield trip_to(spot.landmarks[0], spot, _PARKING_TOLERANCE, until_heard=False)
            del self._parking[robot]

    def _spread_out(self, reason: str) -> None:
        """End the survey. The last work draws all robots to one place, where they would box each other in."""
        if self._surveyed:
            return
        fleet, self._surveyed = self._coordinator, reason
        if atlas := fleet.site.places.atlas:
            places = parking_places(atlas, fleet.planner, fleet.members, fleet.team(self))
            self._parking = {robot: local_map_at(atlas, place) for robot, place in places.items()}
        if self._parking:
            self.phase, self._new_stage = "spreading out", True
        else:
            self._finish(reason)

    def _survey(self, robot: str) -> Plan:
        member, at = self._coordinator.members[robot], 0
        while True:
            agenda = self._agendas[member.hearing]
            task = self._next_task(agenda, surroundings(self._coordinator.site, robot, member), at)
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
            self._spread_out(agenda.ending)
            return None
        self.phase = _CLOSING if closing else "surveying"
        if closing:
            self._search_for_holes(agenda)
        graph = self._coordinator.planner.graph_around([at] if at else heard)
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
        self._hole_tries.note(goal)
        return goal

    def _search_for_holes(self, agenda: Agenda) -> None:
        if self._around_holes:
            return
        if (holes := self._present_holes()) is not None:
            around = {one for hole in holes if hole.kind is not HoleKind.OBSTACLE for one in hole.cycle}
            self._around_holes = sorted(
                one for one in around if self._hole_tries.fewer_than(self._settings.hole_attempts, one)
            )
            if not self._around_holes and not any(self._hole_tries[one] for one in self._claims.values()):
                self._spread_out(agenda.ending)

    def _present_holes(self) -> list[Hole] | None:
        """Give None while a search is under way. A complex that has not grown still has the same holes."""
        site = self._coordinator.site
        if not self._search:
            if site.complex.size == self._searched_size:
                return [Hole(cycle, classify(site, cycle)) for cycle, _ in self._holes]
            self._search, self._searched_size = self._coordinator.analyse(find_holes), site.complex.size
        if not self._search.done():
            return None
        search, self._search = self._search, None
        if isinstance(search.exception(), ChildProcessError):
            self._searched_size = None
            return None
        self._holes = search.result().holes
        return self._holes
