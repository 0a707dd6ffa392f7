"""The complex that a robot would build if it took every pose."""

from functools import cached_property

import numpy as np
from scipy import ndimage

from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.holes.cycles import Cycle, short_cycles
from lc_mapper.holes.homology import Homology, cycle_edges
from lc_mapper.map.complex import LandmarkComplex
from lc_placement.floor import Floor, Points
from lc_placement.growing_complex import GrowingComplex
from lc_placement.pose_set import PoseSet
from lc_placement.poses import Poses
from lc_sensing.settings import Footprint

# Headings tried in each cell for a narrow view, 6 degrees apart; fewer miss views, and so show false holes.
_HEADINGS = 60


class TrueComplex:
    """Its landmarks are the beacons' positions in `points`, counted from 0."""

    def __init__(
        self, floor: Floor, footprint: Footprint, points: Points, spare: Poses | None = None
    ) -> None:
        """`spare` are poses of this floor and footprint. What they have learnt is used if it fits."""
        fits = spare is not None and np.array_equal(spare.mask, floor.reachable)
        if spare and fits and footprint.all_round:
            self.poses = spare
        else:
            self.poses = Poses(floor, footprint, floor.reachable, _HEADINGS)
            self.poses.learn(points, spare.learnt if spare and fits else None)
        self._crossings: dict[tuple[PoseSet, PoseSet], Points] = {}
        self.growing = GrowingComplex(self.poses.count)
        self.update(points)

    def update(self, points: Points) -> None:
        """Change to another layout. Work on the beacons that stay is not repeated."""
        self.points = points
        self._hearing = [self.poses.learnt[key] for key in self.poses.learn(points)]
        self.homology = Homology(self.growing.update(self._hearing))

    @property
    def heard(self) -> list[int]:
        """The landmarks that some pose hears."""
        return list(self.homology.annotations)

    @property
    def complex(self) -> LandmarkComplex:
        """With every view and triangle, which is slow for a narrow view."""
        return self.growing.whole()

    def false_holes(self) -> list[Cycle]:
        """Cycles that enclose no obstacle, or only obstacles that shorter cycles account for."""
        enclosed = BitBasis()
        return [cycle for cycle in short_cycles(self.homology) if not enclosed.add(self._obstacles_in(cycle))]

    def outline(self, cycle: Cycle) -> Points:
        """The cycle as a polygon in free space: each edge passes through a cell that hears both ends."""
        return np.array([at for a, b in cycle_edges(cycle) for at in (self.points[a], self._crossing(a, b))])

    def _crossing(self, a: int, b: int) -> Points:
        """Of the cells that hear both beacons, the one most nearly between them."""
        pair = self._hearing[min(a, b)], self._hearing[max(a, b)]
        if pair not in self._crossings:
            cells = self.poses.cell_positions(pair[0].cells_shared_with(pair[1]))
            detour = sum(np.linalg.norm(cells - self.points[end], axis=1) for end in (a, b))
            self._crossings[pair] = cells[np.argmin(detour)].copy()
        return self._crossings[pair]

    @cached_property
    def _obstacles(self) -> Points:
        """A point in each obstacle that stands free of the outer walls, from the lowest up."""
        blocked = np.pad(~self.poses.floor.free, 1, constant_values=True)
        labels, _ = ndimage.label(blocked, np.ones((3, 3)))
        corners = blocked & ~np.roll(blocked, 1, axis=0) & ~np.roll(blocked, 1, axis=1) & (labels > 1)
        firsts = np.flatnonzero(corners)[np.unique(labels[corners], return_index=True)[1]]
        return np.asarray(np.column_stack(np.unravel_index(firsts, labels.shape)[::-1]) - 1 + 1e-3)

    def _obstacles_in(self, cycle: Cycle) -> int:
        """A bit mask, by the parity of a ray's crossings."""
        polygon = self.outline(cycle)
        first, last = np.searchsorted(self._obstacles[:, 1], [polygon[:, 1].min(), polygon[:, 1].max()])
        x, y = self._obstacles[first:last].T
        inside = np.zeros(len(x), bool)
        for (x0, y0), (x1, y1) in zip(polygon, np.roll(polygon, 1, axis=0), strict=True):
            if y0 != y1:
                inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
        return int.from_bytes(np.packbits(inside, bitorder="little").tobytes(), "little") << int(first)
