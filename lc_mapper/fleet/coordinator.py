"""The server's brain: reports go in, orders come out."""

import logging
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from lc_core.errors import described
from lc_core.landmarks import Landmark
from lc_mapper.fleet.crew import Crew
from lc_mapper.fleet.learning import Learning
from lc_mapper.fleet.roster import Roster
from lc_mapper.fleet.traffic import Traffic
from lc_mapper.fleet.turns import Turns
from lc_mapper.fleet.upkeep.watch import BeaconWatch
from lc_mapper.map.analysis import Analyse, analyse_now
from lc_mapper.map.cartographer import Cartographer
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.member import Member
from lc_mapper.missions.mission import Assignment, Mission, is_setback
from lc_mapper.missions.suspension import Rank, Reason
from lc_mapper.routes import Planner
from lc_navigation.protocol import (
    Code,
    Order,
    Outcome,
    Report,
    RequestError,
    TaskKind,
)

_log = logging.getLogger(__name__)

T = TypeVar("T")

# After one of these, a robot must not be set moving again by the same mission.
_DISMISSING = (Code.CANCELED, Code.PREEMPTED, Code.INTERNAL_ERROR, Code.HELD)
_MOVING = (Code.PREEMPTED, Code.LIFTED)  # stops which mean that someone has moved the robot
_TAKEN = Outcome(Code.PREEMPTED, "more urgent work took the robot")


