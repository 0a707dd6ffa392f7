"""The navigator for radio with no places: go from landmark to landmark, along legs that have been driven.

Radio passes through walls, so a landmark that is heard may not be one that can be driven to.
"""

from collections import Counter

from lc_core.landmarks import Landmark, format_landmark
from lc_navigation.moves.walks import follow_wall, limited, roam
from lc_navigation.protocol import Code, Leg, Outcome, RouteRequest, is_final
from lc_navigation.state.robot import Behaviour, Robot
from lc_navigation.topological.homing.pursuit import Ending, HomingFactory, Pursuer

_RECENT_TICKS = 8  # ticks of near flags that choose the first landmark; one tick's flags are too noisy
_SEARCH_TICKS = 30  # ticks of wandering after a failure, so that the next try starts from another place
# Bumps above which a leg is reported as both driven and failed, so that routes prefer others.
_ROUGH_LEG_BUMPS = 5
# Bumps that raise no doubt about an arrival; after more, a wall may be between, so it is confirmed.
_HARMLESS_BUMPS = 1
# Ticks of being near that each failure takes off a landmark's score, so that another is tried.
_MISS_PENALTY = 5
_MOST_AVOIDED = 100  # failed legs named in a route request, which keeps the request small
# Metres from a beacon at which a robot takes itself to be there; added to the distance left.
_STOPS_SHORT = 0.55
_PACE = 0.3  # share of the top speed used to estimate a trip's time; weaving and confirming take the rest


def hop(robot: Robot, homing: HomingFactory, target: Landmark, sure: bool = False) -> Behaviour[bool]:
    """Drive straight at a landmark, and report how that went. Returns whether it was reached."""
    pursuer, origin = Pursuer(robot, homing), robot.at
    reached = (yield from pursuer.pursue(target)) is Ending.REACHED
    bumps = pursuer.slider.bumps
    if reached and (sure or bumps > _HARMLESS_BUMPS):
        # Weak evidence can add up by chance, but seldom twice in a row.
        robot.memory.forget()
        ending = yield from pursuer.pursue(target)
        reached = ending is Ending.REACHED and pursuer.slider.bumps <= _ROUGH_LEG_BUMPS
    if origin and origin != target:
        robot.note_leg(Leg(origin, target, reached))
        if reached and bumps > _ROUGH_LEG_BUMPS:
            robot.note_leg(Leg(origin, target, driven=False))
    robot.at = target if reached else 0
    return reached


def hop_to(robot: Robot, homing: HomingFactory, goal: Landmark, patience: int) -> Behaviour[Outcome]:
    """Hop from landmark to landmark until the goal. Fail after `patience` ticks with no new landmark."""
    name, memory = format_landmark(goal), robot.memory
    failure = Outcome(Code.LOST, "the robot is near no landmark")
    reached: set[Landmark] = set()
    missed: Counter[Landmark] = Counter()
    avoid: list[tuple[Landmark, Landmark]] = []
    progress, streak = memory.ticks, 0
    while robot.at != goal:
        if memory.ticks - progress > patience:
            return failure
        origin = robot.at
        target = origin or _likeliest(robot, missed)
        if not target:
            yield from limited(roam(robot), _SEARCH_TICKS, lambda: robot.percept.sides)
            continue
        answer = yield from robot.ask(RouteRequest(goal, (target,), tuple(avoid[-_MOST_AVOIDED:])))
        if isinstance(answer, Outcome):
            if is_final(answer):
                return answer
            failure, robot.at = answer, 0
            missed[target] += 1
            yield from limited(roam(robot), _SEARCH_TICKS)
            continue
        failure = Outcome(Code.BLOCKED, f"no progress toward {name} in {patience} ticks")
        robot.task.cost_to_go = answer.costs[target]
        robot.expect(answer.length * robot.footprint.range + _STOPS_SHORT, robot.footprint.range, _PACE)
        target = answer.path[1] if origin else target
        if (yield from hop(robot, homing, target, sure=target == goal)):
            progress = progress if target in reached else memory.ticks
            reached.add(target)
            streak = 0
        else:
            missed[target] += 1
            avoid += [(origin, target)] if origin else []
            streak += 1
            yield from limited(follow_wall(robot), _SEARCH_TICKS * (streak - 1))
    robot.task.cost_to_go = 0.0
    robot.expect(_STOPS_SHORT, _STOPS_SHORT)
    return Outcome(Code.OK, f"arrived at {name}")


def _likeliest(robot: Robot, missed: Counter[Landmark]) -> Landmark:
    """The landmark that has lately been near most often, unless the robot has just missed it."""
    near = Counter(one for moment in robot.memory.last(_RECENT_TICKS) for one in moment.near)
    scores = {
        one: near[one] + robot.random.random() - _MISS_PENALTY * missed[one] for one in robot.percept.sides
    }
    return max(scores, key=scores.__getitem__, default=0)
