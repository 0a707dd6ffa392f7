"""The paper's way to share the map among robots and send each to its least known part."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.routes import Planner
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import View


class Frontier(NamedTuple):
    """A little observed landmark to explore next, and how many hops away it is."""

    landmark: Landmark
    hops: int
    observations: int


def voronoi_partition(graph: Graph, views: list[View]) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """For each landmark, the nearest view (or -1) and the hops to it (Algorithm 4).

    A landmark in several views goes to the last of them, as in the paper.
    """
    owners = np.full(len(graph.landmarks), -1, np.intp)
    for owner, view in enumerate(views):
        owners[graph.numbers(view)] = owner
    if not (owners >= 0).any():
        return owners, np.full(len(owners), np.inf)
    hops, _, sources = csgraph.dijkstra(
        graph.weights,
        indices=np.flatnonzero(owners >= 0),
        unweighted=True,
        min_only=True,
        return_predecessors=True,
    )
    return np.where(sources >= 0, owners[sources.clip(0)], -1), hops


def next_frontier(planner: Planner, views: Mapping[str, View], robot: str) -> Frontier:
    """The least observed landmark in a robot's cell, the nearest among equals (ISW, Algorithm 5)."""
    planner.site.require_landmarks()
    graph = planner.graph([landmark for view in views.values() for landmark in view])
    planner.locate(graph, views[robot])
    # The asking robot comes last, so its cell is never empty.
    others = [view for name, view in views.items() if name != robot]
    owners, hops = voronoi_partition(graph, [*others, views[robot]])
    counts = planner.site.complex.landmarks
    observations, distance, landmark = min(
        (counts[graph.landmarks[number]], hops[number], graph.landmarks[number])
        for number in np.flatnonzero(owners == len(others))
    )
    return Frontier(landmark, int(distance), observations)
