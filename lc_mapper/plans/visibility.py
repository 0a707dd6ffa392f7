"""Line of sight on a grid: the one rule behind sensing, driving and placement.

A segment is clear if every sample of it, taken once per cell along its longer axis, falls in an
open cell. A sample that is d cells from the nearest closed one vouches for the next d - 1, so
most samples are skipped and the answer is still exact.
"""

from functools import cached_property
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

_BATCH = 1 << 14  # segments at a time, to stay in the processor's cache
_FEW = 24  # segments; up to here, a loop costs less than the calls to numpy
_MOST_SAMPLED = 2000  # segments whose walls are counted from every sample; skipping pays only for more
# Skips before finished segments are dropped, which costs as much as a skip. Until then they stay in place.
_SKIPS_AT_ONCE = 4
# Closed cells added around the grid, so that a segment that leaves it stops with no test of bounds.
_MARGIN = 2
_CLOSE_BY = 10  # cells within which a point in a wall is moved out of it; half a metre on most plans
_SMALLEST_WALL = 0.1  # m² that an obstacle must cover to weaken radio, which passes the legs of furniture


def radio_walls(free: NDArray[np.bool_], resolution: float) -> NDArray[np.bool_]:
    """The cells of all obstacles that are large enough to weaken radio."""
    obstacles, _ = ndimage.label(~free, np.ones((3, 3)))
    large = np.bincount(obstacles.ravel()) * resolution**2 >= _SMALLEST_WALL
    return np.asarray(~free & large[obstacles])


