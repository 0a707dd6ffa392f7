"""Finding the streaks of unknown cells that a laser scanner leaves between its rays."""

import math

import numpy as np
from numpy.typing import NDArray

from lc_placement.floor import Mask
from lc_placement.masks import grown, opened, shifted, shrunk, touching

_THIN = 0.25  # metres; an unknown strip with free cells on both sides is too narrow to hide anything
_WIDEST = 0.7  # metres between two rays, up to which the floor between them counts as seen; 4 degrees at 10 m
_RAY = 0.25  # metres; free cells that make a narrower strip are single rays
_WALL_GAP = 0.35  # metres; unknown cells between occupied ones that are so close are part of the obstacle
_WIDEST_WINDOW = 2.0  # metres; a wider gap in the walls lets the outdoors in
_FINEST = 0.008  # metres per cell; no scanner's map is finer, and the search would take long
_FEW = 0.002  # share of the free cells; fewer streak cells block too little to be worth the search
_DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))  # rows and columns of one step along each line of the grid


def find_streaks(free: Mask, unknown: Mask, resolution: float) -> Mask:
    """The unknown cells that lie between rays and indoors. All other cells are occupied."""
    streaks = np.zeros_like(free)
    if resolution < _FINEST or np.count_nonzero(unknown & grown(free, 1)) <= _FEW * np.count_nonzero(free):
        return streaks
    box = _box_around(free, math.ceil(_WIDEST_WINDOW / resolution))
    free, unknown = free[box], unknown[box]
    occupied, open_floor = ~free & ~unknown, opened(free, _RAY / 2 / resolution)
    found = _between(free, free, unknown, _THIN / resolution)
    found |= _between(free & ~open_floor, free, unknown, _WIDEST / resolution)
    found |= _between(free | found, free | found, unknown & ~found, _THIN / resolution)
    found &= ~_between(occupied, occupied, unknown, _WALL_GAP / resolution)
    streaks[box] = found & ~_outdoors(occupied, open_floor, unknown & ~found, resolution)
    return streaks


def _box_around(mask: Mask, margin: int) -> tuple[slice, slice]:
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    return (
        slice(max(rows[0] - margin, 0), rows[-1] + margin + 1),
        slice(max(columns[0] - margin, 0), columns[-1] + margin + 1),
    )


def _between(one_end: Mask, other_end: Mask, unknown: Mask, longest: float) -> Mask:
    """The unknown cells in straight runs of at most so many cells that have these two kinds of ends."""
    found = np.zeros_like(unknown)
    for rows, columns in _DIRECTIONS:
        most = max(int(longest / math.hypot(rows, columns) + 1e-6), 1)
        for way in (1,) if one_end is other_end else (1, -1):
            ahead = _steps_to(one_end, unknown, way * rows, way * columns, most)
            behind = _steps_to(other_end, unknown, -way * rows, -way * columns, most)
            found |= (ahead > 0) & (behind > 0) & (ahead + behind <= most + 1)
    return found


def _steps_to(ends: Mask, unknown: Mask, rows: int, columns: int, most: int) -> NDArray[np.int16]:
    """From each unknown cell, straight over unknown cells to one of the ends; 0 if none is so near."""
    steps, front = np.zeros(unknown.shape, np.int16), ends
    for step in range(1, most + 1):
        front = shifted(front, rows, columns) & unknown
        steps[front] = step
    return steps


def _outdoors(occupied: Mask, open_floor: Mask, unseen: Mask, resolution: float) -> Mask:
    """Where a ball gets that starts in unseen space, and fits through no window. Stray rays lie there."""
    radius = _WIDEST_WINDOW / 2 / resolution
    margin = int(radius) + 2
    occupied, open_floor = np.pad(occupied, margin), np.pad(open_floor, margin)
    starts = shrunk(np.pad(unseen, margin, constant_values=True), radius)
    starts[0, 0] = True
    centres = touching(~grown(occupied, radius) & ~open_floor, starts)
    return np.asarray(grown(centres, radius)[margin:-margin, margin:-margin])
