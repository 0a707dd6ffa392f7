"""A robot's brain: a percept goes in, a command comes out."""

from collections.abc import Callable, Sequence
from itertools import count
from random import Random

from lc_navigation.brain.behaviours import perform
from lc_navigation.brain.detection import hearing_of
from lc_navigation.brain.localisation import Localisation
from lc_navigation.motion.sources import commanded_step
from lc_navigation.motion.step import MotionStep
from lc_navigation.places.frames import map_frame
from lc_navigation.protocol import (
    Belief,
    Code,
    Driven,
    Keyframe,
    Leg,
    Observation,
    Order,
    Outcome,
    Report,
    Route,
    RouteRequest,
    TaskKind,
    Touch,
    View,
    Visit,
)
from lc_navigation.settings import MotionSettings
from lc_navigation.state.mailboxes import News, RouteMailbox
from lc_navigation.state.memory import Moment
from lc_navigation.state.robot import HALT, Behaviour, Command, Robot, TaskState
from lc_navigation.topological.navigators.plugged_in import Navigation
from lc_sensing.percept import Percept
from lc_sensing.settings import Footprint

# The answer to an order that is older than the robot's last stop.
_STOPPED = Outcome(Code.CANCELED, "the robot was stopped after the goal was given")
PREEMPTED = Outcome(Code.PREEMPTED, "a newer goal took the robot")


