"""Where in the whole atlas the last few metres' levels fit, whatever the robot believes."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lc_navigation.places.atlas import CELL, UNHEARD, Atlas, Indices, Points, Values

# dB by which one keyframe's level usually differs from the atlas; less would rule out the true place.
_LEVEL_ERROR = 4.5
# Degrees of freedom of the errors' Student's t distribution; few, so that one changed beacon cannot outvote
# the rest.
_TAIL = 4.0
# Share of the older evidence kept at each keyframe; it must fade, since the robot moves by about a cell.
_EVIDENCE_KEPT = 0.7
# Log-likelihood that a place loses for each sender that is heard now and never was there. Without it, faint
# senders would fit any place that hears nothing.
_UNEXPECTED = 0.7
_DIFFERENCES = np.arange(-255, 256)  # dB; every difference that two int8 levels can have
# The log-likelihood of each difference between a heard and an expected level, as a table for speed.
_FIT = (-(_TAIL + 1) / 2 * np.log1p((_DIFFERENCES / _LEVEL_ERROR) ** 2 / _TAIL)).astype(np.float32)


@lru_cache(maxsize=1024)
def _fits_of_level(level: int, faintest: int) -> tuple[NDArray[np.float32], Any]:
    """By how much a level fits each expected one, as a byte, better than silence; and silence's fit."""
    table = np.concatenate([_FIT[255 - level : 383 - level], _FIT[127 - level : 255 - level]])
    unheard = table[UNHEARD] = table[faintest] - _UNEXPECTED
    return table - unheard, unheard


class Search:
    """Scores every cell of the radio grid. `fits` holds each one's mean log-likelihood for a keyframe."""

    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self._closed = np.where(atlas.open_cells | ~atlas.open_cells.any(), 0, -np.inf).astype(np.float32)
        self.fits = self._closed.copy()
        self.beacons = self.weight = 0.0  # the mean number heard; and the share of a full memory

    def add(self, numbers: Indices, levels: Values) -> None:
        fits = self.fits_of(numbers, levels)
        self.weight = _EVIDENCE_KEPT * self.weight + 1 - _EVIDENCE_KEPT
        share = (1 - _EVIDENCE_KEPT) / self.weight
        self.fits = fits if share > 0.999 else (1 - share) * self.fits + share * fits
        self.beacons += share * (len(numbers) - self.beacons)

    def fits_of(self, numbers: Indices, levels: Values) -> NDArray[np.float32]:
        """Return each cell's log-likelihood for these levels alone."""
        atlas, fits, everywhere = self._atlas, self._closed.copy(), 0.0
        for number, level in zip(
            numbers.tolist(), np.rint(levels).clip(-127, 127).astype(int).tolist(), strict=True
        ):
            left, bottom, width, height = atlas.boxes[number].tolist()
            expected = atlas.fingerprints[0, atlas.starts[number] : atlas.starts[number + 1]]
            gains, unheard = _fits_of_level(level, int(atlas.faintest[number]))
            fits[bottom : bottom + height, left : left + width] += gains.take(expected).reshape(height, width)
            everywhere += unheard
        return fits + np.float32(everywhere)

    @property
    def best_place(self) -> complex:
        row, column = divmod(int(self.fits.argmax()), self.fits.shape[1])
        return complex(column, row) * CELL

    def best_near(self, places: Points) -> float:
        rows, columns = self.fits.shape
        row, column = np.rint([places.imag / CELL, places.real / CELL]).astype(int)
        inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
        cells = (row.clip(1, rows - 2) * columns + column.clip(1, columns - 2))[inside]
        around = np.add.outer([-columns, 0, columns], [-1, 0, 1]).ravel()
        return float(self.fits.take(cells[:, None] + around).max(initial=-np.inf))

    def draw(self, count: int, random: np.random.Generator) -> Points:
        """Draw places in proportion to their fit, flattened because the errors are not independent."""
        chances = np.exp(0.5 * (self.fits - self.fits.max()).ravel().astype(float))
        row, column = np.divmod(
            random.choice(len(chances), count, p=chances / chances.sum()), self.fits.shape[1]
        )
        return np.asarray((column + 1j * row + random.uniform(-0.5, 0.5, (count, 2)) @ [1, 1j]) * CELL)
