"""A floor plan as a grid of free cells."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from lc_core.errors import InputError
from lc_mapper.plans.visibility import Sight

Mask = NDArray[np.bool_]
Point = tuple[float, float]
Points = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Floor:
    """A floor plan as a grid of square cells, for a robot of one size."""

    free: Mask  # indexed [y, x] with y up; grid coordinates put the centres of cells on whole numbers
    resolution: float  # metres per cell
    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)  # x, y and yaw of the lower left corner
    robot_radius: float = 0.0
    start: tuple[float, float] | None = None  # picks the region to work in; else the largest

    @cached_property
    def clearance(self) -> Points:
        """Metres from each cell to the nearest cell that is not free."""
        cells = distances_to_closed(np.pad(self.free, 1))[1:-1, 1:-1]
        cells *= self.resolution
        return cells

    @cached_property
    def reachable(self) -> Mask:
        """The connected region in which the robot's centre can be."""
        labels, count = ndimage.label(self.clearance > self.robot_radius + 1e-9)
        if not count:
            raise InputError(f"no free place is wide enough for a robot of radius {self.robot_radius:g} m")
        chosen = int(np.bincount(labels[labels > 0]).argmax())
        if self.start is not None:
            chosen = int(values_at(labels, self.to_grid(self.start)))
            if not chosen:
                raise InputError(f"the robot does not fit at the start point {self.start}")
        return np.asarray(labels == chosen)

    @cached_property
    def sight(self) -> Sight:
        """Straight lines that radio passes."""
        return Sight(self.free)

    @cached_property
    def driving(self) -> Sight:
        """Straight lines that the robot can drive."""
        return Sight(self.reachable)

    @property
    def area(self) -> float:
        """The size of the region that a robot can reach, in square metres."""
        return float(self.reachable.sum()) * self.resolution**2

    @property
    def unplanned(self) -> dict[str, float]:
        """Square metres of the floor's picture that are not in `area`, by cause, the largest first.

        The causes are those of `lc floor --json`, such as `outdoors`, `walls`, `unreachable` and `narrow`.
        """
        return {"walls": round(self.free.size * self.resolution**2 - self.area, 2)}

    def islands(self) -> tuple[NDArray[np.int32], int]:
        """Labels from 1 for the obstacles that a robot can drive around, and their number."""
        blocked = np.pad(~self.reachable, 1, constant_values=True)
        labels, count = ndimage.label(blocked, np.ones((3, 3)))
        labels -= blocked  # the first label is that of the outer walls
        return labels[1:-1, 1:-1], count - 1

    def to_grid(self, metres: ArrayLike) -> Points:
        # Rounding keeps a beacon that was placed on a cell's centre exactly there.
        shifted = np.asarray(metres, float) - self.origin[:2]
        return np.asarray(np.round(shifted @ self._rotation / self.resolution - 0.5, 6))

    def to_metres(self, grid: ArrayLike) -> Points:
        scaled = (np.asarray(grid, float) + 0.5) * self.resolution
        return np.asarray(scaled @ self._rotation.T + self.origin[:2])

    @cached_property
    def _rotation(self) -> Points:
        cos, sin = math.cos(self.origin[2]), math.sin(self.origin[2])
        return np.array([[cos, -sin], [sin, cos]])


def cells_of(mask: Mask) -> Points:
    """The grid coordinates (x, y) of a mask's cells, row by row."""
    # In any other memory order, every `take` from the result would first copy all of it.
    return np.ascontiguousarray(np.argwhere(mask)[:, ::-1], float)


def reading_order(points: Points) -> NDArray[np.intp]:
    """The points' numbers from the top row down, and from the left within a row."""
    return np.lexsort((points[:, 0], -points[:, 1]))


def distances_to_closed(open_cells: Mask) -> Points:
    """From each cell to the nearest closed one, in cells."""
    # Asked for the distances themselves, scipy holds several copies of the grid at once.
    rows, columns = ndimage.distance_transform_edt(open_cells, return_distances=False, return_indices=True)
    distances, across = np.empty(open_cells.shape), np.arange(open_cells.shape[1], dtype=float)
    for row, line in enumerate(distances):
        line[:] = np.sqrt((rows[row] - float(row)) ** 2 + (columns[row] - across) ** 2)
    return distances


def whole_blocks(mask: Mask, side: int) -> Mask:
    """Which blocks of side by side cells, counted from the first cell, lie wholly in a mask."""
    rows, columns = (size // side * side for size in mask.shape)
    strips = np.logical_and.reduce([mask[row:rows:side] for row in range(side)])
    return np.asarray(np.logical_and.reduce([strips[:, column:columns:side] for column in range(side)]))


def values_at(grid: NDArray[Any], points: Points) -> NDArray[Any]:
    """A grid's values under points (x, y); zero outside it."""
    height, width = grid.shape
    nearest = np.floor(np.clip(points, -1, max(grid.shape)) + 0.5).astype(int)
    x, y = nearest[..., 0], nearest[..., 1]
    inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
    values = grid[y.clip(0, height - 1), x.clip(0, width - 1)]
    return np.asarray(np.where(inside, values, grid.dtype.type(0)))
