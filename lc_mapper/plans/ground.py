"""A floor plan on the atlas's grids. Places here are in the atlas's metres, which follow the plan's axes."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_core.errors import InputError
from lc_mapper.charting.first_guess import LARGEST_AREA, LONGEST_SIDE
from lc_mapper.plans.floor_plan import FloorPlan
from lc_mapper.plans.visibility import Sight, radio_walls
from lc_navigation.places.atlas import CELL, FINE, FINE_CELL, Points, Values
from lc_navigation.places.frames import Frame

_RIM = 2.0  # metres kept around the floor and the beacons, so that fields and lost particles have room
_WALL_CELL = 0.1  # metres along a cell in which walls are counted; finer only takes longer


class Ground:
    """`frame` leads from the atlas to the plan. `shape` is that of the radio grid."""

    def __init__(self, plan: FloorPlan) -> None:
        self.landmarks = sorted(plan.marks)
        self.heights = np.array([plan.marks[one].height for one in self.landmarks])
        marks = plan.frame.inverse.of(np.array([plan.marks[one].place for one in self.landmarks], complex))
        self._robot_radius = plan.robot_radius
        self._resolution = size = plan.resolution
        rows, columns = (np.flatnonzero(plan.reachable.any(axis=axis)) for axis in (1, 0))
        xs, ys = np.r_[columns, marks.real], np.r_[rows, marks.imag]
        width, height = np.ptp(xs) * size + 2 * _RIM, np.ptp(ys) * size + 2 * _RIM
        if width * height > LARGEST_AREA or max(width, height) > LONGEST_SIDE:
            raise InputError(
                f"the floor spans {width:,.0f} by {height:,.0f} m; "
                f"the limits are {LONGEST_SIDE:,} m and {LARGEST_AREA:,} m2"
            )
        corner = complex(round(xs.min() - _RIM / size), round(ys.min() - _RIM / size))
        self.frame = Frame(plan.frame.factor / size, plan.frame.of(corner))
        self.shape = math.ceil(height / CELL) + 1, math.ceil(width / CELL) + 1
        self.marks: Points = (marks - corner) * size

        cells = tuple(math.ceil(one * CELL / size) + 1 for one in self.shape)
        free, self._reachable = (_window(one, corner, cells) for one in (plan.free, plan.reachable))
        # Metres by which a robot at each cell keeps clear of walls; negative where it would overlap one.
        self._room = _signed_distances(free) * np.float32(size) - np.float32(plan.robot_radius)
        self._block = max(round(_WALL_CELL / size), 1)
        self._sight = Sight(~_pooled(radio_walls(free, size), self._block))
        self._open_sight = Sight(free)

    @property
    def radio_places(self) -> Points:
        return _centres(self.shape, CELL)

    @property
    def fine_places(self) -> Points:
        return _centres((FINE * self.shape[0], FINE * self.shape[1]), FINE_CELL) - FINE_CELL * (1 + 1j)

    def room_at(self, places: Points) -> Values:
        """Metres between the plan's nearest wall and a robot at each place."""
        grid = places / self._resolution
        return np.asarray(ndimage.map_coordinates(self._room, [grid.imag, grid.real], float, 1, "nearest"))

    def is_free(self, places: Points) -> NDArray[np.bool_]:
        return np.asarray(self.room_at(places) > -self._robot_radius)

    def passable(self) -> NDArray[np.bool_]:
        """On the driving grid: the cells that hold some place which a robot can reach."""
        wide = ndimage.maximum_filter(self._reachable, math.ceil(FINE_CELL / self._resolution) | 1)
        grid = self.fine_places / self._resolution
        return np.asarray(ndimage.map_coordinates(wide, [grid.imag, grid.real], order=0))

    def walls_between(self, beacon: complex, places: Points) -> Values:
        """The number of walls that radio crosses. The wall that a beacon hangs on counts only from behind."""
        size, last = self._resolution * self._block, np.array(self._room.shape[::-1]) // self._block - 1
        start, ends = (
            np.clip((_pairs(one) + self._resolution / 2) / size - 0.5, 0, last) for one in (beacon, places)
        )
        return self._sight.walls(self._sight.nearest_open(start[0]), ends).astype(float)

    def in_sight(self, beacon: complex, places: Points) -> NDArray[np.bool_]:
        """Whether nothing at all lies between a beacon and each of some places near the floor."""
        start = self._open_sight.nearest_open(_pairs(beacon)[0] / self._resolution)
        return self._open_sight.all_clear(start, _pairs(places) / self._resolution)


@lru_cache(maxsize=1)
def ground_of(plan: FloorPlan) -> Ground:
    return Ground(plan)


def _window(grid: NDArray[np.bool_], corner: complex, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """A part of a grid, which may reach past its edges."""
    left, bottom = round(corner.real), round(corner.imag)
    window = np.zeros(shape, bool)
    part = grid[max(bottom, 0) : bottom + shape[0], max(left, 0) : left + shape[1]]
    row, column = max(-bottom, 0), max(-left, 0)
    window[row : row + part.shape[0], column : column + part.shape[1]] = part
    return window


def _signed_distances(free: NDArray[np.bool_]) -> NDArray[np.float32]:
    """Cells from each centre to the nearest edge of a wall; negative inside walls."""
    distances = ndimage.distance_transform_edt(free).astype(np.float32) - np.float32(0.5)
    distances[~free] = 0.5 - ndimage.distance_transform_cdt(~free, "taxicab")[~free]
    return np.asarray(distances)


def _pooled(walls: NDArray[np.bool_], side: int) -> NDArray[np.bool_]:
    rows, columns = (one // side for one in walls.shape)
    return np.asarray(
        walls[: rows * side, : columns * side].reshape(rows, side, columns, side).any(axis=(1, 3))
    )


def _centres(shape: tuple[int, int], size: float) -> Points:
    return np.asarray(np.add.outer(1j * np.arange(shape[0]), np.arange(shape[1])) * size)


def _pairs(places: complex | Points) -> Values:
    return np.column_stack([np.asarray(places).real, np.asarray(places).imag])
