"""Sensor profiles: what a body hears of the beacons."""

import math
from collections.abc import Sequence
from itertools import compress
from random import Random

import numpy as np
from scipy.spatial import cKDTree

from lc_core.landmarks import Landmark
from lc_mapper.plans.visibility import squared_reach
from lc_placement.beacons import Beacon, grid_points
from lc_placement.floor import Floor
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, Percept, Side
from lc_sensing.settings import Footprint
from lc_sim.world import Body, World

# Tiles of the cache of nearby beacons along one range; more shorten each list, but take longer to fill.
_TILES_PER_RANGE = 3
# Sectors of heading by which nearby beacons are cached, so that a narrow view tests few of them.
_SECTORS = 24
_SECTOR = math.tau / _SECTORS  # radians of heading that one sector of the cache covers
# Multiplying by one of these turns a direction so that the middle of that sector lies straight ahead.
_FROM_SECTORS = np.exp(-1j * _SECTOR * (np.arange(_SECTORS) + 0.5))
_HALF_DIAGONAL = 0.71  # of a tile, in sides; rounded up, so that no beacon is missed
_Candidate = tuple[Landmark, float, float, bool]  # and whether it is in sight from all of the tile


class Sensor:
    """A sensor profile. Unless it says otherwise, wheels do as they are told."""

    by_radio = False  # whether its robots run as real ones do, or take the paper's shorter way to the wheels

    def sense(self, body: Body, random: Random) -> Percept:
        raise NotImplementedError

    def latest_packets(self, body: Body) -> Sequence[Packet] | None:
        """What a body got in its last tick, if this sensor works by packets."""
        return None

    def wheels(self, body: Body, speed: float, turn_rate: float) -> tuple[float, float]:
        """What the body really does when told this speed (m/s) and turn rate (rad/s)."""
        return speed, turn_rate

    def suffer(self, world: World, beacons: Sequence[Beacon]) -> None:
        """Take a world's losses from the levels from now on, if this profile has levels."""


class IdealSensor(Sensor):
    """Every beacon in range, in sight and within the field of view, with its true side."""

    def __init__(self, floor: Floor, beacons: Sequence[Beacon], footprint: Footprint) -> None:
        points = grid_points(beacons, floor)
        # Each beacon in both its forms, which all tiles share, so that they stay in the processor's cache.
        self._candidates = [
            ((beacon.id, x, y, False), (beacon.id, x, y, True))
            for beacon, (x, y) in zip(beacons, points.tolist(), strict=True)
        ]
        self._tree = cKDTree(points)
        self._clear = floor.sight.clear
        self._squared_reach = squared_reach(footprint.range, floor.resolution)
        self._half_angle = footprint.half_angle + 1e-9
        self._tile = math.sqrt(self._squared_reach) / _TILES_PER_RANGE
        self._open_boxes = floor.sight.open_boxes
        self._tiles: dict[tuple[float, float], list[list[_Candidate]]] = {}

    def sense(self, body: Body, random: Random) -> Percept:
        return Percept(self._sides(body), body.bumped)

    def _sides(self, body: Body) -> dict[Landmark, Side]:
        x, y, cos, sin = body.x, body.y, math.cos(body.heading), math.sin(body.heading)
        key = (x // self._tile, y // self._tile)
        sectors = self._tiles.get(key) or self._tiles.setdefault(key, self._possibly_heard(*key))
        reach, half_angle, clear, atan2 = self._squared_reach, self._half_angle, self._clear, math.atan2
        sides = {}
        for landmark, beacon_x, beacon_y, open_ in sectors[int(body.heading // _SECTOR) % _SECTORS]:
            dx, dy = beacon_x - x, beacon_y - y
            if 0 < dx * dx + dy * dy < reach:
                bearing = atan2(dy * cos - dx * sin, dx * cos + dy * sin)
                if -half_angle <= bearing <= half_angle and (open_ or clear(x, y, beacon_x, beacon_y)):
                    sides[landmark] = LEFT if bearing > 0 else RIGHT
        return sides

    def _possibly_heard(self, column: float, row: float) -> list[list[_Candidate]]:
        """For each sector of headings, the beacons that some pose in one tile may hear."""
        low, slack = np.array([column, row]) * self._tile, _HALF_DIAGONAL * self._tile
        middle = low + self._tile / 2
        numbers = sorted(self._tree.query_ball_point(middle, math.sqrt(self._squared_reach) + slack))
        points = self._tree.data[numbers]
        open_ = self._open_boxes(np.minimum(points, low), np.maximum(points, low + self._tile))
        candidates = [
            self._candidates[one][clear] for one, clear in zip(numbers, open_.tolist(), strict=True)
        ]
        offsets = (points - middle) @ [1, 1j]
        spread = np.where(abs(offsets) > slack, np.arcsin(slack / np.maximum(abs(offsets), slack)), math.pi)
        widest = np.minimum(self._half_angle + spread + _SECTOR / 2, math.pi)
        within = (offsets * _FROM_SECTORS[:, None]).real >= abs(offsets) * np.cos(widest) - 1e-9
        return [list(compress(candidates, sector)) for sector in within.tolist()]


class NoisySensor(IdealSensor):
    """As the ideal one, but a detection is often lost, and otherwise often on the wrong side."""

    LOST = 0.3  # probability that a detection is lost; harsh, to show that navigation survives a bad detector
    WRONG_SIDE = 0.3  # probability that a detection has the wrong side; at 0.5 sides would say nothing

    def sense(self, body: Body, random: Random) -> Percept:
        sides = {
            landmark: -side if random.random() < self.WRONG_SIDE else side
            for landmark, side in self._sides(body).items()
            if random.random() >= self.LOST
        }
        return Percept(sides, body.bumped)
