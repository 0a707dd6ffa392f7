"""Learning one new beacon, by driving around it."""

from lc_core.landmarks import Landmark, format_landmark
from lc_mapper.map.editing import checked_name, name_landmark
from lc_mapper.map.markings import Place
from lc_mapper.missions.context import MappingContext
from lc_mapper.missions.goals import task_for
from lc_mapper.missions.mission import Assignment, Plan
from lc_navigation.protocol import Code, Outcome, RequestError, Task, TaskKind

_SURVEY_TICKS = 60  # ticks of one survey; a few metres of driving, which keeps the robot near the beacon
_SEARCHES = 4  # surveys around the place that the beacon is said to be near, before it counts as not heard
# Closest landmarks from which the robot then drives to the beacon, so that routes know its edges.
_NEIGHBOURS = 3
# Fewest and most rounds of surveys and charting with levels; each chart guides the next round closer.
_ROUNDS = (3, 6)
_SURVEYS = 4  # surveys before each chart, about the visits that a place needs
_BRIEF_WAIT = Task(TaskKind.WAIT, amount=1000)  # a wait of 1000 ms, repeated until the chart is ready


class LandmarkAdding(Assignment):
    """The mission of finding one new beacon and adding it to the map."""

    activity = "surveying"

    def __init__(self, coordinator: MappingContext, address: Landmark, name: str, near: Place | None) -> None:
        super().__init__()
        self._coordinator, self._site, self._address = coordinator, coordinator.site, address
        self._name, self.goal = checked_name(self._site, name, self._landmark), format_landmark(address)
        if near is None and self._landmark not in self._site.complex.landmarks:
            raise RequestError(
                Code.UNKNOWN_LANDMARK, f"no robot has heard {self.goal}; say which place it is near"
            )
        self._near = self._landmark if near is None else near
        task_for(coordinator.planner, self._near)

    @property
    def start(self) -> Landmark:
        return self._site.landmark_at(self._near)

    @property
    def _landmark(self) -> Landmark:
        return self._site.id_of(self._address)

    def plan(self, robot: str) -> Plan:
        site, by_places = self._site, self._coordinator.members[robot].hearing.knows_places
        site.banned.discard(self._landmark)
        try:
            yield from self._by_places() if by_places and site.places.atlas else self._by_visits()
            self._coordinator.after_edit(self._landmark)
            if self._name:
                name_landmark(site, self._landmark, self._name)
            self.outcome = Outcome(Code.OK, f"added {site.describe(self._landmark)}")
        except RequestError as error:
            self.outcome = error.outcome

    def _by_visits(self) -> Plan:
        planner, self.phase = self._coordinator.planner, "searching"
        for _ in range(_SEARCHES):
            if self._landmark not in self._site.complex.landmarks:
                yield Task(TaskKind.VISIT, self.start, _SURVEY_TICKS)
        self._require_heard()
        self.phase = "surveying"
        yield Task(TaskKind.VISIT, self._landmark, _SURVEY_TICKS)
        for neighbour in planner.graph([self._landmark], exact=True).closest(self._landmark, _NEIGHBOURS):
            yield Task(TaskKind.VISIT, neighbour)
            yield Task(TaskKind.VISIT, self._landmark)
        if not (outcome := (yield Task(TaskKind.NAVIGATE, self._landmark))).ok:
            raise RequestError(*outcome)

    def _by_places(self) -> Plan:
        places, cartographer = self._site.places, self._coordinator.cartographer
        for round_ in range(1, _ROUNDS[1] + 1):
            self.phase = "surveying"
            around = self._landmark if places.atlas and self._landmark in places.atlas.index else self._near
            for _ in range(_SURVEYS):
                # The spot of a beacon that has not been reached is where it is loudest.
                yield Task(TaskKind.LEARN_PLACES, self._site.landmark_at(around) or self.start, _SURVEY_TICKS)
            self._require_heard()
            self.phase = "charting"
            cartographer.catch_up()
            while cartographer.behind:
                yield _BRIEF_WAIT
            if round_ >= _ROUNDS[0] and places.atlas and places.atlas.spot_of(self._landmark) is not None:
                return
        raise RequestError(Code.UNREACHABLE, f"{self.goal} is heard, but the robot found no way up to it")

    def _require_heard(self) -> None:
        if self._landmark not in self._site.complex.landmarks:
            raise RequestError(
                Code.UNKNOWN_LANDMARK,
                f"the robot does not hear {self.goal} near {self._site.name_of(self._near)}; "
                "if its detector has a beacon list, add the address there",
            )