class Pilot:
    """Runs one behaviour at a time, and gathers what the server should hear of.

    Each tick its host calls `perceive` and then `decide`. In between or after, at any pace, the
    host carries reports and route requests to the server, and orders and answers back.
    """

    def __init__(
        self,
        motion: MotionSettings,
        footprint: Footprint,
        seed: int | str,
        first_stop: int = 1,
        navigator: Navigation | None = None,
    ) -> None:
        """Stops are numbered from `first_stop`, which must differ from one run of a robot to the next."""
        self.robot = Robot(motion, footprint, Random(seed), navigator=navigator)
        self.motion, self.map = motion, self.robot.map
        self._localisation = Localisation(self.robot)
        self.heard: View = ()
        self._behaviour: Behaviour[Outcome] | None = None
        self._on_end: Callable[[Outcome], None] | None = None
        self._command, self._active = HALT, True
        self._observations: list[Observation] = []
        self._order = 0
        self._order_outcome: Outcome | None = None
        self._stops = count(first_stop)
        self.by_hand = False  # the host sets it while a person drives
        self.last_stop = 0
        self.stop_cause: Outcome | None = None  # why it was stopped; cleared by the next order

    @property
    def busy(self) -> bool:
        return self._behaviour is not None

    @property
    def ticks(self) -> int:
        """The number of percepts so far."""
        return self.robot.memory.ticks

    @property
    def task(self) -> TaskState:
        """The state of the running behaviour, or else of the last one."""
        return self.robot.task

    @property
    def belief(self) -> Belief | None:
        return self.robot.belief

    @property
    def pose(self) -> Belief | None:
        """The belief in the map's frame."""
        belief, atlas = self.belief, self.map.atlas
        return map_frame(atlas).of_belief(belief) if belief and atlas else None

    @property
    def knows_places(self) -> bool:
        return self.robot.hearing is not None and self.robot.hearing.code.knows_places

    @property
    def under_orders(self) -> bool:
        return self._on_end == self._order_ended

    @property
    def order_state(self) -> tuple[int, Outcome | None]:
        """The number of the last order taken, and its outcome once it has one."""
        return self._order, self._order_outcome

    def perceive(self, percept: Percept, stride: MotionStep | None = None) -> None:
        """Take in the result of the last command (Algorithm 2, the robot's half).

        `stride` is how the robot moved, if that may differ from the command.
        """
        robot = self.robot
        advance, turn = stride[:2] if stride and self.by_hand else self._command
        moved, time = advance > 0 and not percept.bumped, robot.last_step.time + self.motion.tick
        if stride is None:
            stride = commanded_step(
                advance if moved else 0.0, turn, percept.bumped and advance > 0, time=time
            )
        elif not stride.time:  # from a program that was written before steps had stamps
            stride = commanded_step(*stride[:4], time)
        robot.percept, robot.last_step = percept, self._localisation.corrected(stride)
        hearing = hearing_of(robot)
        robot.memory.add(Moment(moved, turn, percept.sides, percept.near))
        robot.reckoning.move(robot.last_step.advance, robot.last_step.turn)
        hearing.notice(robot.last_step, percept)
        if self.knows_places:
            self._localisation.add(stride, percept.levels)
        if robot.trail:
            heard = robot.memory.heard()
            robot.trail = () if self.by_hand else tuple(one for one in robot.trail if one in heard)
        if moved:
            robot.at = 0
        view = hearing.view(percept)
        # A parked robot would otherwise drown the counts in one view.
        if self._active or any(robot.last_step[:2]) or (view != self.heard and hearing.steady):
            self._observations.append(Observation(view, percept.bumped))
        self.heard = view

    def decide(self) -> Command:
        self._command, self._active = HALT, self.busy and not self.robot.task.resting
        if self.knows_places:
            self._localisation.follow_atlas()
        if self._behaviour:
            try:
                self._command = next(self._behaviour)
            except StopIteration as end:
                self.stop(end.value)
        advance, turn = self._command
        return Command(advance, self._localisation.turn_for(advance, turn)) if advance or turn else HALT

    def start(self, behaviour: Behaviour[Outcome], on_end: Callable[[Outcome], None]) -> None:
        """Begin a behaviour in place of any other. `on_end` is called exactly once."""
        self.stop(PREEMPTED)
        self._behaviour, self._on_end = behaviour, on_end
        self.robot.task = TaskState()

    def begin(self, behave: Callable[[Robot], Behaviour[Outcome]], on_end: Callable[[Outcome], None]) -> None:
        """As `start`, for a host, which has no robot to make a behaviour with."""
        self.start(behave(self.robot), on_end)

    def stop(self, outcome: Outcome) -> None:
        on_end, self._on_end, self._behaviour = self._on_end, None, None
        self.robot.routes = RouteMailbox()
        if on_end:
            on_end(outcome)

    def interrupt(self, cause: Outcome) -> None:
        """Stop, and refuse from now on every order whose goal was given before this moment."""
        self.last_stop, self.stop_cause = next(self._stops), cause
        self.stop(cause)

    def forget_place(self) -> None:
        """Forget where the robot is, because it has been carried."""
        self.robot.at, self.robot.trail = 0, ()
        self._localisation.forget()
        hearing_of(self.robot).forget_place()

    def restart_at(self, place: complex, heading: float, variances: tuple[float, float]) -> None:
        """Believe a pose in the localiser's atlas that someone has given."""
        if localiser := self.robot.localiser:
            localiser.restart_at(place, heading, variances)
            hearing_of(self.robot).forget_place()

    def cliffs_around(self) -> list[complex]:
        """The map's drops in the floor, in metres ahead of the robot plus i times metres to its left."""
        return hearing_of(self.robot).cliffs_around()

    def drop_bearings(self) -> None:
        """Stop reporting the last task's bearings, because the server has them."""
        self.robot.task.bearings = None

    def obey(self, order: Order) -> None:
        if order.number == self._order:
            return
        if order.stop != self.last_stop:
            if not self.under_orders:
                self._order, self._order_outcome = order.number, self.stop_cause or _STOPPED
            return
        self.start(perform(self.robot, order.task), self._order_ended)
        self._order, self._order_outcome, self.stop_cause = order.number, None, None
        if order.task.kind is TaskKind.STOP:
            self.decide()  # at once, not at the next tick

    def report(
        self,
        observations: Sequence[Observation] = (),
        visits: Sequence[Visit] = (),
        legs: Sequence[Leg] = (),
        keyframes: Sequence[Keyframe] = (),
        touches: Sequence[Touch] = (),
    ) -> Report:
        """Build a report of the robot's present state and the given additions to the map."""
        robot = self.robot
        hearing, progress = robot.hearing or hearing_of(robot), robot.task.progress
        own_goal = Driven.OWN_GOAL if self.busy and not self.under_orders else Driven.FOR_THE_SERVER
        return Report(
            self.heard,
            observations,
            visits,
            legs,
            *self.order_state,
            True,
            hearing.code,
            keyframes,
            robot.belief,
            robot.map.atlas.version if robot.map.atlas else 0,
            self.last_stop,
            self.stop_cause,
            Driven.BY_HAND if self.by_hand else own_goal,
            None,
            progress if self.busy or not progress.way else progress._replace(way=()),
            robot.map.barriers.version,
            robot.task.bearings,
            touches,
        )

    def take_report(self) -> Report:
        """Build a report with all that was gathered since the last call."""
        news = self.robot.news
        report = self.report(self._observations, news.visits, news.legs, news.keyframes, news.touches)
        self._observations, self.robot.news = [], News()
        return report

    def take_request(self) -> RouteRequest | None:
        return self.robot.routes.take_request()

    def answer(self, request: RouteRequest, answer: Route | Outcome) -> None:
        """Deliver the server's answer, unless the behaviour that asked has ended."""
        self.robot.routes.deliver(request, answer)

    def _order_ended(self, outcome: Outcome) -> None:
        self._order_outcome = outcome
