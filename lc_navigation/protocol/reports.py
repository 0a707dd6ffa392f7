"""What a robot tells the server."""

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from lc_core.landmarks import Landmark
from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol.local_maps import LocalMap
from lc_navigation.protocol.outcomes import Outcome
from lc_sensing.percept import Levels

View = tuple[Landmark, ...]  # the landmarks that are heard at one moment, in ascending order
MOST_KEYFRAMES = 64  # keyframes in the recording of a spot, which keeps that one report small
MOST_WAY_POINTS = 16  # points in a report of the way ahead, which is enough to draw it


class Observation(NamedTuple):
    """A set of landmarks heard together, whether the robot bumped, and how often this occurred."""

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


class Keyframe(NamedTuple):
    """A short piece of a drive, and all that was heard on it.

    A robot's keyframes have consecutive numbers for as long as it knows of no gap between them.
    """

    number: int
    steps: Sequence[MotionStep]
    levels: Levels

    @property
    def strides(self) -> Sequence[MotionStep]:
        """The released name of `steps`."""
        return self.steps


class Belief(NamedTuple):
    """Where a robot thinks it is, in the atlas's metres and radians."""

    x: float
    y: float
    heading: float
    doubt: float  # metres; the root of the mean squared error that it expects

    @property
    def place(self) -> complex:
        return complex(self.x, self.y)


class Touch(NamedTuple):
    """A contact with something that an atlas lacks."""

    atlas: int  # its version
    place: complex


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
    """What a robot has learnt of a spot: a local map or, with levels, a drive that began there."""

    local_map: LocalMap | None = None
    drive: Sequence[Keyframe] = ()


class Dynamics(NamedTuple):
    """What a robot finds out about its base by itself. The server keeps it for the robot's next run."""

    lag: float  # seconds by which the base follows its commands
    gyro_bias: float  # rad/s; 0 without a gyro


class Power(NamedTuple):
    """A robot's battery and dock."""

    charge: float | None  # from 0 to 1; None if its base does not tell
    runtime: float  # seconds of driving on a full battery
    speed: float  # its top speed in m/s
    docked: bool = False  # or plugged in, if it cannot dock
    can_dock: bool = False


class Report(NamedTuple):
    """A robot's state, and what it has gathered since its last report.

    `outcome` is None while the order numbered `task` runs.
    """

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
    atlas: int = 0  # the version of the atlas that `belief` is in
    stop: int = 0  # changes whenever the robot is stopped, or given a goal, at the robot itself
    stop_cause: Outcome | None = None  # of that stop, until the robot takes another order
    driven: Driven = Driven.FOR_THE_SERVER
    fault: Outcome | None = None  # why it is not ready
    progress: Progress = Progress()
    barriers: int = 0  # the version that it has
    bearings: Bearings | None = None  # with the outcome of the task that took them
    touches: Sequence[Touch] = ()
    dynamics: Dynamics | None = None  # once the robot has measured them
    power: Power | None = None
    presses: int = 0  # of its button, since its controller started

    @property
    def news(self) -> dict[str, Sequence[Any]]:
        """The fields that add to the map, called news. Each item must be counted exactly once."""
        return {
            name: getattr(self, name) for name in ("observations", "visits", "legs", "keyframes", "touches")
        }

    def without(self, unwanted: set[Landmark]) -> "Report":
        """Take landmarks out of the report. What remains of a view was still heard together."""

        def kept(view: View) -> View:
            return tuple(one for one in view if one not in unwanted)

        return self._replace(
            heard=kept(self.heard),
            observations=[one._replace(view=kept(one.view)) for one in self.observations],
            visits=[
                one._replace(heard=kept(one.heard)) for one in self.visits if one.landmark not in unwanted
            ],
            legs=[leg for leg in self.legs if unwanted.isdisjoint(leg[:2])],
            keyframes=[
                one._replace(
                    levels={landmark: one.levels[landmark] for landmark in one.levels.keys() - unwanted}
                )
                for one in self.keyframes
            ],
        )


class Envelope(NamedTuple):
    """The fields of `landmark_complex_msgs/Report` that say who sent which batch."""

    robot: str
    session: int
    batch: int
    oldest: int
    sent: int = 0  # milliseconds on the robot's steady clock
