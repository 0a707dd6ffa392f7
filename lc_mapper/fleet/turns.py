"""Missions that wait for any robot: the oldest goes first, to the free robot with the least way to go."""

from collections.abc import Iterator, Mapping, Sequence

from lc_mapper.missions.goals import effort
from lc_mapper.missions.member import Member
from lc_mapper.missions.mission import Assignment
from lc_mapper.routes import Planner
from lc_navigation.protocol import Code, Outcome, RequestError

MOST_WAITING = 1000  # goals that may wait for a robot, which bounds the work of matching them at each report


class Turns:
    """The queue of missions that any robot may do."""

    def __init__(self, planner: Planner, members: Mapping[str, Member]) -> None:
        self._planner, self._members = planner, members
        self._waiting: list[Assignment] = []
        self._refusals: dict[Assignment, dict[str, Outcome]] = {}  # why robots are no use to each

    @property
    def waiting(self) -> list[Assignment]:
        return [one for one in self._waiting if not one.outcome]

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def add(self, mission: Assignment) -> None:
        if not self._members:
            raise RequestError(Code.UNKNOWN_ROBOT, "no robot is reporting")
        if len(self.waiting) >= MOST_WAITING:
            raise RequestError(Code.INVALID_REQUEST, f"{MOST_WAITING} goals are already waiting for a robot")
        mission.any_robot = True
        mission.stops = {robot: member.stop for robot, member in self._members.items()}
        self._waiting.append(mission)

    def put_back(self, mission: Assignment, cause: Outcome) -> None:
        """Put a mission first in the queue after its robot failed to begin it. That robot gets no retry."""
        mission.dismissed.add(mission.robot)
        mission.robot, mission.setback = "", cause
        self._refusals.pop(mission, None)
        self._waiting.insert(0, mission)

    def matches(self, *ranks: Sequence[str]) -> Iterator[tuple[Assignment, str]]:
        """Give out the robots, those of an earlier rank first. Ends the missions that no robot can do."""
        free = {robot: rank for rank, robots in enumerate(ranks) for robot in robots}
        ready = {robot for robot, member in self._members.items() if member.ready}
        self._waiting = self.waiting
        self._refusals = {one: self._refusals.get(one, {}) for one in self._waiting}
        for mission in list(self._waiting):
            if not free:
                return
            if options := [(free[robot], cost, robot) for robot, cost in self._efforts(mission, free)]:
                robot = min(options)[2]
                del free[robot]
                self._waiting.remove(mission)
                yield mission, robot
            elif (refusals := self._refusals[mission]).keys() >= ready:
                mission.outcome = min(refusals.values(), key=lambda one: one.code is Code.CANCELED)

    def _efforts(self, mission: Assignment, robots: Mapping[str, int]) -> Iterator[tuple[str, float]]:
        refusals = self._refusals[mission]
        for robot in robots.keys() - refusals.keys():
            member = self._members[robot]
            if robot in mission.dismissed and mission.setback:
                refusals[robot] = mission.setback
            elif mission.stopped_since(robot, member.stop):
                refusals[robot] = Outcome(Code.CANCELED, f"{robot} was stopped after the goal was given")
            else:
                try:
                    yield robot, effort(self._planner, robot, member, mission.start)
                except RequestError as error:
                    refusals[robot] = error.outcome
