"""Robots as disks on a floor: where they are, and what stops them."""

import math
from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import NDArray

from lc_core.errors import InputError
from lc_navigation.motion.step import clamp
from lc_placement.floor import Floor, cells_of, values_at

TICK = 0.5  # seconds in one step of the simulation, the same as a robot's default tick
_LONGEST_STEP = 0.1  # metres in a tick: 0.2 m/s, a robot's default top speed
IDEAL_TURN_RATE = math.pi / 6  # rad/s; the 15 degrees in a tick that scoring allows an ideal robot


Pose = tuple[float, float, float]  # x, y and theta in the map's frame


@dataclass(eq=False)
class Body:
    """A robot's true pose, in the floor's grid coordinates."""

    x: float
    y: float
    heading: float
    bumped: bool = False
    name: str = ""  # a sensor profile gives each name errors of its own


class World:
    """Moves bodies one tick at a time. A step that would touch a wall or a robot is not taken."""

    def __init__(self, floor: Floor, top_turn_rate: float = IDEAL_TURN_RATE) -> None:
        self.floor, self.top_turn_rate = floor, top_turn_rate
        self.bodies: list[Body] = []
        self._diameter = 2 * floor.robot_radius / floor.resolution

    def add(self, x: float, y: float, theta: float) -> Body:
        """Put a robot at a pose in the map's frame."""
        point = self.floor.to_grid((x, y))
        if not values_at(self.floor.reachable, point):
            raise InputError(f"a robot at ({x:g}, {y:g}) is not on the reachable floor")
        self.bodies.append(Body(float(point[0]), float(point[1]), theta - self.floor.origin[2]))
        return self.bodies[-1]

    def scatter(self, count: int, random: Random, together: bool = False) -> list[Body]:
        """Put robots at random places where they do not overlap; `together`, all in one spot."""
        cells = cells_of(self.floor.reachable)
        if together:
            spot = cells[random.randrange(len(cells))]
            room = round(4 * count * max(self._diameter, 1) ** 2)
            cells = cells[np.argsort(np.linalg.norm(cells - spot, axis=1), kind="stable")[:room]]
        wanted = len(self.bodies) + count
        for _ in range(200 * count):
            x, y = cells[random.randrange(len(cells))].tolist()
            if all(math.hypot(x - other.x, y - other.y) >= self._diameter for other in self.bodies):
                self.bodies.append(Body(x, y, random.uniform(-math.pi, math.pi)))
            if len(self.bodies) == wanted:
                return self.bodies[-count:]
        raise InputError(f"the floor has no room for {count} robots")

    def move(self, body: Body, speed: float, turn_rate: float) -> None:
        """Drive for one tick at a speed (m/s) and a turn rate (rad/s), within the robot's limits."""
        self.try_move(body, speed, turn_rate, TICK, body)

    def try_move(self, moved: Body, speed: float, turn_rate: float, seconds: float, body: Body) -> None:
        """Drive a body for some seconds, or a stand-in for it, which that body does not stop."""
        if not math.isfinite(speed + turn_rate):
            speed = turn_rate = 0.0
        turn = clamp(turn_rate, self.top_turn_rate) * seconds
        moved.bumped = False
        if speed:
            step = clamp(speed * seconds, _LONGEST_STEP * seconds / TICK) / self.floor.resolution
            x = moved.x + step * math.cos(moved.heading + turn / 2)
            y = moved.y + step * math.sin(moved.heading + turn / 2)
            if self._can_reach(moved, x, y, body):
                moved.x, moved.y = x, y
            else:
                moved.bumped = True
        moved.heading = math.remainder(moved.heading + turn, math.tau)

    def losses(self, body: Body, beacons: NDArray[np.float64]) -> NDArray[np.float64]:
        """The dB that a body hears less than its radio's model says, of beacons at these grid coordinates."""
        return np.zeros(len(beacons))

    def pose(self, body: Body) -> Pose:
        left, bottom, yaw = self.floor.origin
        x, y = (body.x + 0.5) * self.floor.resolution, (body.y + 0.5) * self.floor.resolution
        cos, sin = math.cos(yaw), math.sin(yaw)
        return left + x * cos - y * sin, bottom + x * sin + y * cos, body.heading + yaw

    def _can_reach(self, moved: Body, x: float, y: float, body: Body) -> bool:
        if not self.floor.driving.clear(moved.x, moved.y, x, y):
            return False
        if self._diameter:
            for other in self.bodies:
                gap = math.hypot(x - other.x, y - other.y)
                overlaps = gap < self._diameter and other is not body
                if overlaps and gap < math.hypot(moved.x - other.x, moved.y - other.y):
                    return False
        return True
