"""Greedy choice among spots for beacons, by how much each meets of the needs that are left.

A need is that two places be told apart, or that a place have a beacon close by and in sight.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial import cKDTree

from lc_placement.floor import Floor, Points
from lc_placement.radio_places.separation import BEACONS_AT_ONCE, MOST_FROM_ONE, REACH, Separation

# Metres above the floor for a beacon on a wall; just above a robot's antennas, and clear of the skirting.
LOW = 0.4
_LEAST_GAP = 1.3  # metres between two beacons, so that each is a goal of its own
# Squared separation at which two places are 1/e as likely to be confused; less stops improving a pair too
# soon.
_SOFTNESS = 12.0
_CLOSE = 3.0  # metres; a beacon in sight and about this close makes a room a goal that robots can be sent to
# Weight of giving a place a close beacon in sight, against 1 for telling a pair apart; higher, since pairs
# outnumber places.
_SIGHT_WEIGHT = 3.0
# Worth of a ceiling beacon, against 1 for a low one; robots find the place under it only to about a metre.
_CEILING_WORTH = 0.6
_CLOSEST_SHARE = 0.9  # of a place's need that one beacon can meet; below 1, so that it can be taken back
_RINGS = int(REACH) + 1  # rings a metre wide around a beacon, which hold all the needs that it meets
_FIRST_RIVALS = 16  # spots that are valued at once, and then four times as many, until the best is certain
_MOST_RIVALS = 256  # spots valued at once; their rows are copied, which must stay small


class Choice:
    """Spots are rows of grid x, grid y and metres of height, and are known by their numbers."""

    def __init__(self, floor: Floor, separation: Separation, spots: Points) -> None:
        self._shares = _shares(floor, separation, spots)
        weights = np.repeat([1, _SIGHT_WEIGHT], [len(separation.pairs), len(separation.places)])
        self._needs = weights.astype(np.float32)
        self._spots, self._tree, self._gap = spots, cKDTree(spots[:, :2]), _LEAST_GAP / floor.resolution
        self._crowding = np.zeros(len(spots), int)  # the number of beacons too close to each spot
        self._shared_reach = 2 * REACH / floor.resolution  # spots farther apart meet no need in common
        self._worth = np.full(len(spots), np.inf)  # of a stale spot, only the most that it can be worth
        self._stale = np.ones(len(spots), bool)
        # Where each spot and need is, as x + iy in metres. A pair is at its first place.
        self._spot_at, places = (
            one @ [1, 1j] * floor.resolution for one in (spots[:, :2], separation.places)
        )
        self._need_at = np.concatenate([places[separation.pairs[:, 0]], places])
        self._is_place = np.arange(len(self._needs)) >= len(separation.pairs)
        self._surroundings: dict[int, tuple[NDArray[np.int32], NDArray[np.int32]]] = {}

    def add(self, spot: int) -> None:
        self._change(spot, +1)

    def exchange(self, spot: int) -> int:
        """Take a beacon away and put it at the best spot, which is returned and may be the same."""
        affected = self._change(spot, -1)
        before = self._worth[affected]
        self._worth[affected] += self._most_gained(spot, affected)
        best = self.best()
        best = spot if best is None else best
        self.add(best)
        if best == spot:
            self._worth[affected] = np.minimum(self._worth[affected], before)
        return best

    def best(self) -> int | None:
        """The spot that is worth most, of those that are far enough from every beacon."""
        allowed = np.flatnonzero(self._crowding == 0)
        if not len(allowed):
            return None
        stale = self._stale[allowed]
        most, rivals, count = self._worth[allowed[~stale]].max(initial=-1), allowed[stale], _FIRST_RIVALS
        while len(rivals := rivals[self._worth[rivals] >= most]):
            rivals = rivals[np.argsort(-self._worth[rivals])]
            valued, rivals, count = rivals[:count], rivals[count:], min(4 * count, _MOST_RIVALS)
            self._worth[valued], self._stale[valued] = self._shares[valued] @ self._needs, False
            most = max(most, self._worth[valued].max())
        return int(allowed[self._worth[allowed].argmax()])

    def _change(self, spot: int, sign: int) -> NDArray[np.int32]:
        """Returns the spots whose worth this may change."""
        row = slice(*self._shares.indptr[spot : spot + 2])
        self._needs[self._shares.indices[row]] *= (1 - self._shares.data[row]) ** sign
        if spot not in self._surroundings:
            self._surroundings[spot] = self._within(spot, self._gap), self._within(spot, self._shared_reach)
        crowded, affected = self._surroundings[spot]
        self._crowding[crowded] += sign
        self._stale[affected] = True
        return affected

    def _most_gained(self, emptied: int, spots: NDArray[np.int32]) -> NDArray[np.float64]:
        """A limit on how much more some spots are worth now that a beacon has gone, so few need valuing."""
        row = slice(*self._shares.indptr[emptied : emptied + 2])
        needs, here = self._shares.indices[row], self._spot_at[emptied]
        rings = abs(self._need_at[needs] - here).astype(int) + _RINGS * self._is_place[needs]
        unmet = np.bincount(rings, self._shares.data[row] * self._needs[needs], 2 * _RINGS)
        return np.asarray((_most_shares() @ unmet)[abs(self._spot_at[spots] - here).astype(int)])

    def _within(self, spot: int, cells: float) -> NDArray[np.int32]:
        return np.array(self._tree.query_ball_point(self._spots[spot, :2], cells), np.int32)


@cache
def _most_shares() -> NDArray[np.float64]:
    """The largest share that a spot can meet of a need, by the whole metres of each from a third point.

    Rows are for spots. Columns are for pairs, and then for places.
    """
    least_gaps = np.maximum(np.arange(2 * _RINGS)[:, None] - np.arange(_RINGS) - 1, 0)
    of_pairs = np.where(least_gaps <= REACH, _share_of_pair(np.array(MOST_FROM_ONE)), 0)
    return np.hstack([of_pairs, _CLOSEST_SHARE * _closeness(least_gaps)])


def _share_of_pair(squares: NDArray[np.floating]) -> NDArray[np.floating]:
    return np.asarray(1 - np.exp(-squares / _SOFTNESS))


def _closeness(metres: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.exp(-((metres / _CLOSE) ** 2)))


def _shares(floor: Floor, separation: Separation, spots: Points) -> sparse.csr_matrix:
    """The share that a beacon at each spot meets of each need: first the pairs, then the places."""
    # Joining the rows afterwards would hold them twice, whereas memory that is never written costs nothing.
    most = separation.most_entries(spots)
    shares, needs, ends = np.empty(most, np.float32), np.empty(most, np.int32), [0]
    for row_needs, row_shares in _rows(floor, separation, spots):
        ends.append(ends[-1] + len(row_needs))
        needs[ends[-2] : ends[-1]], shares[ends[-2] : ends[-1]] = row_needs, row_shares
    shape = len(spots), len(separation.pairs) + len(separation.places)
    return sparse.csr_matrix((shares[: ends[-1]], needs[: ends[-1]], ends), shape)


def _rows(
    floor: Floor, separation: Separation, spots: Points
) -> Iterator[tuple[NDArray[np.integer], NDArray[np.floating]]]:
    for first in range(0, len(spots), BEACONS_AT_ONCE):
        batch = spots[first : first + BEACONS_AT_ONCE]
        parts = list(separation.contributions(batch))
        counts = [len(part.places) for part in parts]
        places = separation.places[np.concatenate([part.places for part in parts])]
        beacons = batch[:, :2].repeat(counts, axis=0)
        metres = np.linalg.norm(places - beacons, axis=1) * floor.resolution
        closeness = _closeness(metres) * floor.sight.all_clear(places, beacons)
        for height, part, close in zip(
            batch[:, 2], parts, np.split(closeness, np.cumsum(counts)), strict=False
        ):
            shares = np.concatenate([_share_of_pair(part.squares), _CLOSEST_SHARE * close])
            needs = np.concatenate([part.pairs, len(separation.pairs) + part.places])
            yield needs, shares * _CEILING_WORTH if height > LOW else shares
