"""Choosing beacons, and their heights, so that no two places sound alike.

A low beacon on a wall grows much louder as a robot comes close, which tells places apart and makes
it a sharp goal. One on the ceiling serves where no wall is near.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.spatial import cKDTree

from lc_core.errors import InputError
from lc_placement.beacons import CEILING
from lc_placement.floor import Floor, Mask, Points, cells_of, distances_to_closed
from lc_placement.optimiser import PlacementSettings
from lc_placement.radio_places.demands import DEMANDS
from lc_placement.radio_places.propagation import radio_walls
from lc_placement.radio_places.separation import REACH, Separation
from lc_placement.spots import one_per_tile

# Metres above the floor for a beacon on a wall; just above a robot's antennas, and clear of the skirting.
LOW = 0.4
_FEWEST = 4  # beacons in a plan; with fewer, even a small room has places that sound alike
_ON_A_WALL = 0.2  # most metres from a wall at which a cell counts as on it, however coarse the map is
_WALL_SPACING = 0.8  # metres between candidates on walls; closer ones sound alike, and only slow the search
# Metres between candidates on the ceiling; wider, since a high beacon's level changes slowly.
_CEILING_SPACING = 1.5
# Metres beyond a robot's radius that must be free in front of a beacon, so that it can be a goal.
_ROOM_TO_STOP = 0.3
# Metres beyond a robot's radius that must be free all the way there; it seldom finds a tighter gap.
_ROOM_TO_PASS = 0.08
_LEAST_GAP = 1.3  # metres between two beacons, so that each is a goal of its own
# Squared separation at which two places are 1/e as likely to be confused; less stops improving a pair too
# soon.
_SOFTNESS = 12.0
_CLOSE = 3.0  # metres; a beacon in sight and about this close makes a room a goal that robots can be sent to
# Weight of giving a place a close beacon in sight, against 1 for telling a pair apart; higher, since pairs
# outnumber places.
_SIGHT_WEIGHT = 3.0
# Metres from the nearest wall from which a beacon may hang from the ceiling; nearer, a low one serves better.
_OPEN_FLOOR = 2.5
# Worth of a ceiling beacon, against 1 for a low one; robots find the place under it only to about a metre.
_CEILING_WORTH = 0.6
# Rounds in which each beacon is taken out and placed anew, to mend early greedy choices; each costs as much
# as placing them all.
_EXCHANGE_ROUNDS = 2
NOT_REDUNDANT = "--redundant is for lines of sight. Radio needs none, as each place hears many beacons"


def plan_for_places(
    floor: Floor,
    zone: Mask,
    settings: PlacementSettings,
    installed: Points,
    progress: Callable[[str], None] = lambda _: None,
) -> Points:
    """The beacons to add. They and the installed ones are rows of grid x, grid y and metres of height."""
    if settings.redundant:
        raise InputError(NOT_REDUNDANT)
    area = np.count_nonzero(zone & floor.reachable) * floor.resolution**2
    wanted = settings.budget or max(int(area / DEMANDS[settings.motion].area_each), _FEWEST, len(installed))
    if wanted < len(installed):
        raise InputError(f"the budget is {wanted}, but {len(installed)} beacons are installed already")
    spots = np.vstack([installed, _candidates(floor, zone, settings.walls_only)])
    if not len(spots):
        return spots
    progress(f"trying {len(spots)} spots")
    choice = _Choice(floor, Separation(floor, zone), spots)
    for number in range(len(installed)):
        choice.change(number, +1)
    added: list[int] = []
    while len(installed) + len(added) < wanted and (best := choice.add_best()) is not None:
        progress(f"placing beacon {len(added) + 1}")
        added.append(best)
    for _ in range(_EXCHANGE_ROUNDS):
        progress(f"moving {len(added)} beacons")
        for place, number in enumerate(added):
            choice.change(number, -1)
            added[place] = choice.add_best() or 0
    return np.array(sorted(spots[added].tolist(), key=lambda spot: (-spot[1], spot[0]))).reshape(-1, 3)


class _Choice:
    """Greedy choice among spots, by how much each meets of what is still wanted."""

    def __init__(self, floor: Floor, separation: Separation, spots: Points) -> None:
        self._gains = [_gains(floor, separation, spot) for spot in spots]
        weights = np.repeat([1, _SIGHT_WEIGHT], [len(separation.pairs), len(separation.places)])
        self._wants = weights.astype(np.float32)
        self._spots, self._tree, self._gap = spots, cKDTree(spots[:, :2]), _LEAST_GAP / floor.resolution
        self._crowding = np.zeros(len(spots), int)
        self._shared_reach = 2 * REACH / floor.resolution  # spots farther apart meet no want in common
        self._worth = np.full(len(spots), np.inf)  # of a stale spot, only the most that it can be worth
        self._stale = np.ones(len(spots), bool)

    def change(self, number: int, sign: int) -> None:
        """Put a beacon at a spot, or with a negative sign take it away."""
        row = self._gains[number]
        self._wants[row.indices] *= (1 - row.data) ** sign
        self._crowding[self._tree.query_ball_point(self._spots[number, :2], self._gap)] += sign
        affected = np.array(self._tree.query_ball_point(self._spots[number, :2], self._shared_reach))
        self._stale[affected] = True
        if sign < 0:
            self._worth[affected] = np.inf

    def add_best(self) -> int | None:
        allowed = np.flatnonzero(self._crowding == 0)
        if not len(allowed):
            return None
        most = self._worth[allowed[~self._stale[allowed]]].max(initial=-1)
        rivals = allowed[self._stale[allowed] & (self._worth[allowed] >= most)]
        for number in rivals[np.argsort(-self._worth[rivals])].tolist():
            if self._worth[number] < most:
                break
            self._worth[number], self._stale[number] = (self._gains[number] @ self._wants)[0], False
            most = max(most, self._worth[number])
        best = int(allowed[self._worth[allowed].argmax()])
        self.change(best, +1)
        return best


def _gains(floor: Floor, separation: Separation, spot: Points) -> sparse.csr_matrix:
    """The share that a beacon meets of each want: that a pair be told apart, that a place have one close."""
    part = separation.of(spot[:2], spot[2])
    metres = np.linalg.norm(separation.places[part.places] - spot[:2], axis=1) * floor.resolution
    close = np.exp(-((metres / _CLOSE) ** 2)) * floor.sight.all_clear(
        separation.places[part.places], spot[:2]
    )
    shares = np.r_[1 - np.exp(-part.squares / _SOFTNESS), 0.9 * close] * (
        _CEILING_WORTH if spot[2] > LOW else 1
    )
    columns, width = np.r_[part.pairs, len(separation.pairs) + part.places], len(separation.pairs)
    return sparse.csr_matrix(
        (shares, columns, [0, len(shares)]), (1, width + len(separation.places)), np.float32
    )


def _candidates(floor: Floor, zone: Mask, walls_only: bool) -> Points:
    """Only where a robot can easily get close, since every beacon may be a goal."""
    stands = zone & _easy_stands(floor)
    stands = stands if stands.any() else zone & floor.reachable
    to_wall = distances_to_closed(~radio_walls(floor))
    to_wall *= floor.resolution
    beside = cells_of(floor.free & (to_wall <= min(_ON_A_WALL, 2.1 * floor.resolution)) & (to_wall > 0))
    cells = cells_of(stands)
    gaps, nearest = cKDTree(cells).query(beside)
    close = gaps * floor.resolution <= floor.robot_radius + _ROOM_TO_STOP
    on_walls = np.zeros_like(stands)
    chosen = beside[close][floor.sight.all_clear(beside[close], cells[nearest[close]])].astype(int)
    on_walls[chosen[:, 1], chosen[:, 0]] = True
    spots = [_spread(on_walls, _WALL_SPACING / floor.resolution, LOW)]
    if not walls_only:
        spots.append(
            _spread(
                stands & (to_wall >= _OPEN_FLOOR) if len(chosen) else stands,
                _CEILING_SPACING / floor.resolution,
                CEILING,
            )
        )
    return np.vstack(spots)


def _easy_stands(floor: Floor) -> Mask:
    """Where a robot has room to stop, and room to pass all the way there."""
    spare = floor.clearance - floor.robot_radius
    regions, _ = ndimage.label(floor.reachable & (spare >= _ROOM_TO_PASS))
    easy = (regions == np.bincount(regions[regions > 0], minlength=2).argmax()) & (regions > 0)
    return np.asarray(easy & (spare >= _ROOM_TO_STOP))


def _spread(mask: Mask, spacing: float, height: float) -> NDArray[np.float64]:
    cells = cells_of(one_per_tile(mask, spacing))
    return np.column_stack([cells, np.full(len(cells), height)])
