"""One robot's way past some waypoints. A trip to one goal is the shortest errand."""

import math
from collections import deque
from collections.abc import Generator, Sequence
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_mapper.map.markings import Place
from lc_mapper.missions.context import TripContext
from lc_mapper.missions.crowding import beside
from lc_mapper.missions.goals import effort, task_for
from lc_mapper.missions.mission import Assignment, Plan, is_setback
from lc_navigation.protocol import Code, Outcome, Progress, RequestError, Task, TaskKind, check_tolerance
from lc_navigation.protocol.orders import MOST_WAYPOINTS
from lc_navigation.protocol.outcomes import COVERED, MISSES

__all__ = ["LONGEST_WAIT", "MOST_WAYPOINTS", "Errand", "Missed", "Waypoint"]

LONGEST_WAIT = 86_400.0  # seconds at one waypoint: a day, which in milliseconds still fits an order
# Metres of tolerance up to which an arrived robot is shown at its goal; with more, it may be well short.
_SHOWN_AT_TOLERANCE = 1.0


class Waypoint(NamedTuple):
    """One stop of an errand: where, how near, and how long to wait there."""

    place: Place
    tolerance: float = 0.0  # metres
    wait: float = 0.0  # seconds
    until_heard: bool = False


class Missed(NamedTuple):
    """A waypoint that was not reached, and why."""

    number: int
    lap: int
    goal: str
    outcome: Outcome


class Errand(Assignment):
    """The mission of visiting waypoints in order, for one lap or several."""

    def __init__(
        self,
        coordinator: TripContext,
        waypoints: Sequence[Waypoint],
        laps: float = 1,
        skip_missed: bool = False,
    ) -> None:
        super().__init__()
        if not 0 < len(waypoints) <= MOST_WAYPOINTS:
            raise RequestError(Code.INVALID_REQUEST, f"an errand has from 1 to {MOST_WAYPOINTS} waypoints")
        for waypoint in waypoints:
            check_tolerance(waypoint.tolerance)
            if not 0 <= waypoint.wait <= LONGEST_WAIT:
                raise RequestError(
                    Code.INVALID_REQUEST, f"wait must be from 0 to {LONGEST_WAIT:g} s, not {waypoint.wait:g}"
                )
        self._coordinator, self._site = coordinator, coordinator.site
        self._waypoints, self._laps, self._skip_missed = waypoints, laps, skip_missed
        self.number = self.lap = self.reached = 0
        self.arrival = Progress()  # as the robot believed it at the end of its last trip
        self._missed: deque[Missed] = deque(maxlen=MOST_WAYPOINTS)
        self._settled = 0  # waypoints of this lap that were reached or missed
        if not skip_missed:
            task_for(coordinator.planner, waypoints[0].place)

    @property
    def start(self) -> Landmark:
        first = self._site.landmark_at(self._waypoints[0].place)
        return 0 if self._skip_missed and first in self._coordinator.planner.barriers.landmarks else first

    @property
    def missed(self) -> list[Missed]:
        """The waypoints not reached. An errand that has ended early has also missed the rest of its lap."""
        rest = range(self._settled, len(self._waypoints)) if self.outcome and not self.outcome.ok else ()
        cut_off = [Missed(one, self.lap, self._name(one), self.outcome) for one in rest if self.outcome]
        return [*self._missed, *cut_off][-MOST_WAYPOINTS:]

    def plan(self, robot: str) -> Plan:
        self._missed.clear()  # what another robot has missed, this one may reach
        while True:
            self._settled, reached_before = 0, self.reached
            for self.number in range(len(self._waypoints)):  # noqa: B020
                outcome = yield from self._visit(robot, self._waypoints[self.number])
                if not outcome.ok and not (self._skip_missed and outcome.code in MISSES):
                    self.outcome = outcome
                    return
                if not outcome.ok:
                    self._settled += 1
                    self._missed.append(Missed(self.number, self.lap, self.goal, outcome))
            # A lap that reaches nothing may take no time, and would then repeat without end.
            if self.reached == reached_before or self.lap + 1 >= self._laps:
                break
            self.lap += 1
        tried = (self.lap + 1) * len(self._waypoints)
        summary = Outcome(Code.OK, f"reached {self.reached} of {tried} waypoints")
        self.outcome = summary if tried > 1 and self.reached > reached_before else outcome

    def _visit(self, robot: str, waypoint: Waypoint) -> Generator[Task, Outcome, Outcome]:
        planner, member = self._coordinator.planner, self._coordinator.members[robot]
        self.goal, self.activity = self._name(self.number), "going"
        try:
            task = task_for(planner, waypoint.place, waypoint.tolerance, waypoint.until_heard)
            effort(planner, robot, member, task.landmark)  # refuses before the robot moves
        except RequestError as error:
            return error.outcome
        outcome = yield task
        # Such a trip gives up within a minute or two, and a second try takes another line.
        if is_setback(outcome) and (task.spot or member.hearing.knows_places):
            outcome = yield task._replace()  # a copy, since traffic tells trips apart by identity
        self.arrival = member.state.progress
        if not outcome.ok:
            return self._explained(robot, task, outcome)
        if waypoint.tolerance <= _SHOWN_AT_TOLERANCE and not waypoint.until_heard:
            member.at = waypoint.place
        self.begun, self.reached, self._settled = True, self.reached + 1, self._settled + 1
        if waypoint.wait:
            self.activity = "waiting"
            if not (waited := (yield Task(TaskKind.WAIT, amount=math.ceil(1000 * waypoint.wait)))).ok:
                return waited
        return Outcome(Code.OK, f"arrived at {self.goal}")

    def _explained(self, robot: str, task: Task, failure: Outcome) -> Outcome:
        """Add what a robot cannot know: the name of a spot, and that what it touches may be other robots."""
        message = f"on the way to {self.goal}, {failure.message}" if task.spot else failure.message
        members = self._coordinator.members
        if failure.code in (Code.BLOCKED, Code.JAMMED) and (others := beside(self._site, members, robot)):
            message += f"; other robots are close to it: {', '.join(others)}"
        return failure._replace(message=message)

    def _name(self, number: int) -> str:
        return self._site.name_of(self._waypoints[number].place)


def drive_to(fleet: TripContext, robot: str, place: str) -> Generator[Task, Outcome, Outcome]:
    """A trip as a part of another mission. If something covers the goal, standing beside it will do."""
    try:
        trip = Errand(fleet, [Waypoint(fleet.site.find_place(place))])
    except RequestError as error:
        return error.outcome
    yield from trip.plan(robot)
    assert trip.outcome  # since its plan has ended
    return Outcome(Code.OK, "arrived") if COVERED.message in trip.outcome.message else trip.outcome
