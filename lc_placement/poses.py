"""The poses that a robot can take, and which of them hear a beacon."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lc_core.errors import InputError
from lc_mapper.plans.visibility import in_open_box, squared_reach
from lc_placement.floor import Floor, Mask, Point, Points, whole_blocks
from lc_placement.pose_set import Arcs, PoseSet
from lc_sensing.settings import Footprint

# Headings tried in each cell for a narrow view, 10 degrees apart; time and memory grow with them.
_COVERAGE_HEADINGS = 36
# Poses on one floor; more would exhaust the memory, and they must fit 32-bit numbers.
_MOST_POSES = 100_000_000
# Cells in the windows of one batch of beacons, few enough to stay in the processor's cache.
_CELLS_AT_ONCE = 200_000
# Places within a tile for which the arcs of headings are kept; planned beacons have one for each cell.
_MOST_ARC_TABLES = 256


class Poses:
    """The cells of a mask, each with evenly spaced headings, or with one if hearing is all round.

    Pose number `cell * headings + k` faces `k / headings` of a turn from the grid's x axis.
    With a `stride`, the grid is cut into square tiles of that side, and only their middle cells count.
    """

    def __init__(
        self,
        floor: Floor,
        footprint: Footprint,
        mask: Mask,
        headings: int = _COVERAGE_HEADINGS,
        stride: int = 1,
    ) -> None:
        self.floor, self.footprint, self._stride = floor, footprint, stride
        self.mask = mask[stride // 2 :: stride, stride // 2 :: stride]
        self.headings = 1 if footprint.all_round else headings
        self.count = int(np.count_nonzero(self.mask)) * self.headings
        if self.count > _MOST_POSES:
            raise InputError(
                f"the floor has {self.count:,} poses and the limit is {_MOST_POSES:,}; use a coarser map"
            )
        self._squared_reach = squared_reach(footprint.range, floor.resolution)
        # Each beacon gets a window of tiles around its own, whose rim is out of range or off the grid.
        reach = math.ceil(footprint.range / floor.resolution / stride) + 1
        self._half_height, self._half_width = (min(reach, size + 1) for size in self.mask.shape)
        self.learnt: dict[Point, PoseSet] = {}  # the poses that hear each point given to `learn`
        self._arc_tables: dict[Point, Arcs] = {}  # by a beacon's offset from the middle of its tile

    def learn(self, points: Points, known: Mapping[Point, PoseSet] | None = None) -> list[Point]:
        """Work out, all at once, which poses hear those points that are new. Returns the points as keys.

        `known` is what was learnt for the same cells with other headings, and saves tracing lines of sight.
        """
        keys = [(x, y) for x, y in points.tolist()]
        for key in keys:
            if known and key in known and key not in self.learnt:
                self.learnt[key] = self._facing(np.array(key), known[key].cells)
        new = [key for key in dict.fromkeys(keys) if key not in self.learnt]
        self.learnt.update(zip(new, self.hearing(np.array(new)), strict=True))
        return keys

    def hearing(self, beacons: Points) -> Iterator[PoseSet]:
        """For each beacon, in grid coordinates, the poses that hear it."""
        at_once = _CELLS_AT_ONCE // (4 * self._half_height * self._half_width) + 1
        for first in range(0, len(beacons), at_once):
            batch = beacons[first : first + at_once]
            yield from map(self._facing, batch, self._in_range_and_sight(batch))

    def counts(self, beacons: Points) -> NDArray[np.int16]:
        """How many of the beacons each pose hears."""
        counts = np.zeros(self.count, np.int16)
        for beacon in self.learn(beacons):
            counts[self.learnt[beacon].ids] += 1
        return counts

    def positions(self, poses: NDArray[np.integer]) -> Points:
        """The grid coordinates of some poses."""
        return self.cell_positions(poses // self.headings)

    def cell_positions(self, cells: NDArray[np.integer]) -> Points:
        rows, columns = np.divmod(self._tiles.take(cells), self.mask.shape[1])
        return self._middles(np.column_stack([columns, rows]))

    def ahead(self, poses: NDArray[np.integer], distance: float) -> Points:
        """The points so many cells in front of some poses."""
        angles = poses % self.headings * math.tau / self.headings
        directions = np.column_stack([np.cos(angles), np.sin(angles)])
        return np.asarray(self.positions(poses) + distance * directions)

    @cached_property
    def _tiles(self) -> NDArray[np.int32]:
        """Each cell's place in the flattened mask."""
        return np.flatnonzero(self.mask).astype(np.int32)

    @cached_property
    def _window_places(self) -> NDArray[np.intp]:
        """Each cell's place in a flattened window, if that were centred on the first tile."""
        rows, columns = np.nonzero(self.mask)
        return np.asarray(
            (rows + self._half_height) * (2 * self._half_width + 1) + columns + self._half_width
        )

    @cached_property
    def _windows(self) -> tuple[NDArray[np.int32], Mask]:
        """Around each tile, and each of a ring beyond: the cells' numbers or -1, and which tiles are free."""
        halves = (self._half_height, self._half_width)
        mask = np.pad(self.mask, [(half + 1, half + 1) for half in halves])
        numbers = np.full(mask.shape, -1, np.int32)
        numbers[mask] = np.arange(self.count // self.headings, dtype=np.int32)
        free = np.pad(whole_blocks(self.floor.free, self._stride), [(half + 1, half + 2) for half in halves])
        shape = (2 * self._half_height + 1, 2 * self._half_width + 1)
        return sliding_window_view(numbers, shape), sliding_window_view(free, shape)

    def _middles(self, tiles: NDArray[np.integer]) -> Points:
        return np.asarray(tiles * self._stride + self._stride // 2, float)

    def _tiles_under(self, beacons: Points) -> NDArray[np.intp]:
        """A beacon that is off the grid gets the nearest tile of the ring around it."""
        tiles = np.minimum(np.maximum((beacons + 0.5) // self._stride, -1), self.mask.shape[::-1])
        return np.asarray(tiles, np.intp)

    def _in_range_and_sight(self, beacons: Points) -> Iterator[NDArray[np.int32]]:
        tiles = self._tiles_under(beacons)
        at = tiles[:, 1] + 1, tiles[:, 0] + 1
        numbers, free = self._windows[0][at], self._windows[1][at]
        x = self._middles(tiles[:, :1] + np.arange(-self._half_width, self._half_width + 1))
        y = self._middles(tiles[:, 1:] + np.arange(-self._half_height, self._half_height + 1))
        squared = ((beacons[:, :1] - x) ** 2)[:, None, :] + ((beacons[:, 1:] - y) ** 2)[:, :, None]
        heard = (numbers >= 0) & (squared > 0) & (squared < self._squared_reach)
        doubtful = np.flatnonzero(heard & ~in_open_box(free))
        row, column = np.divmod(doubtful, x.shape[1])
        beacon = row // y.shape[1]
        starts = np.column_stack([x.take(beacon * x.shape[1] + column), y.take(row)])
        heard.put(doubtful, self.floor.sight.all_clear(starts, beacons.take(beacon, axis=0)))
        return (cells[chosen] for cells, chosen in zip(numbers, heard, strict=True))

    def _facing(self, beacon: Points, cells: NDArray[np.integer]) -> PoseSet:
        """Those poses in some cells that have a beacon in their field of view."""
        if self.headings == 1:
            return PoseSet(cells)
        tile = self._tiles_under(beacon)
        table = self._arc_table(*(beacon - self._middles(tile)).tolist())
        places = self._window_places.take(cells) - (tile[1] * (2 * self._half_width + 1) + tile[0])
        return PoseSet(cells, Arcs(table.firsts.take(places), table.lengths.take(places), self.headings))

    def _arc_table(self, x: float, y: float) -> Arcs:
        """The arcs in a whole window, for a beacon this far from its middle."""
        if (x, y) in self._arc_tables:
            return self._arc_tables[x, y]
        rows, columns = (np.arange(-half, half + 1) for half in (self._half_height, self._half_width))
        per_radian = self.headings / math.tau
        bearings = np.arctan2(y - self._stride * rows[:, None], x - self._stride * columns) * per_radian
        half = (self.footprint.half_angle + 1e-9) * per_radian
        firsts, lasts = np.ceil(bearings - half), np.floor(bearings + half)
        lengths = np.minimum(lasts - firsts + 1, self.headings)
        table = Arcs((firsts % self.headings).astype(np.uint8), lengths.astype(np.uint8), self.headings)
        if len(self._arc_tables) < _MOST_ARC_TABLES:
            self._arc_tables[x, y] = table
        return table
