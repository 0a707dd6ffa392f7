"""Which beacons each pose hears, kept up to date as beacons come and go."""

import numpy as np
from numpy.typing import NDArray

from lc_placement.pose_set import PoseIds, PoseSet

Nodes = NDArray[np.intp]


class ViewTree:
    """Each node is a view: that of its parent with one more beacon. Node 0 is the empty view.

    Beacons are numbered as they come, and only the last can be taken away. Either change costs only as much
    as the poses that hear the beacon.

    >>> tree = ViewTree(4)
    >>> tree.push(PoseSet(np.r_[0, 1]))
    >>> tree.push(PoseSet(np.r_[1, 2]))
    >>> [sorted(tree.members(tree.views_at(np.r_[pose]))[1].tolist()) for pose in range(4)]
    [[0], [0, 1], [1], []]
    """

    def __init__(self, poses: int) -> None:
        self._node_of_pose = np.zeros(poses, np.int32)
        self._pushed: list[tuple[PoseSet, int]] = []  # each beacon's poses, and the nodes there were before
        self._size = 1
        self._parents, self._beacons, self._scratch = np.zeros((3, 1), np.int32)

    def push(self, poses: PoseSet) -> None:
        ids = poses.ids
        before = self._node_of_pose.take(ids).astype(np.intp)
        parents = self._distinct(before)
        first, self._size = self._size, self._size + len(parents)
        if self._size > len(self._parents):
            self._parents, self._beacons, self._scratch = (
                np.pad(column, (0, self._size)) for column in (self._parents, self._beacons, self._scratch)
            )
        self._parents[first : self._size], self._beacons[first : self._size] = parents, len(self._pushed)
        self._scratch[parents] = np.arange(first, self._size)
        self._node_of_pose[ids] = self._scratch.take(before)
        self._pushed.append((poses, first))

    def pop(self) -> None:
        poses, self._size = self._pushed.pop()
        ids = poses.ids
        self._node_of_pose[ids] = self._parents.take(self._node_of_pose.take(ids))

    def views(self) -> Nodes:
        """The distinct views of all poses."""
        held = np.zeros(self._size, bool)
        held[self._node_of_pose] = True
        return np.flatnonzero(held)

    def views_at(self, poses: PoseIds) -> Nodes:
        return self._distinct(self._node_of_pose.take(poses).astype(np.intp))

    def members(self, views: Nodes) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
        """Each pair of a view, by its place in `views`, and a beacon in it."""
        rows = np.flatnonzero(views)
        nodes = views[rows]
        all_rows, all_nodes = [rows], [nodes]
        while len(nodes):
            parents = self._parents.take(nodes)
            going = np.flatnonzero(parents)
            rows, nodes = rows[going], parents[going].astype(np.intp)
            all_rows.append(rows)
            all_nodes.append(nodes)
        return np.concatenate(all_rows), self._beacons.take(np.concatenate(all_nodes))

    def spanning_pairs(self, poses: PoseIds) -> NDArray[np.intp]:
        """Rows of two beacons, which join one member of each of these poses' views to all its members."""
        views = self.views_at(poses)
        rows, beacons = self.members(views)
        present = np.bincount(beacons) > 0
        members, numbers = np.flatnonzero(present), present.cumsum() - 1
        joined = np.zeros((len(members), len(members)), bool)
        joined[numbers.take(self._beacons.take(views).take(rows)), numbers.take(beacons)] = True
        return np.asarray(members[np.argwhere(joined)])

    def _distinct(self, nodes: Nodes) -> Nodes:
        """As `np.unique`, but with no sorting: of the places that write to one node, a single one stays."""
        places = np.arange(len(nodes), dtype=np.int32)
        self._scratch[nodes] = places
        return np.asarray(nodes[self._scratch.take(nodes) == places])
