"""What is heard of one beacon at each place: its level, and its gradient.

The gradient is a vector in dB. Its part toward a robot's left is the left receiver's level less the
right one's. Both are averages of what was heard nearby. A law of range and bearing, if one is given, only
shapes them between the readings.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lc_mapper.charting.drives import Heard, Poses
from lc_navigation.places.atlas import CELL, Indices, Points, Values

_MARGIN = 3  # cells kept around the outermost reading, so that smoothing and slopes have room
# Keyframes in a cell at which a finer scale gets half weight in the level; less would fit noise.
_LEVEL_PRIOR = 0.4
# Keyframes in a cell at which a scale gets half weight in the gradient; more, since differences are noisier.
_GRADIENT_PRIOR = 0.6
_SHADOWED = 5.0  # dB below the law at which a place is taken to be behind a wall
_SHADOWED_CONTRAST = 0.3  # share of the law's gradient that is left there


class Law(NamedTuple):
    """A beacon as a point in open space."""

    place: complex
    height: float  # metres above the antennas
    power: float  # dBm at a metre
    per_decade: float  # dB lost over ten times the distance
    contrast: float  # dB by which the receiver that faces it reads higher

    def at(self, places: Points) -> tuple[Values, Points]:
        """Return the level and the gradient at each place."""
        distances = np.hypot(abs(self.place - places), self.height)
        return self.power - self.per_decade * np.log10(distances), self.contrast * (
            self.place - places
        ) / distances


class Field(NamedTuple):
    """One beacon's level and gradient by row and column. The first cell is centred on `corner` * `CELL`."""

    corner: complex
    level: Values
    gradient: Points
    weight: Values  # keyframes in each cell
    cells: Indices  # of each reading, in the flattened arrays


def fit_field(heard: Heard, poses: Poses, scales: Sequence[float], law: Law | None = None) -> Field:
    """Smooth at each scale in turn what the ones before have left unexplained. Scales are in metres."""
    grid = poses.places[heard.keyframes] / CELL
    columns, rows = np.rint(grid.real).astype(int), np.rint(grid.imag).astype(int)
    left, bottom = columns.min() - _MARGIN, rows.min() - _MARGIN
    shape = rows.max() - bottom + _MARGIN + 1, columns.max() - left + _MARGIN + 1
    cells = (rows - bottom) * shape[1] + columns - left

    weights, lawful = heard.weights, law.at(grid * CELL) if law else (0.0, 0j)
    weight, total = (summed(cells, shape, one) for one in (weights, weights * (heard.levels - lawful[0])))
    level = np.full(shape, total.sum() / weight.sum())
    around, missing = _blurred([weight, total - weight * level], scales[0])
    level = smoothed_level(weight, total, level + missing / (around + 1e-4), scales[1:])

    if not (law or heard.pairs.any()):
        return Field(complex(left, bottom), level, np.zeros(shape, complex), weight, cells)
    differences = heard.differences
    lefts, in_sight = 1j * np.exp(1j * poses.headings[heard.keyframes]), np.ones(shape)
    if law:
        in_sight = _SHADOWED_CONTRAST + (1 - _SHADOWED_CONTRAST) * np.clip(1.5 + level / _SHADOWED, 0, 1)
        differences = differences - (lawful[1] * lefts.conj()).real * in_sight.take(cells)
    gradient = smoothed_gradient(cells, shape, heard.pair_weights, lefts, differences, scales)
    if law:
        each_row, each_column = np.indices(shape)
        lawful = law.at((each_column + left + 1j * (each_row + bottom)) * CELL)
        level, gradient = level + lawful[0], gradient + lawful[1] * in_sight
    return Field(complex(left, bottom), level, gradient, weight, cells)


def summed(cells: Indices, shape: tuple[int, ...], values: Values) -> Values:
    return np.asarray(np.bincount(cells, values, shape[0] * shape[1]).reshape(shape), float)


def smoothed_level(weight: Values, total: Values, level: Values, scales: Sequence[float]) -> Values:
    """Improve a level where there are readings, given each cell's weight of them and their weighted sum."""
    for scale in scales:
        around, missing = _blurred([weight, total - weight * level], scale)
        level = level + missing / (around + _LEVEL_PRIOR * (CELL / scale) ** 2)
    return level


def smoothed_gradient(
    cells: Indices,
    shape: tuple[int, ...],
    weights: Values,
    lefts: Points,
    differences: Values,
    scales: Sequence[float],
) -> Points:
    """The vectors whose parts toward the robots' `lefts` are nearest to the differences."""
    if not weights.any():
        return np.zeros(shape, complex)
    by_x, by_y = weights * lefts.real, weights * lefts.imag
    # Each cell's normal equations: the matrix [[xx, xy], [xy, yy]], and the right-hand side (to_x, to_y).
    terms = by_x * lefts.real, by_x * lefts.imag, by_y * lefts.imag, by_x * differences, by_y * differences
    xx, xy, yy, to_x, to_y = (summed(cells, shape, one).astype(np.float32) for one in terms)
    x, y = np.zeros((2, *shape), np.float32)
    for scale in scales:
        a, b, c, for_x, for_y = _blurred([xx, xy, yy, to_x - xx * x - xy * y, to_y - xy * x - yy * y], scale)
        prior = _GRADIENT_PRIOR * (CELL / scale) ** 2
        a, c = a + prior, c + prior
        determinant = a * c - b * b
        x, y = x + (c * for_x - b * for_y) / determinant, y + (a * for_y - b * for_x) / determinant
    return np.asarray(x + 1j * y, complex)


def _blurred(layers: list[np.ndarray], scale: float) -> np.ndarray:
    """Blur each layer. On grids this small, two matrix products are much quicker than a convolution."""
    rows, columns = layers[0].shape
    return np.asarray(_kernel(rows, scale) @ np.array(layers, np.float32) @ _kernel(columns, scale))


@lru_cache(maxsize=1024)
def _kernel(size: int, scale: float) -> NDArray[np.float32]:
    gaps = np.subtract.outer(np.arange(size), np.arange(size)) * CELL / scale
    return np.asarray(
        np.exp(-(gaps**2) / 2) * (abs(gaps) < 3.2) * CELL / scale / math.sqrt(math.tau), np.float32
    )
