"""What the server tells a robot."""

from enum import IntEnum
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_navigation.protocol.barriers import Barriers
from lc_navigation.protocol.local_maps import LocalMap
from lc_navigation.protocol.outcomes import Code, RequestError
from lc_navigation.protocol.reports import Dynamics

MOST_WAYPOINTS = 1000  # waypoints in one errand, which bounds the size of its goal and result
MOST_OBSTACLES = 32  # in a reply, which keeps it small; older ones are in the next chart anyway
_LARGEST_TOLERANCE = 100.0  # most metres of tolerance that a goal may ask for; more than any beacon's range


class TaskKind(IntEnum):
    """What a task asks of a robot. `landmark_complex_msgs/Order` describes every kind.

    A policy mostly needs three. `RANDOM_WALK` drives `amount` random arcs. `NAVIGATE` goes to `landmark`.
    `VISIT` goes there and then looks around for `amount` ticks. By real radio, `LEARN_PLACES` drives for
    `amount` ticks where the floor around `landmark` is least known.
    """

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
    DOCK = 11


class Task(NamedTuple):
    """One thing for a robot to do. Its kind decides what `landmark` and `amount` mean."""

    kind: TaskKind  # what to do
    landmark: Landmark = 0  # where to do it; 0 if the kind needs no place
    amount: int = 0  # for how long, in the kind's own unit
    tolerance: float = 0.0  # metres; 0 means as near as the robot can get
    spot: LocalMap | None = None  # the goal, if that is not the landmark itself


def trip_to(landmark: Landmark, spot: LocalMap | None, tolerance: float, until_heard: bool) -> Task:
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


class Obstacle(NamedTuple):
    """Something that robots have touched, and that the atlas lacks."""

    place: complex
    weight: float  # in contacts; it fades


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
    barriers: Barriers | None = None  # sent only while the robot's copy is out of date
    obstacles: tuple[Obstacle, ...] = ()  # in the atlas of this reply
    dynamics: Dynamics | None = None  # of the robot's earlier runs; sent until it reports its own
