"""The poses that a robot can take, and which of them hear a beacon."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lc_placement.floor import Floor, Mask, Points, cells_of
from lc_placement.visibility import squared_reach
from lc_sensing.errors import InputError
from lc_sensing.settings import Footprint

PoseIds = NDArray[np.int32]

_COVERAGE_HEADINGS = 36
_MOST_POSES = 100_000_000
_RAYS_AT_ONCE = 60_000


class Poses:
    """The cells of a mask, each with evenly spaced headings, or with one if hearing is all round.

    Pose number `cell * headings + k` faces `k / headings` of a turn from the grid's x axis.
    """

    def __init__(
        self, floor: Floor, footprint: Footprint, mask: Mask, headings: int = _COVERAGE_HEADINGS
    ) -> None:
        self.floor, self.footprint, self.mask = floor, footprint, mask
        self.headings = 1 if footprint.all_round else headings
        self.cells = cells_of(mask)
        self.count = len(self.cells) * self.headings
        if self.count > _MOST_POSES:
            raise InputError(
                f"the floor has {self.count:,} poses and the limit is {_MOST_POSES:,}; use a coarser map"
            )
        self._numbers = np.full(mask.shape, -1, np.int32)
        self._numbers[mask] = np.arange(len(self.cells))
        self._squared_reach = squared_reach(footprint.range, floor.resolution)

    def hearing(self, beacons: Points) -> Iterator[PoseIds]:
        """For each beacon, in grid coordinates, the poses that hear it."""
        batch: list[tuple[Points, PoseIds]] = []
        rays = 0
        for beacon in beacons:
            batch.append((beacon, self._in_range(beacon)))
            rays += len(batch[-1][1])
            if rays >= _RAYS_AT_ONCE:
                yield from self._in_sight(batch)
                batch, rays = [], 0
        if batch:
            yield from self._in_sight(batch)

    def counts(self, beacons: Points) -> NDArray[np.int16]:
        """How many of the beacons each pose hears."""
        counts = np.zeros(self.count, np.int16)
        for poses in self.hearing(beacons):
            counts[poses] += 1
        return counts

    def ahead(self, poses: NDArray[np.integer], distance: float) -> Points:
        """The points so many cells in front of some poses."""
        cells, headings = np.divmod(poses, self.headings)
        angles = headings * math.tau / self.headings
        return np.asarray(self.cells[cells] + distance * np.column_stack([np.cos(angles), np.sin(angles)]))

    def _in_range(self, beacon: Points) -> PoseIds:
        reach = math.sqrt(self._squared_reach)
        columns, rows = (slice(max(math.ceil(at - reach), 0), math.floor(at + reach) + 1) for at in beacon)
        window = self._numbers[rows, columns]
        cells = window[window >= 0]
        offsets = beacon - self.cells.take(cells, axis=0)
        squared = offsets[:, 0] ** 2 + offsets[:, 1] ** 2
        return np.asarray(cells[(squared > 0) & (squared < self._squared_reach)])

    def _in_sight(self, batch: list[tuple[Points, PoseIds]]) -> Iterator[PoseIds]:
        sizes = [len(cells) for _, cells in batch]
        starts = self.cells.take(np.concatenate([cells for _, cells in batch]), axis=0)
        ends = np.repeat([beacon for beacon, _ in batch], sizes, axis=0)
        clear = np.split(self.floor.sight.all_clear(starts, ends), np.cumsum(sizes))
        for (beacon, cells), visible in zip(batch, clear, strict=False):
            yield cells[visible] if self.headings == 1 else self._facing(beacon, cells[visible])

    def _facing(self, beacon: Points, cells: PoseIds) -> PoseIds:
        offsets = beacon - self.cells.take(cells, axis=0)
        per_radian = self.headings / math.tau
        bearings = np.arctan2(offsets[:, 1], offsets[:, 0]) * per_radian
        half = (self.footprint.half_angle + 1e-9) * per_radian
        first, last = (np.ceil(bearings - half).astype(np.int32), np.floor(bearings + half).astype(np.int32))
        headings = first[:, None] + np.arange(int(2 * half) + 1, dtype=np.int32)
        poses = cells[:, None] * np.int32(self.headings) + headings % np.int32(self.headings)
        return np.asarray(poses[headings <= last[:, None]])


def lattice(shape: tuple[int, ...], stride: float) -> Mask:
    """Every so many cells along both axes."""
    whole = max(round(stride), 1)
    mask = np.zeros(shape, bool)
    mask[whole // 2 :: whole, whole // 2 :: whole] = True
    return mask