class Sight:
    """Answers for one segment or for arrays of them, in grid coordinates."""

    def __init__(self, open_cells: NDArray[np.bool_]) -> None:
        padded = np.pad(open_cells, _MARGIN)
        room = ndimage.distance_transform_cdt(padded, metric="chessboard")
        self._width = padded.shape[1]
        self._shift = _MARGIN * self._width + _MARGIN
        self._bytes = np.minimum(room, 255).astype(np.uint8).tobytes()
        self._room = np.frombuffer(self._bytes, np.uint8)

    def clear(self, x0: float, y0: float, x1: float, y1: float) -> bool:
        """Whether one segment is clear. It must start on the grid."""
        dx, dy = x1 - x0, y1 - y0
        steps = ceil(max(abs(dx), abs(dy))) or 1
        room, width, shift = self._bytes, self._width, self._shift
        sample = 0
        while sample <= steps:
            row, column = floor(y0 + dy * sample / steps + 0.5), floor(x0 + dx * sample / steps + 0.5)
            skip = room[row * width + column + shift]
            if not skip:
                return False
            sample += skip
        return True

    def nearest_open(self, point: NDArray[np.float64]) -> NDArray[np.float64]:
        """The point itself or, if its cell is closed, the centre of the nearest open one close by."""
        room, cell = self._room.reshape(-1, self._width), np.floor(point + 0.5).astype(int) + _MARGIN
        low = np.maximum(cell - _CLOSE_BY, 0)
        found = np.argwhere(room[low[1] : cell[1] + _CLOSE_BY + 1, low[0] : cell[0] + _CLOSE_BY + 1])[:, ::-1]
        if not len(found) or (found + low == cell).all(axis=1).any():
            return point
        found = found + low - _MARGIN
        return np.asarray(found[np.linalg.norm(found - point, axis=1).argmin()], float)

    def open_boxes(self, lows: NDArray[np.float64], highs: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Which boxes, given by two corners each, have only open cells. Every segment in those is clear."""
        closed = self._closed_before
        last = closed.shape[1] - 2, closed.shape[0] - 2
        (x0, y0), (x1, y1) = ((one + 0.5 + _MARGIN).astype(np.intp).clip(0, last).T for one in (lows, highs))
        return np.asarray(closed[y1 + 1, x1 + 1] - closed[y0, x1 + 1] == closed[y1 + 1, x0] - closed[y0, x0])

    @cached_property
    def _closed_before(self) -> NDArray[np.int32]:
        """A summed-area table: at [y, x], the number of closed cells below row y and left of column x."""
        closed = np.pad(self._room.reshape(-1, self._width) == 0, (1, 0))
        return np.asarray(closed.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32))

    def all_clear(self, starts: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.bool_]:
        """`clear` for each row of two arrays of points; either may be a single point."""
        starts, ends = np.broadcast_arrays(np.atleast_2d(starts), np.atleast_2d(ends))
        if len(starts) <= _FEW:
            return np.array([self.clear(*segment) for segment in np.hstack([starts, ends]).tolist()], bool)
        batches = (slice(first, first + _BATCH) for first in range(0, len(starts), _BATCH))
        return np.concatenate([self._march(starts[batch], ends[batch]) for batch in batches])

    def walls(self, start: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.intp]:
        """The number of separate runs of closed cells on each segment.

        All points must be on the grid. Either end may be a single point.
        """
        start, ends = np.broadcast_arrays(np.atleast_2d(start), np.atleast_2d(ends))
        if len(start) > _MOST_SAMPLED:
            return self._walls_by_skipping(start, ends)
        return self._walls_by_every_sample(start, ends) if len(start) else np.zeros(0, np.intp)

    def _walls_by_every_sample(
        self, start: NDArray[np.float64], ends: NDArray[np.float64]
    ) -> NDArray[np.intp]:
        offsets = ends - start
        steps = _steps(*offsets.T).astype(np.intp)
        firsts = np.cumsum(steps + 1) - steps - 1
        share = (np.arange(firsts[-1] + steps[-1] + 1) - firsts.repeat(steps + 1)) / steps.repeat(steps + 1)
        x, y = (
            ((origin + 0.5).repeat(steps + 1) + offset.repeat(steps + 1) * share).astype(np.intp)
            for origin, offset in zip(start.T, offsets.T, strict=True)
        )
        closed = self._room[y * self._width + x + self._shift] == 0
        entering = closed & ~np.roll(closed, 1)
        entering[firsts] = closed[firsts]
        return np.asarray(np.add.reduceat(entering, firsts, dtype=np.intp))

    @cached_property
    def _signed_room(self) -> NDArray[np.int8]:
        """Cells to the nearest one of the other kind; negative for closed cells."""
        closed = self._room.reshape(-1, self._width) == 0
        depth = ndimage.distance_transform_cdt(closed, metric="chessboard").ravel()
        # With no open cell at all, scipy gives -1.
        return np.where(
            self._room, self._room.clip(0, 127).astype(np.int8), -depth.clip(1, 127).astype(np.int8)
        )

    def _walls_by_skipping(self, starts: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.intp]:
        (x, y), (dx, dy) = (starts + 0.5).T, (ends - starts).T
        steps = _steps(dx, dy)
        segment, sample = np.arange(len(x)), np.zeros(len(x))
        walls, was_closed = np.zeros(len(x), np.intp), np.zeros(len(x), bool)
        while len(segment):
            for _ in range(_SKIPS_AT_ONCE):
                share = np.minimum(sample / steps, 1)
                cells = (y + dy * share).astype(np.intp) * self._width + (x + dx * share).astype(np.intp)
                room = self._signed_room[self._shift :].take(cells)
                closed = room < 0
                walls[segment[closed & ~was_closed]] += 1
                was_closed = closed
                sample += np.abs(room)
            going = np.flatnonzero(sample <= steps)
            x, y, dx, dy, steps, sample = (one.take(going) for one in (x, y, dx, dy, steps, sample))
            segment, was_closed = segment.take(going), was_closed.take(going)
        return walls

    def _march(self, starts: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.bool_]:
        (x, y), (dx, dy) = starts.T.copy(), (ends - starts).T.copy()
        steps = _steps(dx, dy)
        segment, sample, clear = np.arange(len(x)), np.zeros(len(x)), np.zeros(len(x), bool)
        while len(segment):
            for _ in range(_SKIPS_AT_ONCE):
                at = np.minimum(sample, steps)
                row, column = np.floor(y + dy * at / steps + 0.5), np.floor(x + dx * at / steps + 0.5)
                skip = self._room.take((row * self._width + column + self._shift).astype(np.intp))
                sample += skip
            through = sample > steps
            clear[segment[through]] = True
            going = np.flatnonzero((skip > 0) & ~through)
            x, y, dx, dy, steps, sample = (one.take(going) for one in (x, y, dx, dy, steps, sample))
            segment = segment.take(going)
        return clear


def _steps(dx: NDArray[np.float64], dy: NDArray[np.float64]) -> NDArray[np.float64]:
    """The number of each segment's last sample."""
    return np.asarray(np.maximum(np.ceil(np.maximum(np.abs(dx), np.abs(dy))), 1))


def in_open_box(windows: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """For a stack of windows of open cells: the cells that span an open box with their window's middle.

    Every segment inside such a box is clear, so it needs no samples. The outermost columns are left out.
    """
    row, column = windows.shape[1] // 2, windows.shape[2] // 2
    widths = []
    for half in (windows[:, :, column::-1].copy(), windows[:, :, column:].copy()):
        half[:, :, -1] = False
        runs = half.argmin(axis=2).astype(np.int32)
        for outward in (runs[:, row::-1], runs[:, row:]):
            outward[:] = np.minimum.accumulate(outward, axis=1)
        widths.append(runs[:, :, None])
    across = np.arange(-column, column + 1, dtype=np.int32)
    return np.asarray((across > -widths[0]) & (across < widths[1]))


def squared_reach(sensor_range: float, resolution: float) -> float:
    """A beacon is in range if its squared distance in cells is above 0 and below this."""
    return (sensor_range / resolution) ** 2 - 1e-6
