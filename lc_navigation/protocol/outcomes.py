"""How a task or a request ends."""

from enum import IntEnum
from typing import NamedTuple


class Code(IntEnum):
    """The codes of `landmark_complex_msgs/Outcome`, which describes each. Zero is not one of them."""

    OK = 1
    CANCELED = 2
    PREEMPTED = 3
    INVALID_REQUEST = 4
    EMPTY_MAP = 5
    UNKNOWN_LANDMARK = 6
    UNREACHABLE = 7
    LOST = 8
    BLOCKED = 9
    STALE_DETECTIONS = 10
    UNKNOWN_ROBOT = 11
    ROBOT_SILENT = 12
    SERVER_SILENT = 13
    INTERNAL_ERROR = 14
    HELD = 15
    SHUT_DOWN = 16
    NOT_SAVED = 17
    NO_CONTACT_SOURCE = 18
    JAMMED = 19
    CLIFF = 20
    LIFTED = 21
    BASE_SHARED = 22
    CLOSED = 23
    NOT_CONFIRMED = 24
    LOW_BATTERY = 25
    DOCKING_FAILED = 26
    UNKNOWN_JOB = 27


class Outcome(NamedTuple):
    """How a task or request ended: a code for programs and a message for people."""

    code: Code  # what happened, for programs
    message: str  # what happened, for people

    @property
    def ok(self) -> bool:
        """Whether it succeeded."""
        return self.code is Code.OK


# These are about one waypoint. Any other failure is the robot's, and would only repeat.
MISSES = (Code.BLOCKED, Code.LOST, Code.UNREACHABLE, Code.CLOSED, Code.UNKNOWN_LANDMARK)
CANCELED = Outcome(Code.CANCELED, "the goal was cancelled")  # how a goal ends that its client cancels
# How a trip ends that has come as near as any could, so that a further try is of no use.
COVERED = Outcome(Code.BLOCKED, "something covers the goal, and the robot stands beside it")


class RequestError(Exception):
    """A request that cannot be met, with the outcome to answer it with."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.outcome = Outcome(code, message)
