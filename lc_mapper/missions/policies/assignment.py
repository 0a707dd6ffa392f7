"""Sharing holes among robots (Algorithm 8)."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import View


def assign(graph: Graph, views: Sequence[View], groups: Sequence[Sequence[Landmark]]) -> dict[int, int]:
    """Match robots, by their views, with groups of landmarks at the least total hops (Hungarian method).

    A robot that can reach no free group is left out.
    """
    costs = np.full((len(views), len(groups)), np.inf)
    members = [graph.numbers(group) for group in groups]
    for robot, view in enumerate(views):
        if start := graph.numbers(view):
            hops = csgraph.dijkstra(graph.weights, indices=start, unweighted=True, min_only=True)
            costs[robot] = [hops[group].min(initial=np.inf) for group in members]
    pairs = zip(*linear_sum_assignment(np.minimum(costs, 1e9)), strict=True)
    return {int(robot): int(group) for robot, group in pairs if np.isfinite(costs[robot, group])}
