"""How well a beacon tells places apart.

The separation of two places is the distance between what is heard at them, in standard deviations
of the error that is new on each visit. Its square is a sum over the beacons.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial import cKDTree

from lc_core.errors import InputError
from lc_placement.floor import Floor, Mask, Points, cells_of
from lc_placement.radio_places.propagation import Propagation
from lc_placement.spots import one_per_tile

# Metres between the places that are checked; about a robot's own error, and the work grows fast with less.
SPACING = 0.6
# Metres between the places of a pair; mistaking places this far apart ends a trip at the wrong one.
_APART = (1.5, 3.0)
# Directions in half a circle in which each place is compared with others; each adds pairs and time.
_DIRECTIONS = 4
# Metres within which a beacon tells two places apart; from farther off, it sounds much the same at both.
REACH = 9.0
# dB by which a level differs from one visit to the next; the unit in which levels are separated.
_LEVEL_ERROR = 3.3
# dB by which a gradient is taken to differ between visits; more than it does, since a robot hears only the
# part to its left.
_GRADIENT_ERROR = 6.0
# Share of the measured loss in walls that is counted on, since light walls cast fainter shadows.
_WALL_SHARE = 0.5
# dBm below which a beacon adds nothing, since weaker packets are too often lost to count on.
_FAINTEST = -88.0
# Most that one beacon adds to a squared separation, so that no place depends on a single one.
_MOST_FROM_ONE = 4.0


class Contribution(NamedTuple):
    places: NDArray[np.intp]  # within the beacon's reach
    levels: NDArray[np.float64]  # dBm, at each of those
    pairs: NDArray[np.int32]
    squares: NDArray[np.float32]  # what it adds to the squared separation of each of those


class Separation:
    """A sample of the zone's places, and the `pairs` of them that a robot must not confuse."""

    def __init__(self, floor: Floor, zone: Mask) -> None:
        self._propagation, self._resolution = Propagation(floor, _WALL_SHARE), floor.resolution
        self.places = cells_of(one_per_tile(zone & floor.reachable, SPACING / floor.resolution))
        if not len(self.places):
            raise InputError("the zone has no place that a robot can reach")
        self.tree = cKDTree(self.places)
        angles = np.exp(1j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
        offsets = np.outer(_APART, angles).ravel() / floor.resolution
        wanted = self.places[:, None] + np.column_stack([offsets.real, offsets.imag])
        gaps, others = self.tree.query(wanted, distance_upper_bound=0.5 * SPACING / floor.resolution)
        found = np.isfinite(gaps)
        self.pairs = np.column_stack([np.nonzero(found)[0], others[found]])
        self._pairs_from = sparse.csr_matrix(
            (np.ones(len(self.pairs), bool), (self.pairs[:, 0], np.arange(len(self.pairs)))),
            (len(self.places), len(self.pairs)),
        )
        self._place_in_near = np.full(len(self.places), -1)  # kept, so that no beacon costs the whole floor

    def of(self, beacon: Points, height: float) -> Contribution:
        near = np.array(self.tree.query_ball_point(beacon, REACH / self._resolution), np.intp)
        level, gradient = np.zeros(0), np.zeros(0, complex)
        if len(near):
            level, gradient = self._propagation.heard_at(self.places[near], beacon, np.array(height))
        pairs = self._pairs_from[near].indices
        self._place_in_near[near] = np.arange(len(near))
        a, b = self._place_in_near[self.pairs.take(pairs, axis=0).T]
        self._place_in_near[near] = -1
        pairs, a, b = pairs[b >= 0], a[b >= 0], b[b >= 0]
        usable, gradient = np.fmax(level, _FAINTEST), gradient * (level > _FAINTEST)
        squares = ((usable[a] - usable[b]) / _LEVEL_ERROR) ** 2 + (
            abs(gradient[a] - gradient[b]) / _GRADIENT_ERROR
        ) ** 2
        return Contribution(near, level, pairs, np.minimum(squares, _MOST_FROM_ONE).astype(np.float32))
