"""Ways to move without a goal."""

import math
from collections.abc import Callable
from functools import wraps
from itertools import count
from typing import Concatenate, ParamSpec

from lc_navigation.moves.arcs import drive_arc, random_arc, random_side, turn_on_the_spot
from lc_navigation.state.robot import Behaviour, Command, Robot

_P = ParamSpec("_P")
_Walk = Callable[Concatenate[Robot, _P], Behaviour[None]]


def _keeping_out(walk: _Walk[_P]) -> _Walk[_P]:
    @wraps(walk)
    def kept_out(robot: Robot, /, *arguments: _P.args, **named: _P.kwargs) -> Behaviour[None]:
        return robot.kept_out(walk(robot, *arguments, **named))

    return kept_out


@_keeping_out
def random_walk(robot: Robot, arcs: int = 0) -> Behaviour[None]:
    """Drive random arcs (RW, Algorithm 3); without end if `arcs` is 0."""
    for _ in range(arcs) if arcs else count():
        yield from drive_arc(robot, random_arc(robot))


@_keeping_out
def roam(robot: Robot) -> Behaviour[None]:
    """Drive straight and bounce off whatever is in the way. Gets far quickly."""
    while True:
        yield Command(robot.motion.step, 0.0)
        if robot.percept.bumped:
            angle = robot.random.uniform(math.pi / 4, math.pi)
            yield from turn_on_the_spot(robot, random_side(robot) * angle)


@_keeping_out
def follow_wall(robot: Robot) -> Behaviour[None]:
    """Drive to a wall and feel along it, which leads through doors and out of pockets."""
    step, away = robot.motion.step, random_side(robot) * robot.motion.turn
    half_circle = round(math.pi / robot.motion.turn)
    free_ticks = 2 * half_circle
    while True:
        # After a full circle with no contact the wall is gone, so drive on to the next.
        yield Command(step, -away if 0 < free_ticks < 2 * half_circle else 0.0)
        free_ticks += 1
        while robot.percept.bumped:
            yield Command(0.0, away)
            yield Command(0.0, away)
            yield Command(step, away)
            free_ticks = 0


def limited(
    behaviour: Behaviour[None], ticks: int, done: Callable[[], object] = lambda: False
) -> Behaviour[bool]:
    """Run a behaviour for at most so many ticks. Returns True as soon as `done()`."""
    for _, command in zip(range(ticks), behaviour, strict=False):
        yield command
        if done():
            return True
    return False
