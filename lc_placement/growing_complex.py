"""A complex of poses' views that follows a changing layout without starting anew."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lc_mapper.map.complex import Edge, LandmarkComplex
from lc_placement.pose_set import PoseSet
from lc_placement.skeleton import Simplices, complex_of, is_small, skeleton, whole_complex
from lc_placement.view_tree import ViewTree

_Beacon = tuple[PoseSet, int]  # the poses that hear it, and the number of earlier beacons in the same place


class GrowingComplex:
    """Its landmarks are the places in the list that was last given to `update`."""

    def __init__(self, poses: int) -> None:
        self._tree = ViewTree(poses)
        self._beacons: list[_Beacon] = []  # in the tree's order, which is that of their coming
        self._landmarks = np.zeros(0, np.int64)  # of those
        # Of a large complex: the skeleton of the first beacons, and then what each later one adds to it.
        self._layers: list[Simplices] = []

    def update(self, hearing: Sequence[PoseSet]) -> LandmarkComplex:
        """Change to the beacons that these poses hear, and return a complex with their edges and holes.

        It is quick to add beacons, to reorder them, and to take away those that were added last.
        """
        landmarks = {beacon: landmark for landmark, beacon in enumerate(_told_apart(hearing))}
        staying = next((n for n, one in enumerate(self._beacons) if one not in landmarks), len(self._beacons))
        while len(self._beacons) > staying:
            self._pop()
        present = set(self._beacons)
        for beacon in landmarks:
            if beacon not in present:
                self._push(beacon)
        self._landmarks = np.array([landmarks[beacon] for beacon in self._beacons], np.int64)
        if not self._layers:
            views = self._views()
            if is_small(views):
                return whole_complex(self._by_landmark(views))
            self._layers = [skeleton(views)]
        return complex_of(self._landmarks[np.vstack(self._layers)])

    def whole(self) -> LandmarkComplex:
        return whole_complex(self._by_landmark(self._views()))

    def link(self, poses: PoseSet) -> tuple[list[Edge], set[int]]:
        """What a new beacon would be heard with: edges that span each of those views, and their landmarks."""
        pairs = self._landmarks[self._tree.spanning_pairs(poses.ids)].tolist()
        return [(a, b) for a, b in pairs if a != b], {b for _, b in pairs}

    def _push(self, beacon: _Beacon) -> None:
        poses, number = beacon[0], len(self._beacons)
        if self._layers:
            pairs = self._tree.spanning_pairs(ids := poses.ids)
            itself = np.full((1 if len(ids) else 0, 3), number)
            self._layers.append(np.vstack([itself, np.column_stack([pairs, np.full(len(pairs), number)])]))
        self._tree.push(poses)
        self._beacons.append(beacon)

    def _pop(self) -> None:
        self._tree.pop()
        self._beacons.pop()
        del self._layers[-1:]

    def _views(self) -> sparse.csr_matrix:
        """A row for each distinct view, and a column for each beacon in the tree's order."""
        views = self._tree.views()
        rows, beacons = self._tree.members(views)
        return sparse.csr_matrix(
            (np.ones(len(rows), bool), (rows, beacons)), (len(views), len(self._beacons))
        )

    def _by_landmark(self, views: sparse.csr_matrix) -> sparse.csr_matrix:
        return sparse.csr_matrix((views.data, self._landmarks[views.indices], views.indptr), views.shape)


def _told_apart(hearing: Sequence[PoseSet]) -> list[_Beacon]:
    beacons, earlier = [], Counter[PoseSet]()
    for poses in hearing:
        beacons.append((poses, earlier[poses]))
        earlier[poses] += 1
    return beacons
