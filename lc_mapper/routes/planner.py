"""Routes through the complex."""

from collections import Counter
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark, format_landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import ANYWHERE, Barriers, Code, Outcome, RequestError, Route, RouteRequest, View

# Cost added to an edge that a robot asks to avoid, times the square of how often; one failure allows a short
# detour, and several a long one.
_AVOIDED_COST = 4.0
# Searches cached, about one for each robot of the largest default fleet; each holds two arrays over all
# landmarks.
_SEARCHES_KEPT = 256
# Factor by which the landmarks may grow before routes must know the new ones. Rebuilding a large graph for
# each single one would take a sixth of an exploration's computing.
_NEW_LANDMARKS = 1.02
_ALL_OPEN = Barriers()  # the barriers of a map with no closures
_Search = tuple[NDArray[np.float64], NDArray[np.int32]]  # cost to go, and the next landmark


class Planner:
    """Answers from a graph that it rebuilds only when the map has changed enough to matter."""

    def __init__(self, site: SiteMap) -> None:
        self.site = site
        self._graph = Graph(site)
        self._searches: dict[object, _Search] = {}

    def graph(self, needed: Collection[Landmark] = (), exact: bool = False) -> Graph:
        """A recent graph that has every mapped landmark in `needed`; with `exact`, every edge."""
        graph, complex_ = self._graph, self.site.complex
        if (
            len(complex_.edges) > graph.edge_count * (1 if exact else 1.03)
            or complex_.observations > graph.observations + _observations_served(graph)
            or graph.chart is not self.site.places.chart
            or graph.closures is not self.site.closures
            or (graph.closures and graph.spots is not self.site.spots)
            or (exact and len(complex_.landmarks) > len(graph.landmarks))
            or any(one not in graph.index and one in complex_.landmarks for one in needed)
        ):
            self.refresh()
        return self._graph

    def graph_around(self, heard: Collection[Landmark], *goals: Landmark) -> Graph:
        """A recent graph that has the goals, and enough of what a robot hears for it to set out."""
        graph, mapped = self._graph, len(self.site.complex.landmarks)
        will_do = mapped <= _NEW_LANDMARKS * len(graph.landmarks) and not graph.index.keys().isdisjoint(heard)
        return self.graph(goals if will_do else (*goals, *heard))

    @property
    def barriers(self) -> Barriers:
        return self.graph().barriers if self.site.closures else _ALL_OPEN

    def refresh(self) -> None:
        self._graph, self._searches = Graph(self.site), {}

    def route(self, request: RouteRequest) -> Route:
        """The cheapest path from any of the start's landmarks, and the costs to go around them."""
        self.site.require_landmarks()
        goal = format_landmark(request.goal)
        if request.goal not in self.site.complex.landmarks:
            raise RequestError(Code.UNKNOWN_LANDMARK, f"the map has no landmark {goal}")
        if request.goal in self.barriers.landmarks:
            raise RequestError(Code.CLOSED, f"{self.site.name_of(request.goal)} is closed")
        for exact in (False, True):
            graph = self.graph(exact=True) if exact else self.graph_around(request.start, request.goal)
            start = self.locate(graph, request.start)
            costs, following = self._search(graph, request)
            path = [start[int(costs[start].argmin())]]
            if np.isfinite(costs[path[0]]):
                break
        else:
            kind = "open path" if graph.closures else "path"
            raise RequestError(Code.UNREACHABLE, f"the map has no {kind} from here to {goal}")
        while following[path[-1]] >= 0:
            path.append(int(following[path[-1]]))
        around = _neighbourhood(graph, [*start, *path[:3]])
        names = graph.landmarks
        return Route(
            [names[number] for number in path],
            dict(zip([names[number] for number in around], costs[around].tolist(), strict=True)),
            graph.length(path),
        )

    def answer(self, request: RouteRequest) -> Route | Outcome:
        """The route, or else why there is none, which is how a robot takes it."""
        try:
            return self.route(request)
        except RequestError as error:
            return error.outcome

    def cost(self, goal: Landmark, start: View) -> float:
        route = self.route(RouteRequest(goal, start))
        return route.costs[route.path[0]]

    def central_first(self, heard: Collection[Landmark]) -> list[Landmark]:
        """The mapped landmarks of a view, starting with the one that is closest to all the others."""
        graph = self.graph(heard)
        numbers = self.locate(graph, heard)
        costs = graph.weights[numbers][:, numbers].toarray()
        costs[costs == 0] = 2 * costs.max()
        return [graph.landmarks[numbers[place]] for place in np.argsort(costs.sum(axis=0), kind="stable")]

    @staticmethod
    def locate(graph: Graph, heard: Collection[Landmark]) -> list[int]:
        """The graph's numbers for what a robot hears."""
        if numbers := graph.numbers(heard):
            return numbers
        raise RequestError(Code.LOST, "the robot hears no landmark that the map knows")

    def _search(self, graph: Graph, request: RouteRequest) -> _Search:
        key = (request.goal, request.avoid, request.by_hops)
        if key not in self._searches:
            if len(self._searches) == _SEARCHES_KEPT:
                del self._searches[next(iter(self._searches))]
            weights = graph.reversed_weights
            if request.avoid:
                # Every edge runs both ways, so the reversed graph keeps its edges in the same order.
                weights = weights.copy()
                times = graph.on_edges(Counter((b, a) for a, b in request.avoid))
                for target in graph.numbers(b for a, b in request.avoid if a == ANYWHERE):
                    times[weights.indptr[target] : weights.indptr[target + 1]] += 1
                weights.data += _AVOIDED_COST * times**2
            self._searches[key] = csgraph.dijkstra(
                weights,
                indices=graph.index[request.goal],
                unweighted=request.by_hops,
                return_predecessors=True,
            )
        return self._searches[key]


def _observations_served(graph: Graph) -> int:
    """A graph's costs follow observations closely, unless they are mostly the drives of a chart."""
    return 100 + graph.edge_count // 4 + (graph.observations // 50 if graph.chart else 0)


def _neighbourhood(graph: Graph, numbers: list[int]) -> list[int]:
    starts, neighbours = graph.weights.indptr, graph.weights.indices
    found = np.concatenate([numbers, *(neighbours[starts[one] : starts[one + 1]] for one in numbers)])
    return list(np.unique(found).tolist())
