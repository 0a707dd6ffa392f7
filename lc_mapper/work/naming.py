"""Naming the spot where a robot stands."""

from lc_mapper.coordinator import Coordinator
from lc_mapper.editing import checked_spot_name, name_spot
from lc_mapper.markings import key_of
from lc_mapper.missions import Assignment, Plan
from lc_navigation.outcomes import Code, Outcome, RequestError
from lc_navigation.protocol import Task, TaskKind


class SpotNaming(Assignment):
    activity, phase = "surveying", "taking bearings"
    pausable = False  # the robot would begin again wherever it stood

    def __init__(self, coordinator: Coordinator, name: str) -> None:
        super().__init__()
        self._coordinator, self.goal = coordinator, checked_spot_name(coordinator.site, name)

    def plan(self, robot: str) -> Plan:
        outcome = yield Task(TaskKind.TAKE_BEARINGS)
        try:
            self.outcome = self._named(robot) if outcome.ok else outcome
        except RequestError as error:
            self.outcome = error.outcome

    def _named(self, robot: str) -> Outcome:
        coordinator = self._coordinator
        if not (bearings := coordinator.members[robot].state.bearings):
            return Outcome(Code.INTERNAL_ERROR, f"{robot} sent no bearings that can be used")
        spot = name_spot(coordinator.site, self.goal, bearings)
        coordinator.members[robot].at = key_of(spot.name)
        if spot.sketch:
            return Outcome(Code.OK, f"named the spot {spot.name}")
        coordinator.cartographer.catch_up()
        return Outcome(Code.OK, f"named the spot {spot.name}; goals can use it once its places are charted")
