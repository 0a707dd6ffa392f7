"""Running a user's own navigator."""

import logging
import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

from lc_core.errors import described
from lc_core.landmarks import Landmark, format_landmark
from lc_core.plugins import FORMS, find_plugin
from lc_core.settings import Settings, setting
from lc_navigation.motion.step import clamp
from lc_navigation.protocol import Code, Outcome, Route, RouteRequest
from lc_navigation.state.robot import Behaviour, Command, Robot
from lc_navigation.topological.navigators.paper import paper_navigate
from lc_sensing.percept import Percept

_log = logging.getLogger(__name__)

NAVIGATORS = ("default", "paper")  # the built-in ones


@dataclass(frozen=True)
class NavigatorSettings(Settings):
    """How a robot drives to a landmark."""

    navigator: str = setting(
        "default", f"what drives trips: default, paper, or a plug-in, given as its registered name, {FORMS}"
    )


class Controls:
    """All that a navigator may know of its robot, and its way to ask the server for a route.

    A navigator is a generator function `navigator(robot, goal)`. It yields one `Command` for each tick,
    and then finds the result in `robot.percept`. It returns whether the robot has arrived.
    """

    def __init__(self, robot: Robot) -> None:
        self._robot = robot

    @property
    def percept(self) -> Percept:
        """What the robot hears and feels now."""
        return self._robot.percept

    @property
    def step(self) -> float:
        """The longest advance in one tick, in metres."""
        return self._robot.motion.step

    @property
    def turn(self) -> float:
        """The sharpest turn in one tick, in radians."""
        return self._robot.motion.turn

    def uniform(self, low: float, high: float) -> float:
        """A random number, from a generator that the seed of a simulation decides."""
        return self._robot.random.uniform(low, high)

    def route_to(self, goal: Landmark) -> Behaviour[Route | None]:
        """Stand until the server has sent a route from here, or None if it has none. Use `yield from`."""
        answer = yield from self._robot.ask(RouteRequest(goal, tuple(sorted(self.percept.sides))))
        return None if isinstance(answer, Outcome) else answer


Navigator = Callable[[Controls, Landmark], Behaviour[bool]]
Navigation = Callable[[Robot, Landmark], Behaviour[Outcome]]


def find_navigator(navigator: str | Navigator) -> Navigation | None:
    """A navigator by its name or its place, or a user's function itself. None stands for the default."""
    if navigator in NAVIGATORS:
        return paper_navigate if navigator == "paper" else None
    own = find_plugin("navigator", navigator, NAVIGATORS) if isinstance(navigator, str) else navigator
    return lambda robot, goal: _supervised(own, robot, goal)


def _supervised(navigator: Navigator, robot: Robot, goal: Landmark) -> Behaviour[Outcome]:
    """Keep a navigator within the robot's limits, and end its trip if it fails or gets nowhere."""
    name, met, patient_until = format_landmark(goal), set[Landmark](), 0
    try:
        commands = navigator(Controls(robot), goal)
        if not isinstance(commands, Generator):
            raise TypeError("a navigator must be a generator function, which yields commands")
        while True:
            if not (patient_until and met.issuperset(robot.percept.sides)):
                met.update(robot.percept.sides)
                patient_until = robot.memory.ticks + robot.motion.patience
            if robot.memory.ticks > patient_until:
                return Outcome(Code.BLOCKED, f"no progress toward {name}")
            yield _within_limits(next(commands), robot)
    except StopIteration as end:
        return Outcome(Code.OK, f"arrived at {name}") if end.value else Outcome(Code.BLOCKED, "gave up")
    except Exception as error:
        _log.exception("the navigator failed")
        return Outcome(Code.INTERNAL_ERROR, described(error))


def _within_limits(command: Command, robot: Robot) -> Command:
    """A robot cannot feel what is behind it, so only the reflexes may reverse."""
    if not (isinstance(command, Command) and math.isfinite(command.advance + command.turn)):
        raise TypeError(f"a navigator must yield a Command of two numbers, not {command!r}")
    step, turn = robot.motion.step, robot.motion.turn
    return Command(min(max(command.advance, 0.0), step), clamp(command.turn, turn))
