"""The complex that a robot would build if it took every pose."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse

from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.holes.cycles import Cycle, short_cycles
from lc_mapper.holes.homology import Homology, cycle_edges
from lc_mapper.map.complex import Edge, LandmarkComplex
from lc_placement.floor import Floor, Point, Points
from lc_placement.pose_set import PoseSet
from lc_placement.poses import Poses
from lc_placement.skeleton import skeleton, whole_complex
from lc_placement.view_tree import Nodes, ViewTree
from lc_sensing.settings import Footprint

# Headings tried in each cell for a narrow view, 6 degrees apart; fewer miss views, and so show false holes.
_HEADINGS = 60

_Beacon = tuple[Point, int]  # a place, and the number of earlier beacons in the same place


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
        self._tree = ViewTree(self.poses.count)
        self._in_tree: list[_Beacon] = []
        self.update(points)

    def update(self, points: Points) -> None:
        """Change to another layout. That is quick if it only lacks the beacons that were added last."""
        self.points = points
        keys = self.poses.learn(points)
        self._hearing = [self.poses.learnt[key] for key in keys]
        landmarks = {beacon: landmark for landmark, beacon in enumerate(_told_apart(keys))}
        while not landmarks.keys() >= set(self._in_tree):
            self._in_tree.pop()
            self._tree.pop()
        present = set(self._in_tree)
        for beacon, landmark in landmarks.items():
            if beacon not in present:
                self._in_tree.append(beacon)
                self._tree.push(self._hearing[landmark])
        self._landmarks = np.array([landmarks[beacon] for beacon in self._in_tree], np.int32)
        self.homology = Homology(skeleton(self._as_matrix(self._tree.views())))

    @property
    def heard(self) -> list[int]:
        """The landmarks that some pose hears."""
        return list(self.homology.annotations)

    @property
    def complex(self) -> LandmarkComplex:
        """With every view and triangle, which is slow for a narrow view."""
        return whole_complex(self._as_matrix(self._tree.views()))

    def link(self, poses: PoseSet) -> tuple[list[Edge], list[int]]:
        """What a new beacon would be heard with: edges that span each of its views, and their landmarks."""
        views = self._tree.views_at(poses.ids)
        rows, beacons = self._tree.members(views)
        members, numbers = _renumbered(self._landmarks.take(beacons), len(self.points))
        hubs = np.zeros(len(views), np.intp)
        hubs[rows] = numbers
        joined = np.zeros((len(members),) * 2, bool)
        joined[hubs[rows], numbers] = True
        np.fill_diagonal(joined, False)
        return [(a, b) for a, b in members[np.argwhere(joined)].tolist()], members.tolist()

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

    def _as_matrix(self, views: Nodes) -> sparse.csr_matrix:
        """A row for each view, and a column for each landmark."""
        rows, beacons = self._tree.members(views)
        entries = np.ones(len(rows), bool), (rows, self._landmarks.take(beacons))
        return sparse.csr_matrix(entries, (len(views), len(self.points)))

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


def _told_apart(places: list[Point]) -> Iterator[_Beacon]:
    earlier = Counter[Point]()
    for place in places:
        yield place, earlier[place]
        earlier[place] += 1


def _renumbered(landmarks: NDArray[np.int32], count: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The distinct landmarks, and the place of each given one among them."""
    present = np.bincount(landmarks, minlength=count) > 0
    return np.flatnonzero(present), (present.cumsum() - 1).take(landmarks)
