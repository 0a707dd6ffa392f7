"""How far it is to drive between neighbouring landmarks, which gives the complex's edges their costs."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_navigation.places.atlas import FINE_CELL, IMPASSABLE, Atlas, Values

Walks = dict[tuple[Landmark, Landmark], float]  # by ascending pair: metres, more where the way is tight

# Cost, in metres of open floor, beyond which landmarks are no neighbours; bounds each search.
LONGEST_WALK = 25.0


def walks_between(atlas: Atlas, cost: Values) -> Walks:
    """`cost` is that of a metre in each cell. The atlas's own has a berth in it, which is no length."""
    costs, width = np.where(atlas.cost == IMPASSABLE, np.inf, cost).ravel(), atlas.cost.shape[1]
    cells = np.flatnonzero(np.isfinite(costs))
    offsets, lengths = np.array([1, width - 1, width, width + 1]), np.sqrt([1, 2, 1, 2]) * FINE_CELL
    others = cells[:, None] + offsets
    steps = (costs[cells, None] + costs[others]) / 2 * lengths
    usable = steps < LONGEST_WALK
    graph = sparse.csr_matrix(
        (steps[usable], (cells[np.nonzero(usable)[0]], others[usable])), (len(costs),) * 2
    )
    graph += graph.T
    landmarks, spots = atlas.landmarks[atlas.reached].tolist(), atlas.fine_cells(atlas.spots[atlas.reached])
    walks = {}
    for number, spot in enumerate(spots):
        found = csgraph.dijkstra(graph, indices=spot, limit=LONGEST_WALK)[spots]
        for other in np.flatnonzero(np.isfinite(found[:number])):
            walks[landmarks[other], landmarks[number]] = round(float(found[other]), 2)
    return walks
