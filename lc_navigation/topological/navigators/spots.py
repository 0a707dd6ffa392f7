"""Spots for a robot that hears only sides: it drives between a spot and a landmark by its commands.

At the landmark, the directions of the other landmarks tell it which way the spot lies.
"""

import cmath
import math
from collections.abc import Callable
from itertools import pairwise

from lc_core.landmarks import Landmark, format_landmark
from lc_navigation.moves.arcs import turn_on_the_spot
from lc_navigation.moves.manoeuvres import AS_GOOD, drive_to, face
from lc_navigation.places.frames import fit_frame
from lc_navigation.protocol import Bearings, Code, LocalMap, Outcome
from lc_navigation.protocol.local_maps import MOST_POINTS
from lc_navigation.state.robot import Behaviour, Robot
from lc_navigation.topological.homing.looking import directions, nearest_of
from lc_navigation.topological.navigators.default import Navigator

# Metres by which a way may stray from the line that replaces it; more would cut into door posts.
_STRAIGHT = 0.1
# Metres from a way's corner at which the robot makes for the next, so that it need not stop.
_IN_PASSING = 0.25
_SLIP = 0.05  # error of dead reckoning as a share of the way's length; part of the doubt reported at a spot
# Metres by which a robot usually misses a landmark; the rest of the doubt reported at a spot.
_AT_LANDMARK = 0.2


def map_spot_here(robot: Robot, navigator: Callable[[Landmark], Navigator]) -> Behaviour[Outcome]:
    reckoning = robot.reckoning
    spot, heading = reckoning.place, reckoning.heading
    heard = yield from directions(robot)
    if not (unclosed := robot.map.barriers.open_of(heard)):
        return Outcome(Code.LOST, "the robot hears no landmark from here")
    anchor = yield from nearest_of(robot, unclosed)
    yield from drive_to(robot, spot)
    yield from face(robot, spot + cmath.rect(1, heard[anchor]))
    trip, passed = navigator(anchor), [spot]
    for command in trip.arrive(robot.motion.patience // 2, beyond=0.0):
        yield command
        passed.append(reckoning.place)
    if not trip.arrived:
        return Outcome(Code.BLOCKED, f"the robot cannot get from here to {format_landmark(anchor)}")
    beacon, others = trip.goal_place, (yield from directions(robot))
    others.pop(anchor, None)
    way = _corners(passed)[::-1]
    yield from _follow(robot, way, 0.0)
    yield from turn_on_the_spot(robot, math.remainder(heading - reckoning.heading, math.tau))
    if not others or len(way) > MOST_POINTS:
        cause = "the way here is too roundabout" if others else "no other is heard, so directions are unknown"
        return Outcome(Code.LOST, f"from {format_landmark(anchor)}, {cause}; hang a beacon near this spot")
    others = dict(list(others.items())[: MOST_POINTS - 1])
    places = [beacon, *(beacon + cmath.rect(1, angle) for angle in others.values())]
    offsets, steps = (tuple(one - spot for one in group) for group in (places, way))
    robot.task.bearings = Bearings(LocalMap((anchor, *others), offsets, steps))
    return Outcome(Code.OK, "took the bearings")


def return_to(
    robot: Robot, trip: Navigator, spot: LocalMap, patience: int, tolerance: float
) -> Behaviour[Outcome]:
    if not spot.way:
        return Outcome(Code.UNREACHABLE, "the spot was named by radio levels, and this robot hears none")
    length = _length([spot.places[0], *spot.way])
    outcome = yield from trip.arrive(patience, beyond=length)
    if not outcome.ok:
        return outcome
    beacon, now = trip.goal_place, (yield from directions(robot))
    then = dict(zip(spot.landmarks[1:], spot.places[1:], strict=True))
    if not (shared := then.keys() & now.keys()):
        return Outcome(Code.LOST, "the landmarks that show the way to the spot are not heard")
    origin, seen = spot.places[0], [cmath.rect(1, now[one]) for one in shared]
    frame = fit_frame([then[one] - origin for one in shared], seen, shift=False)
    way = [beacon + frame.of(one - origin) for one in spot.way]
    yield from _follow(robot, way[1:] or way, tolerance)
    left = abs(robot.reckoning.seen(way[-1]))
    robot.expect(left, math.hypot(_AT_LANDMARK, _SLIP * length))
    if left > max(tolerance or AS_GOOD, robot.motion.step):
        return Outcome(Code.BLOCKED, f"the robot could get no nearer than {left:.1f} m")
    return Outcome(Code.OK, "arrived")


def _follow(robot: Robot, way: list[complex], tolerance: float) -> Behaviour[None]:
    for number, corner in enumerate(way, 1):
        for command in drive_to(robot, corner, tolerance if number == len(way) else _IN_PASSING):
            left = _length([robot.reckoning.place, *way[number - 1 :]])
            robot.expect(left, _AT_LANDMARK)
            yield command


def _length(points: list[complex]) -> float:
    return sum(abs(later - earlier) for earlier, later in pairwise(points))


def _corners(points: list[complex]) -> list[complex]:
    """The few points that keep a way's shape (Ramer, Douglas and Peucker)."""
    first, last = points[0], points[-1]
    span = last - first

    def stray(point: complex) -> float:
        along = min(max(((point - first) / span).real, 0), 1) if span else 0
        return abs(first + along * span - point)

    farthest = max(range(len(points)), key=lambda number: stray(points[number]))
    if stray(points[farthest]) <= _STRAIGHT:
        return [first, last]
    return _corners(points[: farthest + 1])[:-1] + _corners(points[farthest:])
