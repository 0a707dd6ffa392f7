"""Adding the fewest beacons that link two others."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from lc_placement.floor import Point, Points, values_at
from lc_placement.roadmap import Roadmap
from lc_placement.spots import Spots

# Candidate spots tried for one link, and five times as many if that fails; the work grows with their square.
_MOST_SPOTS = 60
_CRAMPED = 0.05  # metres to spare beside the robot at which a spot costs double, as it is hard to reach
_LINK_COST = 0.3  # of the longest link, against 1 for a new beacon; enough to prefer the shorter chain


class Bridges:
    def __init__(self, spots: Spots, roadmap: Roadmap) -> None:
        self._spots, self._roadmap = spots, roadmap

    def between(self, a: Point, b: Point, way: Points, without: Point | None = None) -> list[Point]:
        """New beacons near a way that link a to b; none if that cannot be done."""
        for effort in (1, 5):
            points = self._options(a, b, way, without, effort * _MOST_SPOTS)
            if (chain := self._cheapest_chain(points)) is not None:
                return [point for point in chain if point not in self._roadmap.links]
        return []

    def _options(self, a: Point, b: Point, way: Points, without: Point | None, most: int) -> list[Point]:
        spots = self._spots
        radius = spots.spacing * (6 if spots.walls_only else 2)
        beside = sorted(set().union(*spots.tree.query_ball_point(way[:: int(spots.spacing)], radius)))
        groups = (spots.among(way), spots.candidates[beside])
        new = [(x, y) for group in groups for x, y in group[:: len(group) // most + 1].tolist()]
        existing = [*self._roadmap.nearby(a), *self._roadmap.nearby(b)]
        return [point for point in dict.fromkeys([a, b, *existing, *new]) if point != without]

    def _cheapest_chain(self, points: list[Point]) -> list[Point] | None:
        """From the first point to the second."""
        floor, reach, array = self._spots.floor, self._roadmap.reach, np.array(points)
        pairs = cKDTree(array).query_pairs(reach, output_type="ndarray")
        pairs = pairs[self._roadmap.linked(array, pairs)]
        starts, ends = np.vstack([pairs, pairs[:, ::-1]]).T
        # A new beacon costs 1, and a little more where it is cramped or makes the chain longer.
        spare = values_at(floor.clearance, array).astype(float) - floor.robot_radius
        new = [point not in self._roadmap.links for point in points]
        price = np.where(new, 1 + _CRAMPED / np.maximum(spare, _CRAMPED), 0)
        costs = price[ends] + _LINK_COST * np.linalg.norm(array[starts] - array[ends], axis=1) / reach
        graph = sparse.csr_matrix((costs, (starts, ends)), (len(points),) * 2)
        previous = csgraph.dijkstra(graph, indices=0, return_predecessors=True)[1]
        chain = [1]
        while previous[chain[-1]] >= 0:
            chain.append(previous[chain[-1]])
        return [points[number] for number in chain] if chain[-1] == 0 else None
