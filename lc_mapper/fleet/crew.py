"""The order that each robot holds, and the task that it has put aside."""

from itertools import count

from lc_mapper.missions.member import Member
from lc_mapper.missions.mission import Mission
from lc_navigation.protocol import Order, Task, TaskKind

_STOP = Task(TaskKind.STOP)  # the task of standing still


class Crew:
    """Gives the robots numbered orders. A task that was put aside is later begun afresh."""

    def __init__(self, first_order: int) -> None:
        self.members: dict[str, Member] = {}
        self.paused: set[str] = set()  # robots, also while they are silent
        self._numbers = count(first_order)
        self._ordered: set[str] = set()

    def take_ordered(self) -> list[str]:
        """Return the robots that were given an order since the last call."""
        ordered, self._ordered = self._ordered, set()
        return sorted(ordered & self.members.keys())

    def give(self, robot: str, task: Task) -> None:
        """Give a robot the next task of its mission. The task waits while the robot is paused."""
        member = self.members[robot]
        if robot in self.paused:
            member.shelved = task
        elif member.mission:
            member.shelved = None
            self._order(member, task, member.mission.stops[robot])

    def repeat(self, member: Member, order: Order) -> None:
        self._order(member, order.task, order.stop)

    def stop(self, member: Member, also_own_goal: bool = False) -> None:
        if also_own_goal:
            self._order(member, _STOP, member.stop)
        elif member.order:
            self._order(member, _STOP, member.order.stop)

    def interpose(self, robot: str, task: Task) -> None:
        """Put a robot's present task aside, and have it do this one first."""
        member = self.members[robot]
        if robot not in self.paused:
            if member.order and member.plan and not member.shelved:
                member.shelved = member.order.task
            self._order(member, task, member.order.stop if member.order else member.stop)

    def go_on(self, robot: str) -> None:
        if task := self.members[robot].shelved:
            self.give(robot, task)

    def pause(self, robot: str, paused: bool) -> None:
        if paused:
            self.interpose(robot, _STOP)
            self.paused.add(robot)
        elif robot in self.paused:
            self.paused.remove(robot)
            self.go_on(robot)

    def halt(self, mission: Mission) -> None:
        """Stop a mission's robots, but keep them on the mission."""
        for member in self.members.values():
            if member.mission is mission and member.plan:
                member.plan.close()
                member.plan = member.shelved = None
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
