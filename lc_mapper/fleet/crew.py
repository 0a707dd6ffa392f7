"""The order that each robot holds, and the task that it has put aside."""

from itertools import count

from lc_mapper.missions.member import Member
from lc_mapper.missions.mission import Mission
from lc_mapper.missions.suspension import Reason
from lc_navigation.protocol import Order, Task, TaskKind

_STOP = Task(TaskKind.STOP)  # the task of standing still


class Crew:
    """Gives the robots numbered orders. A task that was put aside is later begun afresh."""

    def __init__(self, first_order: int) -> None:
        self.members: dict[str, Member] = {}
        self._absent_paused: set[str] = set()  # robots that are paused, and not reporting
        self._numbers = count(first_order)
        self._ordered: set[str] = set()

    @property
    def paused(self) -> set[str]:
        """The robots that a person has paused, also while they are silent."""
        return self._absent_paused | {robot for robot, member in self.members.items() if member.paused}

    def admit(self, robot: str) -> Member:
        member = self.members[robot] = Member(name=robot)
        if robot in self._absent_paused:
            self._absent_paused.remove(robot)
            member.suspension.add(Reason.PAUSED)
        return member

    def remove(self, robot: str) -> None:
        if self.members.pop(robot).paused:
            self._absent_paused.add(robot)

    def take_ordered(self) -> list[str]:
        """Return the robots that were given an order since the last call."""
        ordered, self._ordered = self._ordered, set()
        return sorted(ordered & self.members.keys())

    def give(self, robot: str, task: Task) -> None:
        """Give a robot the next task of its mission. The task waits while the robot is paused."""
        member = self.members[robot]
        member.suspension.lift(Reason.TRAFFIC)
        if member.suspension:
            member.suspension.task = task
        elif member.mission:
            member.suspension.task = None
            self._order(member, task, member.mission.stops[robot])

    def repeat(self, member: Member, order: Order) -> None:
        self._order(member, order.task, order.stop)

    def stop(self, member: Member, also_own_goal: bool = False) -> None:
        if also_own_goal:
            self._order(member, _STOP, member.stop)
        elif member.order:
            self._order(member, _STOP, member.order.stop)

    def suspend(self, robot: str, reason: Reason, meanwhile: Task = _STOP) -> None:
        """Put a robot's present task aside. A paused robot is given nothing to do meanwhile."""
        if not (member := self.members.get(robot)):
            self._absent_paused.add(robot)
        elif not member.paused:
            if member.order and member.plan and not member.shelved:
                member.suspension.task = member.order.task
            if member.shelved or reason is Reason.PAUSED:
                member.suspension.add(reason)
            self._order(member, meanwhile, member.order.stop if member.order else member.stop)

    def resume(self, robot: str, reason: Reason) -> None:
        member = self.members[robot]
        if member.suspension.lift(reason) and (task := member.shelved):
            self.give(robot, task)

    def halt(self, mission: Mission) -> None:
        """Stop a mission's robots, but keep them on the mission."""
        for member in self.members.values():
            if member.mission is mission and member.plan:
                member.drop_plan()
                self.stop(member)

    def let_go(self, mission: Mission) -> None:
        self.halt(mission)
        for member in self.members.values():
            if member.mission is mission:
                member.release()

    def _order(self, member: Member, task: Task, stop: int) -> None:
        self._ordered.add(member.name)
        member.order = Order(next(self._numbers), task, stop)
        if task.kind not in (TaskKind.STOP, TaskKind.WAIT):
            member.at = None
