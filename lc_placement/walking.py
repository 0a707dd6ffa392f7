"""The ways that a robot can drive between beacons, whatever it hears."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from lc_placement.floor import Floor, Points, cells_of

_TIGHT = 0.25  # metres to spare at which a way counts double


class Passage(NamedTuple):
    """A way between two beacons whose surroundings touch, as cells."""

    ends: tuple[int, int]
    cells: Points


class Walking:
    def __init__(self, floor: Floor) -> None:
        self.cells = cells_of(floor.reachable)
        self._tree = cKDTree(self.cells, balanced_tree=False, compact_nodes=False)
        numbers = np.full(floor.reachable.shape, -1, np.int32)
        numbers[floor.reachable] = np.arange(len(self.cells))
        numbers = np.pad(numbers, 1, constant_values=-1)
        # Ways keep to the middle of doors and corridors, where beacons serve best.
        effort = 1 + (_TIGHT / (floor.clearance[floor.reachable] - floor.robot_radius + 0.02)) ** 2
        ends, weights = [], []
        for shift in ((0, 1), (1, 0), (1, 1), (1, -1)):
            other = np.roll(numbers, shift, (0, 1))
            both = (numbers >= 0) & (other >= 0)
            both &= (np.roll(numbers, shift[0], 0) >= 0) & (np.roll(numbers, shift[1], 1) >= 0)
            ends.append(np.array([numbers[both], other[both]]))
            weights.append(math.hypot(*shift) * effort[ends[-1]].mean(axis=0))
        self._graph = sparse.csr_matrix(
            (np.concatenate(weights), tuple(np.hstack(ends))), (len(self.cells),) * 2
        )

    def stands(self, points: Points) -> Points:
        """The nearest that a robot gets to each point."""
        return np.asarray(self.cells[self._tree.query(points)[1]])

    def passages(self, points: Points) -> list[Passage]:
        """The easiest way between each two neighbouring beacons, the easiest first."""
        sources = self._tree.query(points)[1]
        efforts, previous, nearest = csgraph.dijkstra(
            self._graph, directed=False, indices=sources, min_only=True, return_predecessors=True
        )
        beacon_at = np.zeros(len(self.cells), np.int32)
        beacon_at[sources] = np.arange(len(sources))
        owners, steps = beacon_at[nearest], self._graph.tocoo()
        border = owners[steps.row] != owners[steps.col]
        near, far = steps.row[border], steps.col[border]
        order = np.argsort(efforts[near] + efforts[far] + steps.data[border], kind="stable")
        pairs = np.sort([owners[near[order]], owners[far[order]]], axis=0).astype(np.int64)
        easiest = order[np.sort(np.unique(pairs[0] * len(points) + pairs[1], return_index=True)[1])]

        def way_home(cell: int) -> list[int]:
            way = [cell]
            while previous[way[-1]] >= 0:
                way.append(previous[way[-1]])
            return way

        return [
            Passage((int(owners[a]), int(owners[b])), self.cells[way_home(a)[::-1] + way_home(b)])
            for a, b in zip(near[easiest], far[easiest], strict=True)
        ]
