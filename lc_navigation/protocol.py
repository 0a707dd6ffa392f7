"""What a robot and the server tell each other, with ROS or without."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from lc_navigation.outcomes import Outcome
from lc_sensing.landmarks import Landmark

View = tuple[Landmark, ...]  # ascending
ANYWHERE: Landmark = 0  # as the origin of an edge to avoid


class Observation(NamedTuple):
    view: View
    bumped: bool = False
    times: int = 1


class Visit(NamedTuple):
    """The robot came to a landmark, and heard these others from there."""

    landmark: Landmark
    heard: View


class Leg(NamedTuple):
    """One attempt to get from one landmark to the next."""

    origin: Landmark
    target: Landmark
    driven: bool


class Hearing(IntEnum):
    """The kinds of hearing in `landmark_complex_msgs/Report`, which describes each."""

    ALL_ROUND = 0
    NARROW = 1
    RADIO = 2


class Report(NamedTuple):
    """A robot's news since its last report. `outcome` is None while order `task` runs."""

    heard: View
    observations: Sequence[Observation] = ()
    visits: Sequence[Visit] = ()
    legs: Sequence[Leg] = ()
    task: int = 0
    outcome: Outcome | None = None
    ready: bool = True
    hearing: Hearing = Hearing.ALL_ROUND


class Envelope(NamedTuple):
    """The fields of `landmark_complex_msgs/Report` that say who sent which batch."""

    robot: str
    session: int
    batch: int
    oldest: int


class TaskKind(IntEnum):
    """The kinds of `landmark_complex_msgs/Order`, which describes each."""

    STOP = 0
    RANDOM_WALK = 1
    NAVIGATE = 2
    VISIT = 3
    PAPER_NAVIGATE = 4
    HOP = 5


class Task(NamedTuple):
    kind: TaskKind
    landmark: Landmark = 0
    amount: int = 0


class Order(NamedTuple):
    """A task with a number, so that repeating the order does not repeat the task."""

    number: int
    task: Task


class RouteRequest(NamedTuple):
    goal: Landmark
    start: View
    avoid: tuple[tuple[Landmark, Landmark], ...] = ()  # directed edges; repeats weigh more
    by_hops: bool = False


class Route(NamedTuple):
    """The best path or its first part, and the costs to go from the landmarks around its start."""

    path: Sequence[Landmark]
    costs: Mapping[Landmark, float]
