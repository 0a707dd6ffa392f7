"""Links between beacons: from one, a robot hears the other and can drive straight to it."""

import heapq
import math
from collections.abc import Iterable
from itertools import chain, combinations, compress, pairwise

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from lc_placement.floor import Floor, Point, Points
from lc_placement.walking import Walking

# Longest link as a share of the sensor's range; below 1, since a robot stops only about at a beacon.
LINK_RANGE = 0.93
# Longest link by radio, as a share of the range; homing is unsure, and a long leg is hard to tell from one
# through a wall.
RADIO_LINK_RANGE = 0.62
# Times the direct way that a route along links may be; less needs more beacons, and more allows long detours.
_DETOUR_FACTOR = 2.0
# Longest links' lengths allowed on top of that, so that close beacons need no link of their own.
_DETOUR_RANGES = 2.0


class Roadmap:
    """Beacons and their links, with lengths in cells."""

    def __init__(self, floor: Floor, link_range: float, walking: Walking, beacons: Iterable[Point]) -> None:
        self._floor, self._walking = floor, walking
        self.reach = link_range / floor.resolution
        self.links: dict[Point, dict[Point, float]] = {}
        self._tiles: dict[tuple[float, float], set[Point]] = {}
        self.add(*beacons)

    def linked(self, points: Points, pairs: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Whether each pair of points would be linked. The pairs are rows of two places in `points`."""
        (a, b), (stand_a, stand_b) = points[pairs.T], self._walking.stands(points)[pairs.T]
        result = np.maximum(*(np.linalg.norm(gap, axis=1) for gap in (stand_a - b, stand_b - a))) < self.reach
        result[result] = self._floor.driving.all_clear(stand_a[result], stand_b[result])
        # Where a robot stands right under both, the line that it drives is also one of sight.
        aside = ((stand_a != a) | (stand_b != b)).any(axis=1)
        for starts, ends in ((stand_a, b), (stand_b, a)) if aside.any() else ():
            doubtful = result & aside
            result[doubtful] = self._floor.sight.all_clear(starts[doubtful], ends[doubtful])
        return np.asarray(result)

    def nearby(self, point: Point) -> list[Point]:
        column, row = self._tile(point)
        tiles = (self._tiles.get((column + dx, row + dy), ()) for dx in (-1, 0, 1) for dy in (-1, 0, 1))
        return sorted(other for tile in tiles for other in tile if 0 < math.dist(point, other) < self.reach)

    def add(self, *points: Point) -> None:
        pairs = []
        for point in points:
            pairs += [(point, other) for other in self.nearby(point)]
            self._tiles.setdefault(self._tile(point), set()).add(point)
            self.links.setdefault(point, {})
        if not pairs:
            return
        numbers = {end: number for number, end in enumerate(set(chain.from_iterable(pairs)))}
        linked = self.linked(np.array(list(numbers)), np.array([(numbers[a], numbers[b]) for a, b in pairs]))
        for a, b in compress(pairs, linked.tolist()):
            self.links[a][b] = self.links[b][a] = math.dist(a, b)

    def remove(self, point: Point) -> None:
        self._tiles[self._tile(point)].remove(point)
        for other in self.links.pop(point):
            del self.links[other][point]

    def serves(self, a: Point, b: Point, direct: float, without: Point | None = None) -> bool:
        """Whether links lead from a to b without a long detour, given the direct way's length."""
        limit = _DETOUR_FACTOR * direct + _DETOUR_RANGES * self.reach
        queue, done = [(0.0, 0.0, a)], {without}
        while queue:
            _, length, point = heapq.heappop(queue)
            if point == b:
                return True
            if point not in done:
                done.add(point)
                for other, step in self.links[point].items():
                    if other not in done and (estimate := length + step + math.dist(other, b)) <= limit:
                        heapq.heappush(queue, (estimate, length + step, other))
        return False

    def depending_on(self, point: Point) -> Iterable[tuple[Point, Point]]:
        """The pairs of a beacon's neighbours that would be cut off, or far apart, without it."""
        links = dict(self.links[point])
        for a, b in combinations(sorted(links), 2):
            if not self.serves(a, b, (links[a] + links[b]) / _DETOUR_FACTOR, without=point):
                yield a, b

    def groups(self) -> int:
        """The number of sets of beacons that links connect."""
        return int(nx.number_connected_components(nx.from_dict_of_lists(self.links)))

    def cut_beacons(self) -> set[Point]:
        """Those whose loss would split a group."""
        return set(nx.articulation_points(nx.from_dict_of_lists(self.links)))

    def is_cut(self, point: Point) -> bool:
        """Whether it is one of `cut_beacons`, found by searching only as far as needed."""
        return not all(self._joined(a, b, point) for a, b in pairwise(self.links[point]))

    def _joined(self, a: Point, b: Point, without: Point) -> bool:
        # Both ends spread in turn, so a search that fails costs only as much as the smaller side.
        rim, seen, other_rim, other_seen = {a}, {a, without}, {b}, {b, without}
        while rim := {other for point in rim for other in self.links[point]} - seen:
            if not rim.isdisjoint(other_seen):
                return True
            seen |= rim
            rim, seen, other_rim, other_seen = other_rim, other_seen, rim, seen
        return False

    def _tile(self, point: Point) -> tuple[float, float]:
        return point[0] // self.reach, point[1] // self.reach


def length(way: Points) -> float:
    return float(np.linalg.norm(np.diff(way, axis=0), axis=1).sum())
