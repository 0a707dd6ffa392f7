"""Short-term trajectories (STT): the arcs that the paper's robots drive."""

import math
from dataclasses import dataclass

from lc_navigation.protocol import Code, RequestError
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Behaviour, Command, Robot
from lc_sensing.percept import LEFT, RIGHT, Side

_ROUNDING = 1 + 1e-6  # factor of slack on limits, since goals arrive as 32-bit floats


@dataclass(frozen=True)
class Arc:
    """Radius rho and length s in metres. `side` is the paper's beta with the opposite sign."""

    turn_radius: float
    arc_length: float
    side: Side

    def check(self, motion: MotionSettings) -> None:
        """Refuse an arc outside the paper's bounds."""
        longest = min(motion.max_arc_length, math.pi * self.turn_radius)
        if self.side not in (LEFT, RIGHT):
            cause = f"side must be {LEFT} (left) or {RIGHT} (right), not {self.side}"
        elif not 0 <= self.turn_radius <= motion.max_turn_radius * _ROUNDING:
            cause = f"turn_radius must be from 0 to {motion.max_turn_radius:g} m, not {self.turn_radius:g}"
        elif not 0 <= self.arc_length <= longest * _ROUNDING:
            cause = f"arc_length must be from 0 to {longest:g} m at this radius, not {self.arc_length:g}"
        else:
            return
        raise RequestError(Code.INVALID_REQUEST, cause)


def random_arc(robot: Robot, side: Side = 0) -> Arc:
    """An arc drawn uniformly within the bounds, to the given side or else to a random one."""
    motion = robot.motion
    radius = robot.random.uniform(motion.min_turn_radius, motion.max_turn_radius)
    longest = min(motion.max_arc_length, math.pi * radius)
    length = robot.random.uniform(min(motion.min_arc_length, longest), longest)
    return Arc(radius, length, side or random_side(robot))


def random_side(robot: Robot) -> Side:
    return robot.random.choice((LEFT, RIGHT))


def drive_arc(robot: Robot, arc: Arc) -> Behaviour[bool]:
    """Drive an arc, slower if it is tight. On contact, turn away on the spot and return False."""
    angle = arc.arc_length / arc.turn_radius if arc.turn_radius else 0.0
    ticks = max(1, math.ceil(max(arc.arc_length / robot.motion.step, angle / robot.motion.turn) / _ROUNDING))
    for _ in range(ticks):
        yield Command(arc.arc_length / ticks, arc.side * angle / ticks)
        if robot.percept.bumped:
            yield from turn_on_the_spot(robot, arc.side * robot.random.uniform(math.pi / 4, math.pi))
            return False
    return True


def turn_on_the_spot(robot: Robot, angle: float) -> Behaviour[None]:
    ticks = math.ceil(abs(angle) / robot.motion.turn / _ROUNDING)
    for _ in range(ticks):
        yield Command(0.0, angle / ticks)
