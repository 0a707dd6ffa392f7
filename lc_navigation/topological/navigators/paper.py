"""The paper's navigator: ESTT and Navigate (Algorithms 6 and 7)."""

from lc_core.landmarks import Landmark, format_landmark
from lc_navigation.moves.arcs import drive_arc, random_arc
from lc_navigation.moves.walks import random_walk
from lc_navigation.protocol import Code, Outcome, RouteRequest, is_final
from lc_navigation.state.robot import Behaviour, Robot


def arc_toward(robot: Robot, landmark: Landmark) -> Behaviour[bool]:
    """A random arc to the side on which a landmark is heard (ESTT, Algorithm 6)."""
    return drive_arc(robot, random_arc(robot, robot.percept.sides[landmark]))


def paper_navigate(robot: Robot, goal: Landmark) -> Behaviour[Outcome]:
    """Follow the path with the fewest edges, one arc for each waypoint (Algorithm 7).

    Unlike the printed algorithm it gives up, when the path has not become shorter for a while.
    """
    shortest, progress = float("inf"), robot.memory.ticks
    failure = Outcome(Code.LOST, "the robot hears no landmark")
    while robot.memory.ticks - progress <= robot.motion.patience:
        answer = yield from robot.ask(RouteRequest(goal, tuple(sorted(robot.percept.sides)), by_hops=True))
        if isinstance(answer, Outcome):
            if is_final(answer):
                return answer
            failure = answer if shortest == float("inf") else failure
            yield from random_walk(robot, robot.motion.search_arcs)
            continue
        failure = Outcome(Code.BLOCKED, f"no progress toward {format_landmark(goal)}")
        if len(answer.path) < shortest:
            shortest, progress = len(answer.path), robot.memory.ticks
        if (yield from _follow(robot, list(answer.path))):
            return Outcome(Code.OK, f"arrived at {format_landmark(goal)}")
    return failure


def _follow(robot: Robot, path: list[Landmark]) -> Behaviour[bool]:
    searched = False
    while path:
        robot.task.cost_to_go = len(path) - 1
        heard = [number for number, landmark in enumerate(path) if landmark in robot.percept.sides]
        if heard:
            yield from arc_toward(robot, path[heard[-1]])
            del path[: heard[-1] + 1]
        elif searched:
            return False
        else:
            yield from random_walk(robot, robot.motion.search_arcs)
            searched = True
    return True
