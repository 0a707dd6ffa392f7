"""The one way in which work is interrupted, and goes on.

Work has a rank, and loses its robot to work of a higher one. A robot, a mission and the fleet's unattended
work can each be suspended for several reasons at once. They go on when the last reason is lifted, and a task
that was under way is then begun afresh.
"""

from dataclasses import dataclass, field
from enum import Enum, IntEnum

from lc_navigation.protocol import Task


class Rank(IntEnum):
    """Which work gets a robot. A goal that names the robot takes it from any of these."""

    RESTING = 0  # an idle robot's way to its dock or home
    EXPLORING = 1
    WORKING = 2  # errands and jobs
    CHARGING = 3


class Reason(str, Enum):
    """Why something is suspended."""

    PAUSED = "paused"  # by a person
    STOPPED = "stopped"  # by a stop or a hold
    OUTAGE = "outage"  # that was too long to go on unasked
    TRAFFIC = "traffic"  # it lets another robot pass
    FINISHING = "finishing"  # its robots are done, and the server is not


@dataclass
class Suspension:
    """The reasons for which something stands still. It is false when there is none."""

    reasons: set[Reason] = field(default_factory=set)
    task: Task | None = None  # a robot's own task, which it has put aside

    def __bool__(self) -> bool:
        return bool(self.reasons)

    def __contains__(self, reason: Reason) -> bool:
        return reason in self.reasons

    def add(self, reason: Reason) -> None:
        self.reasons.add(reason)

    def lift(self, *reasons: Reason) -> bool:
        """Lift these reasons, or all. Returns whether there was any of them."""
        lifted = self.reasons.intersection(reasons or self.reasons)
        self.reasons -= lifted
        return bool(lifted)
