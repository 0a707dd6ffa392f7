"""Rough metres of driving between landmarks, for choosing robots and sparing their batteries."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.routes.graph import Graph
from lc_mapper.routes.planner import Planner
from lc_navigation.protocol import RequestError, RouteRequest

_RANGE = 5.0  # metres that a hearing range is taken for on a map with no metres; more than the usual one
_UNKNOWN = 50.0  # metres that are assumed where the map has no way; across a large floor
_ORIGINS_KEPT = 256  # searches that are cached; about the places and robots of a large site


def metres_between(planner: Planner, origin: Landmark, goal: Landmark) -> float:
    """A landmark of 0 stands for an unknown place."""
    graph = planner.graph()
    if origin not in graph.index or goal not in graph.index:
        return _UNKNOWN
    if graph.chart and np.isfinite(walk := _walks_from(graph, origin)[graph.index[goal]]):
        return float(walk)
    try:
        return _RANGE * planner.route(RouteRequest(goal, (origin,))).length
    except RequestError:
        return _UNKNOWN


@lru_cache(maxsize=_ORIGINS_KEPT)
def _walks_from(graph: Graph, origin: Landmark) -> NDArray[np.float64]:
    return np.asarray(csgraph.dijkstra(_walks(graph), directed=False, indices=graph.index[origin]))


@lru_cache(maxsize=1)
def _walks(graph: Graph) -> sparse.csr_matrix:
    _walks_from.cache_clear()  # which would keep old graphs alive
    matrix = sparse.lil_matrix((len(graph.landmarks),) * 2)
    for (a, b), metres in (graph.chart.walks if graph.chart else {}).items():
        if a in graph.index and b in graph.index:
            matrix[graph.index[a], graph.index[b]] = metres
    return matrix.tocsr()
