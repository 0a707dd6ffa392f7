"""The complex that a robot would build if it took every pose."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.holes.cycles import Cycle, short_cycles
from lc_mapper.holes.homology import Homology, cycle_edges
from lc_mapper.map.complex import LandmarkComplex
from lc_navigation.protocol import View
from lc_placement.floor import Floor, Points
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
        """`spare` poses of this floor and footprint are used, with all they have learnt, if they fit."""
        fits = spare is not None and footprint.all_round and np.array_equal(spare.mask, floor.reachable)
        self.poses = spare if spare and fits else Poses(floor, footprint, floor.reachable, _HEADINGS)
        self._crossings: dict[tuple[PoseSet, PoseSet], Points] = {}
        self.update(points)

    def update(self, points: Points) -> None:
        """Change to another layout. Work on the beacons that stay is not repeated."""
        self.points = points
        self._hearing = [self.poses.learnt[key] for key in self.poses.learn(points)]
        self.views, self.view_of_pose = self._distinct_views()
        self.complex = LandmarkComplex(self.views)
        self.homology = Homology(self.complex)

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
            cells = self.poses.positions(np.intersect1d(pair[0].ids, pair[1].ids, assume_unique=True))
            detour = sum(np.linalg.norm(cells - self.points[end], axis=1) for end in (a, b))
            self._crossings[pair] = cells[np.argmin(detour)].copy()
        return self._crossings[pair]

    def _distinct_views(self) -> tuple[list[View], NDArray[np.int32]]:
        # Poses with the same sum of random 64-bit keys hear the same beacons.
        keys = np.random.default_rng(0).integers(2**64, size=len(self.points), dtype=np.uint64)
        sums = np.zeros(self.poses.count, np.uint64)
        for key, poses in zip(keys, self._hearing, strict=True):
            sums[poses.ids] += key
        changes = np.flatnonzero(np.concatenate([[True], sums[1:] != sums[:-1]]))
        sums = sums[changes]
        _, firsts, inverse = np.unique(sums, return_index=True, return_inverse=True)
        view_of_pose = inverse.astype(np.int32).repeat(np.diff(changes, append=self.poses.count))
        stands_for_view = np.zeros(self.poses.count, bool)
        stands_for_view[changes[firsts]] = True
        views: list[list[int]] = [[] for _ in firsts]
        for beacon, ids in enumerate(poses.ids for poses in self._hearing):
            for view in view_of_pose[ids[stands_for_view.take(ids)]].tolist():
                views[view].append(beacon)
        return [tuple(view) for view in views], view_of_pose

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
