"""Keeping to one side of a barrier, for a robot that hears only sides.

It has no position. But it got to its last targets by open ways, so it is on their side.
"""

import math

from lc_core.landmarks import Landmark
from lc_navigation.state.robot import Behaviour, Command, Robot
from lc_navigation.topological.homing.looking import nearest_of
from lc_navigation.topological.homing.pursuit import HomingFactory, Pursuer


def open_landmarks(robot: Robot) -> list[Landmark]:
    """The heard landmarks that the robot may drive at."""
    heard, barriers = robot.memory.heard(), robot.map.barriers
    if not barriers.version:
        return list(heard)
    unclosed = barriers.open_of(heard)
    own_side = barriers.open_of(robot.trail) or unclosed
    return [one for one in unclosed if not any(barriers.part(one, other) for other in own_side)]


def find_own_side(robot: Robot) -> Behaviour[None]:
    """Settle which side of a barrier the robot is on: failing a known way here, the nearest landmark's."""
    unclosed = robot.map.barriers.open_of(robot.memory.heard())
    if robot.map.barriers.among(unclosed) and not set(robot.trail) & set(unclosed):
        robot.trail = ((yield from nearest_of(robot, unclosed)),)


def keep_out(robot: Robot, homing: HomingFactory, walk: Behaviour[None]) -> Behaviour[None]:
    """Within hearing of a barrier, the robot drives only from one open landmark to the next."""
    retreat: Behaviour[None] | None = None
    for command in walk:
        if robot.map.barriers.version and robot.map.barriers.among(robot.memory.heard()):
            retreat = retreat or _retreat(robot, homing)
            yield next(retreat, command)
        else:
            retreat = None
            yield command


def _retreat(robot: Robot, homing: HomingFactory) -> Behaviour[None]:
    pursuer = Pursuer(robot, homing)
    yield from find_own_side(robot)
    if not open_landmarks(robot):
        # It has only just come into hearing, or stands at the closed landmark: either way, back is out.
        for _ in range(round(math.pi / robot.motion.turn)):
            yield Command(0.0, robot.motion.turn)
        yield Command(robot.motion.step, 0.0)
    while options := open_landmarks(robot):
        yield from pursuer.pursue(robot.random.choice(options))
