"""Choosing beacons, and their heights, so that no two places sound alike.

A low beacon on a wall grows much louder as a robot comes close, which tells places apart and makes
it a sharp goal. One on the ceiling serves where no wall is near.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import cKDTree

from lc_core.errors import InputError
from lc_mapper.plans.visibility import radio_walls
from lc_placement.beacons import CEILING
from lc_placement.budget import check_budget
from lc_placement.floor import Floor, Mask, Points, cells_of, distances_to_closed, reading_order
from lc_placement.optimiser import PlacementSettings
from lc_placement.radio_places.choice import LOW, Choice
from lc_placement.radio_places.demands import DEMANDS
from lc_placement.radio_places.separation import Separation
from lc_placement.spots import one_per_tile

_FEWEST = 4  # beacons in a plan; with fewer, even a small room has places that sound alike
_ON_A_WALL = 0.2  # most metres from a wall at which a cell counts as on it, however coarse the map is
_WALL_SPACING = 0.8  # metres between candidates on walls; closer ones sound alike, and only slow the search
# Metres between candidates on the ceiling; wider, since a high beacon's level changes slowly.
_CEILING_SPACING = 1.5
# Metres beyond a robot's radius that must be free in front of a beacon, so that it can be a goal.
_ROOM_TO_STOP = 0.3
# Metres beyond a robot's radius that must be free all the way there; it seldom finds a tighter gap.
_ROOM_TO_PASS = 0.08
# Metres from the nearest wall from which a beacon may hang from the ceiling; nearer, a low one serves better.
_OPEN_FLOOR = 2.5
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
    check_budget(wanted, len(installed))
    spots = np.vstack([installed, _candidates(floor, zone, settings.walls_only)])
    if not len(spots):
        return spots
    progress(f"trying {len(spots)} spots")
    choice = Choice(floor, Separation(floor, zone), spots)
    for number in range(len(installed)):
        choice.add(number)
    added: list[int] = []
    while len(installed) + len(added) < wanted and (best := choice.best()) is not None:
        progress(f"placing beacon {len(added) + 1}")
        choice.add(best)
        added.append(best)
    for _ in range(_EXCHANGE_ROUNDS):
        progress(f"moving {len(added)} beacons")
        added = [choice.exchange(spot) for spot in added]
    return np.asarray(spots[added][reading_order(spots[added])])


def _candidates(floor: Floor, zone: Mask, walls_only: bool) -> Points:
    """Only where a robot can easily get close, since every beacon may be a goal."""
    stands = zone & _easy_stands(floor)
    stands = stands if stands.any() else zone & floor.reachable
    to_wall = distances_to_closed(~radio_walls(floor.free, floor.resolution))
    to_wall *= floor.resolution
    on_walls = _wall_cells(floor, stands, to_wall)
    low = _spread(on_walls, _WALL_SPACING / floor.resolution, LOW)
    if walls_only:
        return low
    open_floor = stands & (to_wall >= _OPEN_FLOOR) if on_walls.any() else stands
    return np.vstack([low, _spread(open_floor, _CEILING_SPACING / floor.resolution, CEILING)])


def _wall_cells(floor: Floor, stands: Mask, to_wall: NDArray[np.float64]) -> Mask:
    """The cells against a wall that have a stand close by and in sight. `to_wall` is in metres."""
    beside = cells_of(floor.free & (to_wall <= min(_ON_A_WALL, 2.1 * floor.resolution)) & (to_wall > 0))
    reach = floor.robot_radius + _ROOM_TO_STOP
    cells = cells_of(stands & (to_wall <= reach + 2 * _ON_A_WALL))  # the others are too far from any of those
    gaps, nearest = cKDTree(cells).query(beside)
    close = gaps * floor.resolution <= reach
    columns, rows = beside[close][floor.sight.all_clear(beside[close], cells[nearest[close]])].astype(int).T
    on_walls = np.zeros_like(stands)
    on_walls[rows, columns] = True
    return on_walls


def _easy_stands(floor: Floor) -> Mask:
    """Where a robot has room to stop, and room to pass all the way there."""
    spare = floor.clearance - floor.robot_radius
    regions, _ = ndimage.label(floor.reachable & (spare >= _ROOM_TO_PASS))
    easy = (regions == np.bincount(regions[regions > 0], minlength=2).argmax()) & (regions > 0)
    return np.asarray(easy & (spare >= _ROOM_TO_STOP))


def _spread(mask: Mask, spacing: float, height: float) -> NDArray[np.float64]:
    cells = cells_of(one_per_tile(mask, spacing))
    return np.column_stack([cells, np.full(len(cells), height)])