class Coordinator(Roster):
    """Keeps the map and gives each robot the next task of its mission."""

    def __init__(
        self,
        site: SiteMap,
        first_order: int = 1,
        analyse: Analyse | None = None,
        chart: Analyse | None = None,
    ) -> None:
        """`analyse` runs slow work on the map, and `chart` lays out its places, which is slower still.

        A server passes ones that work in the background.
        """
        self.analyse: Analyse = analyse or self.analyse_now
        self.site = site
        self.planner = Planner(site)
        self.cartographer = Cartographer(site, chart or self.analyse)
        self._crew = Crew(first_order)
        super().__init__(self._crew.members)
        self.turns = Turns(self.planner, self.members)
        self.watch = BeaconWatch(self.planner)
        self._traffic = Traffic(site, self.members)
        self._learning = Learning(site, self.watch, self.cartographer)

    def receive(self, robot: str, report: Report) -> Order | None:
        """Take a report. Returns the order that holds for that robot now, if any."""
        member = self.members.get(robot) or self._admit(robot, report)
        self._learning.take(member, report, exploring=self.fleet_mission is not None)
        if report.stop != member.stop and report.stop_cause and report.stop_cause.code in _MOVING:
            member.at = None
        member.state = report
        if member.order and report.task == member.order.number and report.outcome:
            self._conclude(robot, member.order, report.outcome)
        if (mission := member.mission or self.fleet_mission) and mission.stopped_since(robot, report.stop):
            member.order = None
            self._dismiss(robot, report.stop_cause or Outcome(Code.CANCELED, f"{robot} was stopped"))
        self._check(member.mission)
        for other, task in list(self._traffic.interludes(robot)):
            self._crew.suspend(other, Reason.TRAFFIC, task)
        if self.turns and member.ranks_below(Rank.WORKING):
            self._give_turns()
        fleet = self.fleet_mission
        free = member.ready and member.ranks_below(Rank.EXPLORING) and not member.plugged_in
        if fleet and free and fleet.wants(robot) and not fleet.paused:
            if member.mission:
                self.end(member.mission, _TAKEN)
            self._enlist([robot], fleet)
            self._check(fleet)
        return member.order

    @property
    def paused(self) -> set[str]:
        return self._crew.paused

    def after_edit(self, *landmarks: Landmark) -> None:
        """Catch up after these landmarks were taken out of the map, or put in."""
        self.planner.refresh()
        for landmark in landmarks:
            self.watch.forget(landmark)

    def take_new_orders(self) -> list[str]:
        """Return the robots that were given an order since the last call."""
        return self._crew.take_ordered()

    def take_reassigned(self) -> bool:
        """The released form of `take_new_orders`."""
        return bool(self.take_new_orders())

    def preempt(self, robot: str, mission: Mission, cause: Outcome = _TAKEN) -> None:
        """Give a robot other work. It later returns to an exploration, and any other mission loses it."""
        if self.members[robot].mission is self.fleet_mission:
            self.members[robot].release()
        else:
            self._leave(robot, cause)
        self._assign(robot, mission)

    def start_fleet(self, mission: Mission) -> None:
        """Give a mission to its robots, also to any that joins later and that nobody has stopped.

        It takes them from all other work but errands for any robot, which they finish first.
        """
        taken = [one.mission for robot, one in self.members.items() if mission.wants(robot)]
        for other in [self.fleet_mission, *taken]:
            if other and (other is self.fleet_mission or not other.any_robot):
                self.end(other, Outcome(Code.PREEMPTED, "a newer goal took the robots"))
        self.fleet_mission, mission.any_robot, mission.rank = mission, True, Rank.EXPLORING
        mission.stops.update((robot, member.stop) for robot, member in self.members.items())
        free = [robot for robot in self.ready() if mission.wants(robot) and not self.members[robot].mission]
        self._enlist([robot for robot in free if not self.members[robot].plugged_in], mission)

    def start(self, robot: str, mission: Mission) -> None:
        robot = self.only_robot(robot)
        lent = self.fleet_mission and self.fleet_mission.paused
        (self._leave if lent else self._dismiss)(robot, Outcome(Code.PREEMPTED, f"a newer goal took {robot}"))
        self._assign(robot, mission)

    def submit(self, mission: Assignment, robot: str) -> None:
        """Give a mission to the named robot or, with no name, queue it for the best free one."""
        if robot.strip("/") or (len(self.members) == 1 and not self.ready()):  # which then tells its fault
            self.start(robot, mission)
        else:
            self.turns.add(mission)
            self._give_turns()

    def end(self, mission: Mission, outcome: Outcome) -> None:
        """Finish a mission and stop its robots."""
        mission.outcome = mission.outcome or outcome
        if mission is self.fleet_mission:
            self.fleet_mission = None
            if mission.outcome.code is not Code.SHUT_DOWN:
                self.cartographer.catch_up()  # so that what was learnt serves at once
        for member in self.members.values():
            if member.mission is mission and mission.outcome.ok and mission.any_robot:
                member.parked_at_stop = member.stop
        if self.fleet_mission and mission.outcome.code is Code.CANCELED:
            self.fleet_mission.dismissed.update(
                one for one, its in self.members.items() if its.mission is mission
            )
        self._crew.let_go(mission)

    def end_all(self, outcome: Outcome) -> None:
        for mission in [
            *self.turns.waiting,
            self.fleet_mission,
            *(one.mission for one in self.members.values()),
        ]:
            if mission:
                self.end(mission, outcome)
        for member in self.members.values():
            member.parked_at_stop = None
            if member.order and member.order.task.kind is TaskKind.MAKE_WAY:
                self._crew.stop(member)

    def stop_all(self, outcome: Outcome) -> None:
        """End all work, also the goals that were sent to the robots' own controllers."""
        self.end_all(outcome)
        for member in self.members.values():
            self._crew.stop(member, also_own_goal=True)

    def pause_fleet(self, paused: bool) -> None:
        """Pause or resume the fleet's mission. Its robots are free meanwhile, and rejoin as they report."""
        if not self.fleet_mission:
            raise RequestError(Code.INVALID_REQUEST, "no exploration is under way")
        if paused:
            self.fleet_mission.suspension.add(Reason.PAUSED)
            self._crew.let_go(self.fleet_mission)
        else:
            self.fleet_mission.suspension.lift(Reason.PAUSED)

    def pause(self, robot: str, paused: bool) -> None:
        """A paused robot keeps its mission, and later begins its present task afresh."""
        member = self.members.get(robot)
        if paused and member and not member.paused and member.mission and not member.mission.pausable:
            self.end(member.mission, Outcome(Code.CANCELED, f"{robot} was paused"))
        (self._crew.suspend if paused else self._crew.resume)(robot, Reason.PAUSED)

    def drop(self, robot: str, cause: Outcome | None = None, patiently: bool = False) -> None:
        """Forget a silent robot. With `patiently`, the fleet's mission waits for it to return."""
        if patiently and self.members[robot].mission is self.fleet_mission:
            self.members[robot].release()
        self._leave(robot, cause or Outcome(Code.ROBOT_SILENT, f"{robot} stopped reporting"))
        self._crew.remove(robot)
        self._traffic.forget(robot)
        self._learning.forget(robot)

    def _conclude(self, robot: str, order: Order, outcome: Outcome) -> None:
        member = self.members[robot]
        member.order = None
        if outcome.code in _DISMISSING and member.mission:
            self._dismiss(robot, outcome)
        elif member.shelved and member.paused:
            pass  # this was the stop that paused it
        elif not member.ready and not outcome.ok:
            self._leave(robot, outcome)
        elif member.shelved and outcome.ok:
            self._crew.resume(robot, Reason.TRAFFIC)
        elif is_setback(outcome) and self._another_may_try(robot):
            self._leave(robot, outcome)
        elif outcome.code is Code.SERVER_SILENT and member.plan and member.mission is self.fleet_mission:
            self._crew.repeat(member, order)  # the task itself has not failed
        else:
            member.drop_shelved()
            self._continue(robot, outcome)

    def _check(self, mission: Mission | None) -> None:
        if mission:
            mission.check()
            if mission.outcome:
                self.end(mission, mission.outcome)
            elif mission.resting:
                self._crew.halt(mission)
            elif mission.take_new_stage():
                self._crew.halt(mission)
                self._enlist(
                    [robot for robot, one in self.members.items() if one.mission is mission], mission
                )

    def _give_turns(self) -> None:
        """Hand out waiting missions. An exploration by the whole fleet lends robots if none is free."""
        able = [robot for robot in self.available(Rank.WORKING) if not self.members[robot].plugged_in]
        free = [robot for robot in able if self.members[robot].ranks_below(Rank.EXPLORING)]
        for mission, robot in self.turns.matches(free, [robot for robot in able if robot not in free]):
            self.preempt(robot, mission)

    def _assign(self, robot: str, mission: Mission) -> None:
        if isinstance(mission, Assignment):
            mission.robot = robot
        self._crew.stop(self.members[robot])  # the mission may end, or be paused, before it gives a task
        self._enlist([robot], mission)
        if mission.outcome:
            self.end(mission, mission.outcome)

    def analyse_now(self, analysis: Callable[[SiteMap], T]) -> Future[T]:
        return analyse_now(self.site, analysis)

    def _admit(self, robot: str, report: Report) -> Member:
        """Add a new robot. One that does not number its stops shows a stop only in its last outcome."""
        stopped = not report.stop and report.outcome and report.outcome.code in _DISMISSING
        if self.fleet_mission and stopped:
            self.fleet_mission.dismissed.add(robot)
        return self._crew.admit(robot)

    def _enlist(self, robots: list[str], mission: Mission) -> None:
        """All join before any gets a task, since tasks are shared out among those on the mission."""
        for robot in robots:
            member = self.members[robot]
            member.mission, member.plan, mission.stops[robot] = mission, mission.plan(robot), member.stop
            member.parked_at_stop = None
        for robot in robots:
            self._continue(robot, None)

    def _continue(self, robot: str, outcome: Outcome | None) -> None:
        member = self.members[robot]
        if member.plan and (mission := member.mission):
            try:
                self._crew.give(robot, member.plan.send(outcome) if outcome else next(member.plan))
            except StopIteration:
                member.plan = None
            except Exception as error:
                _log.exception("a mission failed")
                self.end(mission, Outcome(Code.INTERNAL_ERROR, described(error)))

    def _dismiss(self, robot: str, cause: Outcome) -> None:
        if self.fleet_mission:
            self.fleet_mission.dismissed.add(robot)
        self._leave(robot, cause)

    def _leave(self, robot: str, cause: Outcome) -> None:
        mission = self.members[robot].mission
        self.members[robot].release()
        if (
            isinstance(mission, Assignment)
            and mission.transferable
            and cause.code not in _DISMISSING
            and self._others_ready(robot)
        ):
            self.turns.put_back(mission, cause)
        elif mission and not any(self._serves(other, mission) for other in self.members.keys() - {robot}):
            self.end(mission, cause)

    def _another_may_try(self, robot: str) -> bool:
        """Whether a second robot may try a failed mission. No third does, since the goal may be at fault."""
        mission = self.members[robot].mission
        untried = isinstance(mission, Assignment) and mission.transferable and not mission.setback
        return untried and self._others_ready(robot)
