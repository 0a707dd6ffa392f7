"""Work that the server hands out, one task at a time."""

from collections.abc import Generator

from lc_navigation.outcomes import Outcome
from lc_navigation.protocol import Task

# Yields one robot's tasks, and is sent the outcome of each.
Plan = Generator[Task, Outcome, None]


class Mission:
    """Work for one robot or for all. It is over once `outcome` is set."""

    phase = ""
    resting = False  # whether its robots are to stand while the server finishes it

    def __init__(self) -> None:
        self.outcome: Outcome | None = None
        self.dismissed: set[str] = set()
        self.stops: dict[str, int] = {}  # each robot's last stop before the goal was given

    def stopped_since(self, robot: str, stop: int) -> bool:
        """Whether a robot's last stop may have come after the goal. 0 is that of one never stopped."""
        return stop not in (0, self.stops.get(robot))

    def plan(self, robot: str) -> Plan:
        raise NotImplementedError

    def check(self) -> None:
        """Set `outcome` if it is time. Called after each report of a robot on this mission."""


class Trip(Mission):
    """One task for one robot."""

    def __init__(self, task: Task) -> None:
        super().__init__()
        self._task = task

    def plan(self, robot: str) -> Plan:
        self.outcome = yield self._task
