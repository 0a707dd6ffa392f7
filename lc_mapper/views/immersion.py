"""A drawing of the complex in the plane, from its connectivity alone."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.routes.graph import overlaps
from lc_mapper.views.edge_lengths import edge_lengths
from lc_navigation.places.frames import fit_frame

Points = NDArray[np.float64]
Layout = dict[Landmark, tuple[float, float]]

_PIVOTS = 100  # landmarks that stand in for all distant ones; time grows with their number
_ITERATIONS = 60  # rounds of relaxing; four times as many hardly change the shape
_GAP = 2.0  # typical edge lengths between pieces, so that they do not look joined


def immerse(
    complex_: LandmarkComplex,
    previous: Mapping[Landmark, tuple[float, float]] | None = None,
    by_radio: bool = False,
) -> Layout:
    """Positions in which a typical edge has length 1. Separate pieces lie side by side.

    Given the `previous` layout, each piece is turned to match it, so a growing map holds still.
    `by_radio` says that the landmarks were heard through walls.

    >>> import math
    >>> row = immerse(LandmarkComplex([(1, 2), (2, 3)]))
    >>> round(math.dist(row[1], row[3]), 1)
    2.0
    """
    landmarks = sorted(complex_.landmarks)
    if not landmarks:
        return {}
    lengths = edge_lengths(overlaps(complex_, landmarks), by_radio)
    count, labels = csgraph.connected_components(lengths, directed=False)
    pieces = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels, minlength=count))[:-1])
    pieces.sort(key=len, reverse=True)
    points = np.zeros((len(landmarks), 2))
    for piece in pieces:
        if len(piece) > 1:
            points[piece] = _lay_out(lengths[piece][:, piece])
        if previous:
            points[piece] = _aligned(points[piece], [previous.get(landmarks[number]) for number in piece])
    _set_apart(points, pieces)
    return {landmark: (x, y) for landmark, (x, y) in zip(landmarks, points.tolist(), strict=True)}


def _lay_out(lengths: sparse.csr_matrix) -> Points:
    """Pivot MDS (Brandes and Pich), refined by sparse stress (Ortmann, Klimenta and Brandes)."""
    pivots, distances = _pivots(lengths)
    squared = distances**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    # The pivots' small Gram matrix gives the two main axes far sooner than a full decomposition.
    left, squares, _ = np.linalg.svd(centred.T @ centred)
    points = centred @ left[:, :2] / np.maximum(squares[:2], 1e-12) ** 0.25
    drawn = np.linalg.norm(points[:, None] - points[pivots], axis=2)
    points *= (drawn * distances).sum() / (drawn**2).sum()
    return _relax(points, lengths.tocoo(), pivots, distances)


def _pivots(lengths: sparse.csr_matrix) -> tuple[list[int], Points]:
    """Landmarks that are far from each other, and everyone's distance to each."""
    nearest = csgraph.dijkstra(lengths, indices=0)
    pivots, columns = [], []
    for _ in range(min(_PIVOTS, len(nearest))):
        pivots.append(int(nearest.argmax()))
        columns.append(csgraph.dijkstra(lengths, indices=pivots[-1]))
        nearest = np.minimum(nearest, columns[-1]) if len(pivots) > 1 else columns[-1]
    return pivots, np.column_stack(columns)


def _relax(points: Points, edges: sparse.coo_matrix, pivots: list[int], distances: Points) -> Points:
    count = len(points)
    far = (
        np.bincount(distances.argmin(axis=1), minlength=len(pivots))
        / np.maximum(distances, 1) ** 2
        * (distances > 0)
    )
    near = 1 / np.maximum(edges.data, 1) ** 2
    total = far.sum(axis=1) + np.bincount(edges.row, near, count)
    gather = sparse.csr_matrix((near, (edges.row, np.arange(len(near)))), (count, len(near)))
    # As complex numbers; the jitter parts landmarks that have the same neighbours.
    z = points @ [1, 1j] + 0.01 * np.exp(2.4j * np.arange(count))
    far, distances = far.astype(np.float32), distances.astype(np.float32)  # precise enough, and quicker
    for _ in range(_ITERATIONS):
        rough = z.astype(np.complex64)
        to_pivots, along = rough[:, None] - rough[pivots], z[edges.row] - z[edges.col]
        pull = (far * (distances / (abs(to_pivots) + 1e-9) - 1) * to_pivots).sum(axis=1)
        z += 0.9 * (pull + gather @ (along * (edges.data / (abs(along) + 1e-9) - 1))) / total
    return np.column_stack([z.real, z.imag])


def _aligned(points: Points, old: list[tuple[float, float] | None]) -> Points:
    shared = np.array([place is not None for place in old])
    if not shared.any():
        return points
    places, targets = points @ [1, 1j], [complex(*place) for place in old if place is not None]
    moved = fit_frame(places[shared], targets, mirror=True).of(places)
    return np.column_stack([moved.real, moved.imag])


def _set_apart(points: Points, pieces: list[NDArray[np.intp]]) -> None:
    """Leave the largest piece where it is, and put the others in rows below it."""
    left, top = points[pieces[0]].min(axis=0) - (0, _GAP)
    width = max(np.ptp(points[pieces[0], 0]), _GAP * np.sqrt(len(points)))
    x = tallest = 0.0
    for piece in pieces[1:]:
        size = np.ptp(points[piece], axis=0)
        if x and x + size[0] > width:
            x, top, tallest = 0.0, top - tallest - _GAP, 0.0
        points[piece] += (left + x - points[piece, 0].min(), top - points[piece, 1].max())
        x, tallest = x + size[0] + _GAP, max(tallest, size[1])
