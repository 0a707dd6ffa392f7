"""Work that the server hands out, one task at a time."""

from collections.abc import Generator

from lc_core.landmarks import Landmark
from lc_mapper.missions.suspension import Rank, Reason, Suspension
from lc_navigation.protocol import COVERED, Code, Outcome, Task

# Yields one robot's tasks, and is sent the outcome of each.
Plan = Generator[Task, Outcome, None]

SETBACKS = (Code.BLOCKED, Code.LOST)


def is_setback(outcome: Outcome) -> bool:
    """Whether it is a failure that another try, or another robot, may get past."""
    return outcome.code in SETBACKS and not outcome.message.endswith(COVERED.message)


class Mission:
    """Work for one robot or for all. It is over once `outcome` is set."""

    phase = ""
    activity = "going"  # of its robots, as in `landmark_complex_msgs/RobotState`
    goal = ""  # for people: where its robot is going
    rank = Rank.WORKING
    only: frozenset[str] = frozenset()  # the robots of the fleet's mission; empty means all
    any_robot = False  # whether the server, and no person, chooses which robot goes where
    pausable = True  # whether its present task can be begun afresh

    def __init__(self) -> None:
        self.outcome: Outcome | None = None
        self.suspension = Suspension()
        self.dismissed: set[str] = set()
        self.stops: dict[str, int] = {}  # each robot's last stop before the goal was given

    @property
    def paused(self) -> bool:
        """Whether the fleet's mission has let its robots go for now."""
        return Reason.PAUSED in self.suspension

    @property
    def resting(self) -> bool:
        """Whether its robots are to stand while the server finishes it."""
        return Reason.FINISHING in self.suspension

    def wants(self, robot: str) -> bool:
        return robot not in self.dismissed and (not self.only or robot in self.only)

    def stopped_since(self, robot: str, stop: int) -> bool:
        """Whether a robot's last stop may have come after the goal. A robot never stopped has stop 0."""
        return stop not in (0, self.stops.get(robot))

    def plan(self, robot: str) -> Plan:
        raise NotImplementedError

    def check(self) -> None:
        """Set `outcome` if it is time. Called after each report of a robot on this mission."""

    def take_new_stage(self) -> bool:
        """Whether its robots are now to drop their tasks, and be given new plans. It says so only once."""
        return False


class Trip(Mission):
    """One task for one robot."""

    def __init__(self, task: Task) -> None:
        super().__init__()
        self._task = task

    def plan(self, robot: str) -> Plan:
        self.outcome = yield self._task


class Assignment(Mission):
    """Work for one robot, which a person may leave to the server to choose."""

    def __init__(self) -> None:
        super().__init__()
        self.robot = ""  # once it has one
        self.begun = False  # whether it is too late for another robot to take over
        self.setback: Outcome | None = None  # of the last robot that had it

    @property
    def transferable(self) -> bool:
        return self.any_robot and not self.begun

    @property
    def start(self) -> Landmark:
        """Where its robot must get to first; 0 if that is not known."""
        return 0
