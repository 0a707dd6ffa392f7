"""What a robot and the server tell each other, with ROS or without."""

import math
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from lc_navigation.barriers import Barriers
from lc_navigation.outcomes import Code, Outcome, RequestError
from lc_navigation.sketch import Sketch
from lc_sensing.landmarks import Landmark
from lc_sensing.percept import Levels

View = tuple[Landmark, ...]  # ascending
ANYWHERE: Landmark = 0  # as the origin of an edge to avoid
_LARGEST_TOLERANCE = 100.0  # metres; more than any beacon's range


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


class Stride(NamedTuple):
    """What the wheels were told in one tick: metres forward and radians to the left.

    An advance that ended in contact is left out, since the robot did not make it.
    """

    advance: float
    turn: float
    bumped: bool = False
    cliff: bool = False  # whether that contact was with a drop in the floor


class Keyframe(NamedTuple):
    """A short piece of a drive, and all that was heard on it.

    A robot's keyframes have consecutive numbers for as long as it knows of no gap between them.
    """

    number: int
    strides: Sequence[Stride]
    levels: Levels


class Belief(NamedTuple):
    """Where a robot thinks it is, in the atlas's metres and radians."""

    x: float
    y: float
    heading: float
    doubt: float  # metres; the root of the mean squared error that it expects


class Hearing(IntEnum):
    """The kinds of hearing in `landmark_complex_msgs/Report`, which describes each."""

    ALL_ROUND = 0
    NARROW = 1
    RADIO = 2
    RADIO_PLACES = 3

    @property
    def through_walls(self) -> bool:
        return self >= Hearing.RADIO

    @property
    def knows_places(self) -> bool:
        return self is Hearing.RADIO_PLACES


class Driven(IntEnum):
    """Who drives a robot, as in `landmark_complex_msgs/Report`."""

    FOR_THE_SERVER = 0
    OWN_GOAL = 1
    BY_HAND = 2


class Progress(NamedTuple):
    """How far a robot believes it is from its goal."""

    distance: float = math.inf  # metres still to drive
    doubt: float = math.inf  # metres by which it expects that to be wrong
    seconds: float = math.inf
    way: tuple[complex, ...] = ()  # in the atlas of its belief


class Bearings(NamedTuple):
    """What a robot has learnt of a spot: a sketch or, with levels, a drive that began there."""

    sketch: Sketch | None = None
    drive: Sequence[Keyframe] = ()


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
    keyframes: Sequence[Keyframe] = ()
    belief: Belief | None = None
    atlas: int = 0  # the version of the one that `belief` is in
    stop: int = 0  # changes whenever the robot is stopped, or given a goal, at the robot itself
    stop_cause: Outcome | None = None  # of that stop, until the robot takes another order
    driven: Driven = Driven.FOR_THE_SERVER
    fault: Outcome | None = None  # why it is not ready
    progress: Progress = Progress()
    barriers: int = 0  # the version that it has
    bearings: Bearings | None = None  # with the outcome of the task that took them

    @property
    def news(self) -> dict[str, Sequence[Any]]:
        """The fields that add to the map, and so must be counted exactly once."""
        return {name: getattr(self, name) for name in ("observations", "visits", "legs", "keyframes")}


class Envelope(NamedTuple):
    """The fields of `landmark_complex_msgs/Report` that say who sent which batch."""

    robot: str
    session: int
    batch: int
    oldest: int
    sent: int = 0  # milliseconds on the robot's steady clock


class TaskKind(IntEnum):
    """The kinds of `landmark_complex_msgs/Order`, which describes each."""

    STOP = 0
    RANDOM_WALK = 1
    NAVIGATE = 2
    VISIT = 3
    PAPER_NAVIGATE = 4
    HOP = 5
    LEARN_PLACES = 6
    UNTIL_HEARD = 7
    WAIT = 8
    TAKE_BEARINGS = 9
    MAKE_WAY = 10


class Task(NamedTuple):
    kind: TaskKind
    landmark: Landmark = 0
    amount: int = 0
    tolerance: float = 0.0  # metres; 0 means as near as the robot can get
    spot: Sketch | None = None  # the goal, if that is not the landmark itself


def trip_to(landmark: Landmark, spot: Sketch | None, tolerance: float, until_heard: bool) -> Task:
    kind = TaskKind.UNTIL_HEARD if until_heard and not spot else TaskKind.NAVIGATE
    return Task(kind, landmark, tolerance=tolerance, spot=spot)


def check_tolerance(tolerance: float) -> None:
    if not 0 <= tolerance <= _LARGEST_TOLERANCE:
        raise RequestError(
            Code.INVALID_REQUEST, f"tolerance must be from 0 to {_LARGEST_TOLERANCE:g} m, not {tolerance:g}"
        )


class Order(NamedTuple):
    """A task with a number, so that repeating the order does not repeat the task."""

    number: int
    task: Task
    stop: int = 0  # the robot's last stop before the goal was given; a later one makes the order void


class Reply(NamedTuple):
    """All that the server tells one robot: the fields of `landmark_complex_msgs/Order`."""

    session: int
    order: Order | None = None
    acknowledged: int = 0
    hold: bool = False
    atlas: int = 0
    stop_saved: int = 0
    echo: int = 0
    serial: int = 0
    refusal: str = ""
    barriers: Barriers | None = None  # only while the robot has others


class RouteRequest(NamedTuple):
    goal: Landmark
    start: View
    avoid: tuple[tuple[Landmark, Landmark], ...] = ()  # directed edges; repeats weigh more
    by_hops: bool = False


class Route(NamedTuple):
    """The best path or its first part, and the costs to go from the landmarks around its start."""

    path: Sequence[Landmark]
    costs: Mapping[Landmark, float]
    length: float = math.inf  # of the whole path, roughly, in ranges of a robot's hearing
