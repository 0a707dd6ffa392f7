"""How a robot with a narrow view surveys a place."""

import math

from lc_navigation.moves.arcs import random_side
from lc_navigation.moves.walks import limited, roam
from lc_navigation.protocol import Leg
from lc_navigation.state.robot import Behaviour, Command, Robot
from lc_navigation.topological.homing.pursuit import Ending, HomingFactory, Pursuer

# Landmarks whose passes are counted before the counts are cleared, which bounds the memory used.
_LANDMARKS_REMEMBERED = 5000


def slalom(robot: Robot, homing: HomingFactory) -> Behaviour[None]:
    """Drive past one landmark after another, and look back over each.

    The rare triangles are seen from just behind a landmark, where it lines up with all that lies
    beyond it. Such poses find new triangles about nine times as fast as poses taken at random.
    """
    pursuer, passes = Pursuer(robot, homing), robot.passes
    origin = 0
    while True:
        if not robot.percept.sides:
            origin = 0
            yield from _find_any(robot)
        target = min(robot.percept.sides, key=lambda one: passes[one] + robot.random.random())
        if len(passes) > _LANDMARKS_REMEMBERED:
            passes.clear()
        passes[target] += 1
        ending = yield from pursuer.pursue(target, lambda: robot.percept.bumped)
        if origin and ending is Ending.REACHED:
            robot.news.legs.append(Leg(origin, target, driven=True))
        origin = target
        turn = math.copysign(robot.motion.turn, robot.memory.moments[-1].turn)
        seen = False
        for _ in range(round(math.tau / robot.motion.turn)):
            yield Command(0.0, turn)
            if target in robot.memory.heard():
                seen = True
            elif seen:
                break


def _find_any(robot: Robot) -> Behaviour[None]:
    turn = random_side(robot) * robot.motion.turn
    for _ in range(round(math.tau / robot.motion.turn)):
        yield Command(0.0, turn)
        if robot.percept.sides:
            return
    while not robot.percept.sides:
        yield from limited(roam(robot), 100, lambda: robot.percept.sides)
