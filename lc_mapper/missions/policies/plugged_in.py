"""Running a user's own exploration policy."""

from collections.abc import Callable, Generator
from operator import index
from typing import Any

from lc_core.landmarks import LARGEST_LANDMARK, Landmark
from lc_mapper.missions.context import MappingContext
from lc_mapper.missions.mission import Plan
from lc_mapper.missions.policies.exploration import Exploration, ExplorationSettings
from lc_navigation.protocol import RequestError, RouteRequest, Task, TaskKind, View, check_tolerance

# Tasks in a row that add no observation, after which a policy counts as stuck. It would never end otherwise.
_MOST_IDLE_TASKS = 1000
_LARGEST_AMOUNT = 2**32 - 1  # in a task's own unit; an order has 32 bits for it


class Fleet:
    """All that an exploration policy may know: what the robots hear, and the map so far.

    A policy is a generator function `policy(fleet, robot)`, which is called once for each robot. It yields
    the robot's tasks, and gets the `Outcome` of each back. The exploration ends when it has returned for
    every robot. Landmarks are numbers here, and nobody knows a position.
    """

    def __init__(self, coordinator: MappingContext, exploration: Exploration) -> None:
        self._coordinator, self._exploration = coordinator, exploration
        self._notes: dict[Any, Any] = {}

    @property
    def notes(self) -> dict[Any, Any]:
        """A dictionary that is empty at first, in which the policy keeps what all its robots share."""
        return self._notes

    @property
    def landmarks(self) -> dict[Landmark, int]:
        """Each landmark of the map, with the number of observations in which it was heard."""
        return dict(self._coordinator.site.complex.landmarks)

    @property
    def edges(self) -> dict[tuple[Landmark, Landmark], int]:
        """Each pair of landmarks that was heard together, the lower first, with how often that was."""
        return dict(self._coordinator.site.complex.edges)

    @property
    def growth(self) -> float:
        """The share of the map's triangles that were found lately. It is 1 at first, and falls toward 0."""
        return self._exploration.growth

    def heard(self, robot: str) -> View:
        """The landmarks that a robot hears now."""
        return self._coordinator.members[robot].heard

    def route(self, robot: str, goal: Landmark) -> list[Landmark]:
        """The landmarks on a robot's best way to a goal. The list is empty if the map has no way."""
        try:
            return list(self._coordinator.planner.route(RouteRequest(goal, self.heard(robot))).path)
        except RequestError:
            return []


Policy = Callable[[Fleet, str], Plan]


class PluggedInPolicy(Exploration):
    """A user's policy as a mission. If the policy raises an error, the coordinator ends the mission."""

    phase = "exploring"

    def __init__(
        self, policy: Policy, coordinator: MappingContext, settings: ExplorationSettings, limit: int = 0
    ) -> None:
        super().__init__(coordinator, settings, limit)
        self._policy, self._fleet = policy, Fleet(coordinator, self)
        self._done = set[str]()

    def plan(self, robot: str) -> Plan:
        self._done.discard(robot)
        tasks, outcome, idle = self._policy(self._fleet, robot), None, 0
        if not isinstance(tasks, Generator):
            raise TypeError("a policy must be a generator function, which yields tasks")
        while idle < _MOST_IDLE_TASKS:
            try:
                task = tasks.send(outcome) if outcome else next(tasks)
            except StopIteration:
                self._done.add(robot)
                return
            before = self.observations
            outcome = yield _checked(task)
            idle = 0 if self.observations > before else idle + 1
        raise RuntimeError(f"the policy's last {idle} tasks added no observation")

    def check(self) -> None:
        super().check()
        if self._done and self._done >= self._coordinator.team(self).keys():
            self._finish("the policy has no more tasks")


def _checked(task: Task) -> Task:
    """Give the task in plain numbers. One that no order can carry must fail here, not where it is sent."""
    if not isinstance(task, Task):
        raise TypeError(f"a policy must yield a Task, not {task!r}")
    landmark, amount = index(task.landmark), index(task.amount)
    if not (0 <= landmark <= LARGEST_LANDMARK and 0 <= amount <= _LARGEST_AMOUNT):
        raise ValueError(f"the landmark or the amount is out of range in {task!r}")
    check_tolerance(task.tolerance)
    return Task(TaskKind(task.kind), landmark, amount, float(task.tolerance))
