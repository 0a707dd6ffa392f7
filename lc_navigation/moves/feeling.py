"""Feeling a floor out by contact, at the robot's top turn rate."""

import math
from collections import deque

from lc_navigation.motion.step import clamp
from lc_navigation.moves.arcs import random_side
from lc_navigation.state.robot import Behaviour, Command, Robot

# Metres of a hop along a wall, drawn for each wall. Much more would step over a door, and less only takes
# longer.
_HOPS = 0.38, 0.55
_HOP_ANGLE = math.radians(20)  # at which a hop leaves the wall and meets it again
_CORNER_RADIUS = 0.2  # metres; a robot that has missed the wall curls round its end, and so into a door
_LATE = 1.15  # share of a hop after which the wall counts as missed
_WALL_GONE = 1.3 * math.pi  # radians of curling with no contact, after which the wall was a passer-by
# Radians of net turn toward the wall, after which it is an island: since the first contact, and since any
# moment. The end of a wall gives only half a circle.
_ISLAND, _LATE_ISLAND = 1.35 * math.pi, 2.2 * math.pi
# A thing that is rounded by so many radians within so many metres of the first contact is not worth circling.
_ROUND_A_THING, _SMALL_THING = 0.6 * math.pi, 1.0
# Contacts in a row within so many metres, which show a robot to be hemmed in.
_POCKET_CONTACTS, _POCKET = 16, 1.2
_SETTLED = 0.08  # radians that are left to the next move, since a base's turn lags anyway


def spin(robot: Robot, angle: float) -> Behaviour[None]:
    """Turn on the spot, as quickly as the robot may."""
    while abs(angle) > _SETTLED:
        turn = clamp(angle, robot.motion.quick_turn)
        angle -= turn
        yield Command(0.0, turn)


def cross_floor(robot: Robot) -> Behaviour[None]:
    """Drive straight, and bounce off whatever is in the way."""
    while True:
        yield Command(robot.motion.step, 0.0)
        if robot.percept.bumped:
            yield from spin(robot, random_side(robot) * robot.random.uniform(math.pi / 3, math.pi))


def trace_walls(robot: Robot, side: int) -> Behaviour[None]:
    """Keep walls on one side by short hops along them, which leads through every door. Islands are left."""
    while True:
        while not robot.percept.bumped:
            yield Command(robot.motion.step, 0.0)
        yield from trace_obstacle(robot, side, robot.random.uniform(*_HOPS), _ROUND_A_THING)
        yield from spin(robot, -side * robot.random.uniform(math.pi / 8, math.pi / 2))
        yield Command(robot.motion.step, 0.0)


def trace_obstacle(robot: Robot, side: int, hop: float, round_a_thing: float = _ISLAND) -> Behaviour[None]:
    """Hop along what the robot has just touched, until that turns out to be an island or has gone.

    A hop is `hop` metres long. A small thing is left after `round_a_thing` radians.
    """
    reckoning = robot.reckoning
    first = least = side * reckoning.heading - math.pi / 4
    began, farthest, hopped = reckoning.place, 0.0, hop
    contacts: deque[complex] = deque(maxlen=_POCKET_CONTACTS)
    while (toward := side * reckoning.heading) - first < _ISLAND and toward - least < _LATE_ISLAND:
        least, farthest = min(least, toward), max(farthest, abs(reckoning.place - began))
        contacts.append(reckoning.place)
        # In a pocket, only short hops find the way out again.
        hemmed_in = (
            len(contacts) == contacts.maxlen and max(abs(one - contacts[-1]) for one in contacts) < _POCKET
        )
        length = hop * robot.random.uniform(0.3, 0.7) if hemmed_in else hop
        # A short hop shows that the robot met the wall steeply, and a long one that it left it steeply.
        yield from spin(robot, -side * _HOP_ANGLE * min(max(3 - hopped / hop, 1.8), 2.6))
        start, curled = reckoning.driven, 0.0
        while True:
            late = reckoning.driven - start >= _LATE * length
            radius = min(_CORNER_RADIUS, length / 2) if late else length / (2 * _HOP_ANGLE)
            step = min(robot.motion.step, robot.motion.quick_turn * radius)
            curled += step / radius
            yield Command(step, side * step / radius)
            if robot.percept.bumped:
                hopped = reckoning.driven - start
                break
            small = max(farthest, abs(reckoning.place - began)) < _SMALL_THING
            if curled > _WALL_GONE or (small and side * reckoning.heading - first > round_a_thing):
                return
