"""Rough metres of driving between landmarks, for choosing robots and sparing their batteries."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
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
    if graph.chart and np.isfinite(walk := _walks_in(graph)(origin)[graph.index[goal]]):
        return float(walk)
    try:
        return _RANGE * planner.route(RouteRequest(goal, (origin,))).length
    except RequestError:
        return _UNKNOWN


@lru_cache(maxsize=1)
def _walks_in(graph: Graph) -> Callable[[Landmark], NDArray[np.float64]]:
    """The search for the metres from an origin to every landmark. Only the latest graph's is kept."""

    @lru_cache(maxsize=_ORIGINS_KEPT)
    def walks_from(origin: Landmark) -> NDArray[np.float64]:
        return np.asarray(csgraph.dijkstra(graph.walks, indices=graph.index[origin]))

    return walks_from
