"""Beacons as points whose levels fall with distance, as evidence for the adjustment.

Walls make this law wrong by several dB, and wrong in the same way at every visit. So a patch of floor
gets a fixed weight: enough to hold rooms together that were driven once or twice, and next to nothing
against many passes.
"""

import numpy as np
from scipy import sparse

from lc_mapper.charting.adjustment import Evidence, sparse_rows
from lc_mapper.charting.drives import Drives, Poses
from lc_mapper.charting.lattice import bilinear
from lc_navigation.places.atlas import Values

_PATCH = 1.5  # metres along a patch of floor, within which the law errs in about the same way
_SAMPLES = 8  # keyframes drawn from a patch, on average; more would only repeat the same error
_WELL_DRIVEN = 30  # keyframes in a patch from which its weight shrinks, since the fields then know better
_INDEPENDENT = 6  # beacons; more than these are heard through the same walls, and add no weight
# dB by which a patch's level is expected to miss the law; less would let walls distort the map.
_LEVEL_ERROR = 3.0
_OUTLIER = 8.0  # dB from which a reading counts ever less; about the loss in one wall
_HEIGHT = 1.0  # metres of a beacon above the antennas; a compromise between low walls and ceilings
# dB lost over e times the distance, walls included; only the first guess, which is then fitted.
_PER_NEPER = 9.0
# Metres (or dB) by which a beacon may change in one step; its first guess is too rough for a whole one.
_LONGEST_MOVE = 1.0
_ROOM = 3.0  # metres between the points at which it is estimated how far the law misplaces things


class Sources:
    """Fits each beacon as a point. The unknowns are each one's x, y and power, and the loss with range."""

    def __init__(self, drives: Drives, poses: Poses) -> None:
        self._readings = drives.matrix([one.levels for one in drives.heard])
        self._draws = np.random.default_rng(0).random(drives.count)
        guesses = []
        for heard in drives.heard:
            places = poses.places[heard.keyframes]
            source = np.average(places, weights=np.exp((heard.levels - heard.levels.max()) / 2))
            power = np.mean(heard.levels + _PER_NEPER * np.log(np.hypot(abs(places - source), _HEIGHT)))
            guesses += [source.real, source.imag, power]
        self._unknowns = np.array([*guesses, _PER_NEPER])

    def evidence(self, poses: Poses, misplaced: float) -> Evidence:
        """The law may misplace each room as a whole by about `misplaced` metres."""
        patches = np.unique(np.rint(poses.places / _PATCH), return_inverse=True)[1]
        crowds = np.bincount(patches)[patches]
        chosen = np.flatnonzero(self._draws * crowds < _SAMPLES)
        readings = self._readings[chosen].tocoo()
        shares = np.clip(crowds[chosen], _SAMPLES / 2, _SAMPLES) * np.maximum(
            crowds[chosen] / _WELL_DRIVEN, 1
        )
        shares *= np.maximum(np.bincount(readings.row, minlength=len(chosen)) / _INDEPENDENT, 1)
        keyframes, first, slope = chosen[readings.row], 3 * readings.col, self._unknowns[-1]
        away = poses.places[keyframes] - self._unknowns[first] - 1j * self._unknowns[first + 1]
        squared = abs(away) ** 2 + _HEIGHT**2
        missing = readings.data - self._unknowns[first + 2] + slope * np.log(squared) / 2
        weights = (shares[readings.row] * (1 + (missing / _OUTLIER) ** 2)) ** -0.5 / _LEVEL_ERROR
        rise, rows = -slope * away / squared * weights, np.arange(len(weights))

        own = sparse_rows(
            [(rows, 3 * keyframes, rise.real), (rows, 3 * keyframes + 1, rise.imag)],
            len(rows),
            3 * len(poses.places),
        )
        count = len(self._unknowns)
        by_source = [(rows, first, -rise.real), (rows, first + 1, -rise.imag), (rows, first + 2, weights)]
        by_source.append((rows, np.full(len(rows), count - 1), -np.log(squared) / 2 * weights))
        shifts = own @ sparse.kron(bilinear(poses.places, _ROOM), sparse.eye(3, 2), "csr")
        prior = sparse.identity(shifts.shape[1]) / misplaced
        return Evidence(
            sparse.vstack([own, sparse.csr_matrix((shifts.shape[1], own.shape[1]))]),
            sparse.bmat([[sparse_rows(by_source, len(rows), count), shifts], [None, prior]]),
            np.r_[missing * weights, np.zeros(shifts.shape[1])],
        )

    def move(self, step: Values) -> None:
        self._unknowns += np.clip(step[: len(self._unknowns)], -_LONGEST_MOVE, _LONGEST_MOVE)
