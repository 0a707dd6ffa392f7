"""Naming the spot where a robot stands."""

from contextlib import suppress

from lc_mapper.map.editing import checked_spot_name, name_spot
from lc_mapper.map.markings import key_of
from lc_mapper.missions.context import MappingContext
from lc_mapper.missions.goals import task_for
from lc_mapper.missions.mission import Assignment, Plan
from lc_navigation.protocol import Code, Outcome, RequestError, Task, TaskKind


class SpotNaming(Assignment):
    """The mission of recording how to find the spot where a robot stands, and naming it."""

    activity, phase = "surveying", "taking bearings"
    pausable = False  # the robot would begin again wherever it stood

    def __init__(self, coordinator: MappingContext, name: str) -> None:
        super().__init__()
        self._coordinator, self.goal = coordinator, checked_spot_name(coordinator.site, name)

    def plan(self, robot: str) -> Plan:
        member, key = self._coordinator.members[robot], key_of(self.goal)
        if (outcome := (yield Task(TaskKind.TAKE_BEARINGS))).ok:
            try:
                outcome = self._named(robot)
            except RequestError as error:
                outcome = error.outcome
        if outcome.ok and member.hearing.knows_places:  # its commands alone may have left it a metre off
            with suppress(RequestError):
                self.phase = "returning"
                yield task_for(self._coordinator.planner, key)
        member.at, self.outcome = key if outcome.ok else None, outcome

    def _named(self, robot: str) -> Outcome:
        coordinator = self._coordinator
        if not (bearings := coordinator.members[robot].state.bearings):
            return Outcome(Code.INTERNAL_ERROR, f"{robot} sent no bearings that can be used")
        spot = name_spot(coordinator.site, self.goal, bearings)
        if spot.local_map:
            return Outcome(Code.OK, f"named the spot {spot.name}")
        coordinator.cartographer.catch_up()
        return Outcome(Code.OK, f"named the spot {spot.name}; goals can use it once its places are charted")
