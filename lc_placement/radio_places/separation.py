"""How well a beacon tells places apart.

The separation of two places is the distance between what is heard at them, in standard deviations
of the error that is new on each visit. Its square is a sum over the beacons.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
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
MOST_FROM_ONE = 4.0
BEACONS_AT_ONCE = 64  # beacons whose lines are traced together, so that calls to numpy cost little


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
        # For each place and offset: the other place, or one past the last if there is none, and the pair.
        self._partners, self._pair_numbers = others, found.cumsum(dtype=np.int32).reshape(found.shape) - 1
        # It is kept, so that no beacon costs the whole floor.
        self._place_in_near = np.full(len(self.places) + 1, -1)

    def most_entries(self, beacons: Points) -> int:
        """A limit on the number of places and pairs in all the contributions of some beacons."""
        places = self.tree.query_ball_point(beacons[:, :2], REACH / self._resolution, return_length=True)
        return int(places.sum()) * (1 + int(self._partners.shape[1]))

    def contributions(self, beacons: Points) -> Iterator[Contribution]:
        """That of each beacon, given as a row of grid x, grid y and metres of height."""
        for first in range(0, len(beacons), BEACONS_AT_ONCE):
            batch = beacons[first : first + BEACONS_AT_ONCE]
            lists = self.tree.query_ball_point(batch[:, :2], REACH / self._resolution, return_sorted=False)
            counts = [len(one) for one in lists]
            near, senders = np.fromiter(chain.from_iterable(lists), np.intp), batch.repeat(counts, axis=0)
            heard = self._propagation.heard_at(self.places[near], senders[:, :2], senders[:, 2])
            bounds = np.cumsum(counts[:-1], dtype=int)
            yield from map(self._contribution, *(np.split(column, bounds) for column in (near, *heard)))

    def _contribution(
        self, near: NDArray[np.intp], level: NDArray[np.float64], gradient: NDArray[np.complex128]
    ) -> Contribution:
        self._place_in_near[near] = np.arange(len(near))
        partners = self._place_in_near.take(self._partners.take(near, axis=0))
        self._place_in_near[near] = -1
        both_near = np.flatnonzero(partners >= 0)
        a, b = both_near // partners.shape[1], partners.take(both_near)
        usable, gradient = np.fmax(level, _FAINTEST), gradient * (level > _FAINTEST)
        by_level = (usable.take(a) - usable.take(b)) / _LEVEL_ERROR
        by_gradient = gradient.take(a) - gradient.take(b)
        squares = by_level**2 + (by_gradient.real**2 + by_gradient.imag**2) / _GRADIENT_ERROR**2
        pairs = self._pair_numbers.take(near, axis=0).take(both_near)
        return Contribution(near, level, pairs, np.minimum(squares, MOST_FROM_ONE).astype(np.float32))
