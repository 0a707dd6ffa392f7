"""Where a beacon may go."""

from itertools import pairwise

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from lc_placement.floor import Floor, Mask, Points, cells_of, values_at
from lc_sensing.settings import Footprint

# Candidate spots along one hearing range; more are slower to search, and fewer need more beacons.
_SPOTS_PER_RANGE = 8
# Metres free beyond a robot's radius at a spot, so that it can pass over the beacon and turn.
_TURNING_ROOM = 0.2


class Spots:
    """The allowed cells, and an even spread of them as `candidates` to search first.

    `movable` leaves out the cramped cells, which only a link may take.
    """

    def __init__(self, floor: Floor, footprint: Footprint, walls_only: bool) -> None:
        self.floor, self.walls_only = floor, walls_only
        self.spacing = max(footprint.range / _SPOTS_PER_RANGE / floor.resolution, 1.0)  # cells
        margin = int(np.ceil(floor.robot_radius / floor.resolution)) + 1
        around = ndimage.maximum_filter(floor.reachable, 2 * margin + 1) & floor.free
        on_walls = around & (floor.clearance < 1.1 * floor.resolution)
        grid = _lattice(floor.free.shape, self.spacing + 0.01)
        if walls_only:
            self._allowed = self.movable = on_walls
            chosen = one_per_tile(on_walls, self.spacing / 2)
        elif footprint.all_round:
            roomy = floor.reachable & (floor.clearance >= floor.robot_radius + _TURNING_ROOM)
            ridges = floor.reachable & (floor.clearance == ndimage.maximum_filter(floor.clearance, 5))
            self._allowed, self.movable = floor.reachable, roomy | ridges
            chosen = (roomy & grid) | one_per_tile(ridges & ~roomy, self.spacing)
        else:
            # A pose that faces a wall can only hear a beacon on that wall.
            self._allowed = self.movable = around
            chosen = (around & grid) | one_per_tile(on_walls, self.spacing / 2)
        self.candidates = cells_of(chosen)
        self.tree = cKDTree(self.candidates)

    def among(self, points: Points, mask: Mask | None = None) -> Points:
        """The distinct cells under some points that may take a beacon."""
        cells = np.unique(np.floor(points + 0.5), axis=0)
        return np.asarray(cells[values_at(self._allowed if mask is None else mask, cells) != 0])


def one_per_tile(mask: Mask, size: float) -> Mask:
    """The first cell of a mask in each square tile."""
    size = max(size, 1)
    thinned = np.zeros_like(mask)
    firsts = np.unique(np.arange(len(mask)) // size, return_index=True)[1]
    for first, last in pairwise([*firsts.tolist(), len(mask)]):
        rows, columns = np.nonzero(mask[first:last])
        kept = np.unique(columns // size, return_index=True)[1]
        thinned[first + rows[kept], columns[kept]] = True
    return thinned


def _lattice(shape: tuple[int, ...], stride: float) -> Mask:
    """Every so many cells along both axes."""
    whole = max(round(stride), 1)
    mask = np.zeros(shape, bool)
    mask[whole // 2 :: whole, whole // 2 :: whole] = True
    return mask
