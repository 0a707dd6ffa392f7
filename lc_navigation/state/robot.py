"""What a behaviour works with.

A behaviour is a generator. It yields one command a tick and, when resumed, finds the result in
`robot.percept`. It has no clock and does no I/O, so a simulator and a ROS node run it alike.
"""

import math
from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from random import Random
from typing import ClassVar, NamedTuple, Protocol, TypeVar

from lc_core.former_paths import moved_to
from lc_core.landmarks import Landmark
from lc_navigation.motion.dead_reckoning import DeadReckoning
from lc_navigation.motion.step import MotionStep
from lc_navigation.places.frames import carried_over
from lc_navigation.places.localiser import Localiser
from lc_navigation.protocol import Bearings, Belief, Hearing, Leg, Outcome, Progress, Route, RouteRequest
from lc_navigation.settings import MotionSettings
from lc_navigation.state.mailboxes import MapCopy, News, RouteMailbox
from lc_navigation.state.memory import Memory
from lc_sensing.percept import Percept
from lc_sensing.settings import Footprint


class Command(NamedTuple):
    """One tick's motion."""

    advance: float = 0.0  # metres forward
    turn: float = 0.0  # radians to the left


HALT = Command()  # the command to stand still for one tick
# A usual trip's time over the time at a steady speed; turns and contacts add the rest.
_TRIP_TIME_FACTOR = 1.25
# Failed attempts that one drop in the floor counts as, so that routes take that leg only if there is no
# other.
_CLIFF_FAILURES = 20

T = TypeVar("T")
Behaviour = Generator[Command, None, T]


class Guide(Protocol):
    """What moves need of a robot's kind of hearing."""

    code: ClassVar[Hearing]

    def keep_out(self, walk: Behaviour[None]) -> Behaviour[None]: ...


@dataclass
class TaskState:
    """What the running behaviour says of itself. Each task begins with a new one."""

    progress: Progress = field(default_factory=Progress)
    cost_to_go: float = math.inf
    bearings: Bearings | None = None
    resting: bool = False  # whether the task is to stand
    docking: bool = False  # whether the task is to let the base dock
    exploring: bool = False  # whether it may lead beyond the charted floor
    needs_atlas: bool = False  # whether its plan is tied to the localiser's present atlas


@dataclass
class Robot:
    """A robot as its behaviours see it. Only they and the pilot hold one."""

    motion: MotionSettings
    footprint: Footprint
    random: Random
    # The pilot brings these up to date before each decision.
    memory: Memory = field(default_factory=Memory)
    percept: Percept = field(default_factory=lambda: Percept({}))
    last_step: MotionStep = field(default_factory=lambda: MotionStep(0.0, 0.0))  # which led to the percept
    maybe_held: bool = False  # whether the radio has yet to show that the last metre was really driven
    turn_pending: float = 0.0  # radians that a lagging base will yet turn, beyond its measured steps
    reckoning: DeadReckoning = field(default_factory=DeadReckoning)
    localiser: Localiser | None = None  # once it hears levels and has an atlas
    hearing: Guide | None = None
    navigator: "Callable[[Robot, Landmark], Behaviour[Outcome]] | None" = None  # in place of the default
    map: MapCopy = field(default_factory=MapCopy)
    name: str = ""  # under which the server knows it
    # Behaviours write these.
    task: TaskState = field(default_factory=TaskState)
    news: News = field(default_factory=News)
    routes: RouteMailbox = field(default_factory=RouteMailbox)
    at: Landmark = 0  # the landmark that it has hopped to and not left
    trail: tuple[Landmark, ...] = ()  # its last targets, which tell its side of a barrier
    passes: Counter[Landmark] = field(default_factory=Counter)  # how often its surveys passed each

    # Released names.
    atlas, atlas_awaited, barriers = moved_to("map", "atlas", "atlas_awaited", "barriers")
    progress, cost_to_go, bearings, resting = moved_to(
        "task", "progress", "cost_to_go", "bearings", "resting"
    )
    visits, legs, keyframes = moved_to("news", "visits", "legs", "keyframes")
    request, answer = moved_to("routes", "request", "answer")

    @property
    def belief(self) -> Belief | None:
        """Its pose in the newest atlas, which the localiser may not have taken yet."""
        localiser, newest = self.localiser, self.map.atlas
        if not (localiser and newest and (pose := localiser.pose)):
            return None
        return (
            pose.belief if localiser.atlas is newest else carried_over(pose.belief, localiser.atlas, newest)
        )

    def kept_out(self, walk: Behaviour[None]) -> Behaviour[None]:
        """A walk has no route, so the robot's hearing must keep it out of what is closed."""
        return self.hearing.keep_out(walk) if self.hearing else walk

    def ask(self, request: RouteRequest) -> Behaviour[Route | Outcome]:
        """Stand until the server answers."""
        self.routes.request, self.routes.answer = request, None
        while (answer := self.routes.answer) is None:
            yield HALT
        return answer

    def expect(self, distance: float, doubt: float, pace: float = 1.0, way: tuple[complex, ...] = ()) -> None:
        """Record the metres left of a trip and their expected error. `pace` is a share of the top speed."""
        seconds = _TRIP_TIME_FACTOR * distance / (pace * self.motion.max_speed)
        self.task.progress = Progress(distance, doubt, seconds, way)

    def note_leg(self, leg: Leg) -> None:
        """Record an attempt to drive between two landmarks. Call it as soon as the attempt ends."""
        self.news.legs += [leg] * (_CLIFF_FAILURES if self.last_step.cliff and not leg.driven else 1)
