"""The part of a complex that its evidence supports."""

import math
import statistics
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.map.complex import Edge, LandmarkComplex
from lc_mapper.routes.graph import overlaps
from lc_mapper.views.immersion import Layout, immerse

_USUAL = 0.15  # overlap from which an edge is no accident
_ALWAYS_KEPT = 4  # edges of each landmark, so that one that is seldom heard still has a place
_FAR_BEHIND = 5  # times less overlap than a landmark's best edge has; such an edge is not among those
_LONG = 2.0  # median edges in the drawing; a longer one spans what should be two hops


def supported_part(complex_: LandmarkComplex) -> LandmarkComplex:
    """A complex made by radio, without stray edges and shortcuts. No piece falls apart."""
    import networkx as nx  # the server seldom comes here, and is 15 MB smaller without it

    graph = nx.Graph()
    graph.add_nodes_from(sorted(complex_.landmarks))
    graph.add_edges_from(_usual_edges(complex_))
    graph.remove_edges_from(_shortcuts(list(graph.edges), immerse(complex_, by_radio=True)))
    views = complex_.maximal_simplices()
    return LandmarkComplex(clique for view in views for clique in nx.find_cliques(graph.subgraph(view)))


def _usual_edges(complex_: LandmarkComplex) -> Iterator[Edge]:
    """All but those whose ends are seldom heard together, as after a stray packet.

    Each landmark keeps its best few edges unless they are far behind its best, and a spanning tree stays.
    """
    landmarks = sorted(complex_.landmarks)
    overlap = overlaps(complex_, landmarks)
    for number, landmark in enumerate(landmarks):
        row = slice(*overlap.indptr[number : number + 2])
        values, others = overlap.data[row], overlap.indices[row]
        if len(values):
            bar = min(_USUAL, max(np.sort(values)[-_ALWAYS_KEPT:][0], values.max() / _FAR_BEHIND))
            yield from ((landmark, landmarks[other]) for other in others[values >= bar])
    overlap.data = 2 - overlap.data
    tree = csgraph.minimum_spanning_tree(overlap).tocoo()
    yield from ((landmarks[a], landmarks[b]) for a, b in zip(tree.row, tree.col, strict=True))


def _shortcuts(edges: list[Edge], layout: Layout) -> list[Edge]:
    """The edges that are drawn long, and whose ends are also joined by two shorter ones."""
    if not edges:
        return []
    around: dict[Landmark, dict[Landmark, float]] = {landmark: {} for landmark in layout}
    for a, b in edges:
        around[a][b] = around[b][a] = math.dist(layout[a], layout[b])
    longest = _LONG * statistics.median(around[a][b] for a, b in edges)
    return [
        (a, b)
        for a, b in edges
        if around[a][b] > longest
        and any(max(around[a][via], around[b][via]) < around[a][b] for via in around[a].keys() & around[b])
    ]
