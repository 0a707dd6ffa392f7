"""Getting to a point by dead reckoning alone."""

import cmath

from lc_navigation.motion.step import clamp
from lc_navigation.moves.arcs import turn_on_the_spot
from lc_navigation.moves.sliding import Slider
from lc_navigation.state.robot import Behaviour, Command, Robot

AS_GOOD = 0.75  # metres from a goal that will do if something stands on it, such as another robot
_DETOUR_TICKS = 60  # extra ticks allowed for feeling past things on the way to a point, before giving up


def face(robot: Robot, place: complex) -> Behaviour[None]:
    return turn_on_the_spot(robot, cmath.phase(robot.reckoning.seen(place)))


def drive_to(robot: Robot, place: complex, within: float = 0.0) -> Behaviour[bool]:
    """Drive to a point in the frame of the robot's reckoning. Return whether the robot got there."""
    reckoning, step, sharpest, slider = robot.reckoning, robot.motion.step, robot.motion.turn, Slider(robot)
    for _ in range(round(3 * abs(reckoning.seen(place)) / step) + _DETOUR_TICKS):
        distance, angle = cmath.polar(reckoning.seen(place))
        if distance <= max(within, step / 2):
            return True
        sliding = slider.command(angle)
        if slider.blocked or robot.last_step.cliff:
            break
        onward = min(step, distance) if abs(angle) <= sharpest else 0.0
        yield sliding or Command(onward, clamp(angle, sharpest))
    return False
