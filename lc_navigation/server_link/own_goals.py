"""Goals that people send to a robot's own controller, and not to the server."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_navigation.brain.behaviours import perform, perform_arc
from lc_navigation.brain.pilot import PREEMPTED
from lc_navigation.moves.arcs import Arc
from lc_navigation.protocol import (
    Code,
    LocalMap,
    Outcome,
    RequestError,
    Route,
    Task,
    TaskKind,
    check_tolerance,
    trip_to,
)
from lc_navigation.protocol.orders import MOST_WAYPOINTS
from lc_navigation.protocol.outcomes import MISSES
from lc_navigation.safety.driver import Driver
from lc_navigation.state.robot import HALT, Behaviour, Robot


class Destination(NamedTuple):
    """What the server says of a goal's name."""

    landmark: Landmark  # 0 if the map has no such place
    spot: LocalMap | None
    way: Route | Outcome


LookUp = Callable[[Callable[[Destination], None]], None]  # asks the server, and calls back with its answer


class OwnGoal:
    """Takes the robot from whatever it was doing."""

    def __init__(self, driver: Driver, behave: Callable[[Robot], Behaviour[Outcome]]) -> None:
        self._pilot, self._first_tick = driver.pilot, driver.pilot.ticks
        self.outcome: Outcome | None = None
        driver.interrupt(PREEMPTED)
        self._pilot.begin(behave, self._end)
        self.task = self._pilot.task

    @property
    def ticks(self) -> int:
        return self._pilot.ticks - self._first_tick

    def _end(self, outcome: Outcome) -> None:
        self.outcome = outcome


def drive_one_arc(driver: Driver, arc: Arc) -> OwnGoal:
    arc.check(driver.pilot.motion)
    return OwnGoal(driver, partial(perform_arc, arc=arc))


def walk_at_random(driver: Driver, arcs: int) -> OwnGoal:
    return OwnGoal(driver, partial(perform, task=Task(TaskKind.RANDOM_WALK, amount=arcs)))


def go_by_name(driver: Driver, look_up: LookUp, tolerance: float, until_heard: bool) -> OwnGoal:
    check_tolerance(tolerance)
    return OwnGoal(driver, partial(_trip, look_up=look_up, tolerance=tolerance, until_heard=until_heard))


class Tour:
    """Goals in turn, from the one numbered `first`. As in Nav2, it goes on past one that it cannot reach."""

    def __init__(self, look_ups: Sequence[LookUp], first: int = 0, laps: int = 1) -> None:
        if not 0 <= first < len(look_ups) <= MOST_WAYPOINTS:
            raise RequestError(
                Code.INVALID_REQUEST, f"give from 1 to {MOST_WAYPOINTS} waypoints, and start at one of them"
            )
        self._look_ups, self._laps, self.number = look_ups, laps, first
        self.missed: deque[tuple[int, Outcome]] = deque(maxlen=MOST_WAYPOINTS)

    def drive(self, robot: Robot) -> Behaviour[Outcome]:
        for lap in range(self._laps):
            reached = 0
            for self.number in range(0 if lap else self.number, len(self._look_ups)):  # noqa: B020
                if (outcome := (yield from _trip(robot, self._look_ups[self.number]))).ok:
                    reached += 1
                elif outcome.code in MISSES:
                    self.missed.append((self.number, outcome))
                else:
                    return outcome
            if not reached:
                return outcome
        return Outcome(Code.OK, f"missed {len(self.missed)} waypoints")


def _trip(
    robot: Robot, look_up: LookUp, tolerance: float = 0.0, until_heard: bool = False
) -> Behaviour[Outcome]:
    answers: list[Destination] = []
    look_up(answers.append)
    while not answers:
        yield HALT
    if refusal := _refusal(answers[0], has_atlas=robot.map.atlas is not None):
        return refusal
    landmark, spot, _ = answers[0]
    return (yield from perform(robot, trip_to(landmark, spot, tolerance, until_heard)))


def _refusal(destination: Destination, has_atlas: bool) -> Outcome | None:
    """A lost robot can find itself, and one that knows places may have a way where the complex has none."""
    landmark, spot, way = destination
    if not isinstance(way, Outcome):
        return None
    cut_off = way.code is Code.UNREACHABLE or (way.code is Code.CLOSED and spot)
    return None if landmark and (way.code is Code.LOST or (has_atlas and cut_off)) else way
