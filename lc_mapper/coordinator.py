"""The server's brain: reports go in, orders come out."""

import logging
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Protocol, TypeVar

from lc_mapper.missions import Mission, Plan
from lc_mapper.radio_places.cartographer import Cartographer
from lc_mapper.routes import Planner
from lc_mapper.site_map import SiteMap
from lc_navigation.outcomes import Code, Outcome, RequestError
from lc_navigation.protocol import Hearing, Order, Report, Task, TaskKind, View
from lc_sensing.landmarks import Landmark

_log = logging.getLogger(__name__)

T = TypeVar("T")

# After one of these, a robot must not be set moving again by the same mission.
_DISMISSING = (Code.CANCELED, Code.PREEMPTED, Code.INTERNAL_ERROR, Code.HELD)


class _Analyse(Protocol):
    def __call__(self, analysis: Callable[[SiteMap], T]) -> Future[T]: ...


@dataclass
class Member:
    """A robot that is reporting."""

    heard: View = ()
    ready: bool = True
    hearing: Hearing = Hearing.ALL_ROUND
    stop: int = 0  # the last that was made at the robot itself
    order: Order | None = None  # None once the robot has done it
    mission: Mission | None = None
    plan: Plan | None = field(default=None, repr=False)


class Coordinator:
    """Keeps the map and gives each robot the next task of its mission."""

    def __init__(
        self,
        site: SiteMap,
        first_order: int = 1,
        analyse: _Analyse | None = None,
        chart: _Analyse | None = None,
    ) -> None:
        """`analyse` runs slow work on the map, and `chart` lays out its places, which is slower still.

        A server passes ones that work in the background.
        """
        self.analyse: _Analyse = analyse or self._analyse_now
        self.site = site
        self.planner = Planner(site)
        self.cartographer = Cartographer(site, chart or self.analyse)
        self.members: dict[str, Member] = {}
        self.fleet_mission: Mission | None = None
        self._numbers = count(first_order)

    def receive(self, robot: str, report: Report) -> Order | None:
        """Take a report. Returns the order that holds for that robot now, if any."""
        self.site.record(report, robot)
        if report.keyframes or self.cartographer.behind:
            self.cartographer.update()
        member = self.members.get(robot) or self._admit(robot, report)
        member.heard, member.ready, member.hearing = report.heard, report.ready, report.hearing
        member.stop = report.stop
        if member.order and report.task == member.order.number and report.outcome:
            self._conclude(robot, member.order, report.outcome)
        if (mission := member.mission or self.fleet_mission) and mission.stopped_since(robot, report.stop):
            member.order = None
            self._dismiss(robot, report.stop_cause or Outcome(Code.CANCELED, f"{robot} was stopped"))
        fleet = self.fleet_mission
        if fleet and member.ready and not member.mission and robot not in fleet.dismissed:
            self._enlist([robot], fleet)
        if mission := member.mission:
            mission.check()
            if mission.outcome:
                self.end(mission, mission.outcome)
            elif mission.resting:
                self._halt(mission)
        return member.order

    def _require_member(self, robot: str) -> None:
        if robot not in self.members:
            known = ", ".join(sorted(self.members)[:20]) or "none"
            raise RequestError(Code.UNKNOWN_ROBOT, f"no robot {robot[:80]!r} is reporting (robots: {known})")

    def only_robot(self, robot: str) -> str:
        """A robot's name as a user gave it, which may be left out if there is just one."""
        name = robot.strip("/") or (next(iter(self.members)) if len(self.members) == 1 else "")
        self._require_member(name)
        return name

    def ready(self) -> list[str]:
        return [robot for robot, member in self.members.items() if member.ready]

    def nearest_robot(self, goal: Landmark) -> str:
        """The ready robot with the cheapest way to a goal; an idle one if any has a way."""
        options = []
        for robot in self.ready():
            with suppress(RequestError):
                member = self.members[robot]
                options.append((bool(member.mission), self.planner.cost(goal, member.heard), robot))
        if not options:
            raise RequestError(Code.UNKNOWN_ROBOT, f"no robot has a way to {self.site.describe(goal)}")
        return min(options)[2]

    def views(self) -> dict[str, View]:
        return {robot: member.heard for robot, member in self.members.items()}

    def team(self, mission: Mission | None) -> dict[str, View]:
        """What each ready robot on a mission hears; with None, each that is free."""
        members = self.members.items()
        return {robot: one.heard for robot, one in members if one.mission is mission and one.ready}

    def team_of(self, robot: str) -> dict[str, View]:
        """The team that a robot shares work with, itself included."""
        member = self.members[robot]
        return self.team(member.mission) | {robot: member.heard}

    def start_fleet(self, mission: Mission) -> None:
        """Give a mission to every robot, and to any that joins later and that nobody has stopped."""
        self.end_all(Outcome(Code.PREEMPTED, "a newer goal took the robots"))
        self.fleet_mission = mission
        mission.stops.update((robot, member.stop) for robot, member in self.members.items())
        self._enlist(self.ready(), mission)

    def start(self, robot: str, mission: Mission) -> None:
        self._require_member(robot)
        self._dismiss(robot, Outcome(Code.PREEMPTED, f"a newer goal took {robot}"))
        self._enlist([robot], mission)

    def end(self, mission: Mission, outcome: Outcome) -> None:
        """Finish a mission and stop its robots."""
        mission.outcome = mission.outcome or outcome
        if mission is self.fleet_mission:
            self.fleet_mission = None
        self._halt(mission)
        for member in self.members.values():
            if member.mission is mission:
                self._release(member)

    def end_all(self, outcome: Outcome) -> None:
        for mission in [self.fleet_mission, *(member.mission for member in self.members.values())]:
            if mission:
                self.end(mission, outcome)

    def drop(self, robot: str, cause: Outcome | None = None, patiently: bool = False) -> None:
        """Forget a robot that has fallen silent. `patiently`, the fleet's mission waits for it to return."""
        if patiently and self.members[robot].mission is self.fleet_mission:
            self._release(self.members[robot])
        self._leave(robot, cause or Outcome(Code.ROBOT_SILENT, f"{robot} stopped reporting"))
        del self.members[robot]

    def _conclude(self, robot: str, order: Order, outcome: Outcome) -> None:
        member = self.members[robot]
        member.order = None
        if outcome.code in _DISMISSING and member.mission:
            self._dismiss(robot, outcome)
        elif not member.ready and not outcome.ok:
            self._leave(robot, outcome)
        elif outcome.code is Code.SERVER_SILENT and member.plan and member.mission is self.fleet_mission:
            member.order = order._replace(number=next(self._numbers))  # the task itself has not failed
        else:
            self._continue(robot, outcome)

    def _halt(self, mission: Mission) -> None:
        for member in self.members.values():
            if member.mission is mission and member.plan:
                member.plan.close()
                member.plan = None
                if member.order:
                    member.order = Order(next(self._numbers), Task(TaskKind.STOP), member.order.stop)

    def _analyse_now(self, analysis: Callable[[SiteMap], T]) -> Future[T]:
        future = Future[T]()
        future.set_result(analysis(self.site))
        return future

    def _admit(self, robot: str, report: Report) -> Member:
        """A robot that does not number its stops shows one only in its last outcome."""
        stopped = not report.stop and report.outcome and report.outcome.code in _DISMISSING
        if self.fleet_mission and stopped:
            self.fleet_mission.dismissed.add(robot)
        return self.members.setdefault(robot, Member())

    def _enlist(self, robots: list[str], mission: Mission) -> None:
        """All join before any gets a task, since tasks are shared out among those on the mission."""
        for robot in robots:
            member = self.members[robot]
            member.mission, member.plan, mission.stops[robot] = mission, mission.plan(robot), member.stop
        for robot in robots:
            self._continue(robot, None)

    def _continue(self, robot: str, outcome: Outcome | None) -> None:
        member = self.members[robot]
        if member.plan and (mission := member.mission):
            try:
                task = member.plan.send(outcome) if outcome else next(member.plan)
                member.order = Order(next(self._numbers), task, mission.stops[robot])
            except StopIteration:
                member.plan = None
            except Exception as error:
                _log.exception("a mission failed")
                self.end(mission, Outcome(Code.INTERNAL_ERROR, f"{type(error).__name__}: {error}"))

    def _dismiss(self, robot: str, cause: Outcome) -> None:
        if self.fleet_mission:
            self.fleet_mission.dismissed.add(robot)
        self._leave(robot, cause)

    def _leave(self, robot: str, cause: Outcome) -> None:
        mission = self.members[robot].mission
        self._release(self.members[robot])
        if mission and not any(member.mission is mission for member in self.members.values()):
            self.end(mission, cause)

    @staticmethod
    def _release(member: Member) -> None:
        if member.plan:
            member.plan.close()
        member.mission = member.plan = None
