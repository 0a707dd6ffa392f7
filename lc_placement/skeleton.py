"""From very many views to a complex with the same edges and holes, but few triangles.

Views are the rows of a matrix that has a column for each landmark.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lc_core.errors import InputError
from lc_mapper.map.complex import LandmarkComplex
from lc_sensing.percept import LARGEST_VIEW

Codes = NDArray[np.int64]
Simplices = NDArray[np.int64]  # rows of three landmarks, which repeat in an edge or a lone landmark

# Triangles, counted in every view, up to which all are listed; that takes a fraction of a second.
_MOST_LISTED = 500_000
_TRIANGLES_AT_ONCE = 1_000_000  # listed before repeats are dropped; it bounds the memory


def whole_complex(views: sparse.csr_matrix) -> LandmarkComplex:
    """With every view and triangle. The order of the rows has no effect."""
    views = views[np.argsort(views @ _keys(views))]
    landmarks = views.indices.tolist()
    return LandmarkComplex(landmarks[first:last] for first, last in pairwise(views.indptr.tolist()))


def is_small(views: sparse.csr_matrix) -> bool:
    """Whether `whole_complex` is quick."""
    sizes = np.diff(views.indptr).astype(float)
    return bool((sizes * (sizes - 1) * (sizes - 2) / 6).sum() <= _MOST_LISTED)


def skeleton(views: sparse.csr_matrix) -> Simplices:
    """Every landmark and edge, and enough triangles to fill the same cycles as all of them would."""
    if (largest := np.diff(views.indptr).max()) > LARGEST_VIEW:
        raise InputError(f"{largest} landmarks are heard at once; the limit is {LARGEST_VIEW}")
    views, count = _without_faces(views), views.shape[1]
    views.sort_indices()
    fans = _fans(views)
    apexes, seconds, _ = _corners(fans, count)
    kept = np.concatenate([fans[apexes == seconds], _needed(fans[apexes < seconds], count)])
    landmarks = np.flatnonzero(np.bincount(views.indices))
    return np.vstack([np.column_stack([landmarks] * 3), np.column_stack(_corners(kept, count))])


def complex_of(simplices: Simplices) -> LandmarkComplex:
    """A complex for `Homology`, which needs no views."""
    count = int(simplices.max()) + 1
    a, b, c = np.sort(simplices.astype(np.int64), axis=1).T
    lows, highs = np.divmod(_distinct(np.concatenate([a * count + b, a * count + c, b * count + c])), count)
    edges, triangles = lows < highs, (a < b) & (b < c)
    result = LandmarkComplex()
    result.landmarks.update(np.flatnonzero(np.bincount(simplices.ravel())).tolist())
    result.edges.update(zip(lows[edges].tolist(), highs[edges].tolist(), strict=True))
    result.triangles.update(zip(*(corner[triangles].tolist() for corner in (a, b, c)), strict=True))
    return result


def _keys(views: sparse.csr_matrix) -> NDArray[np.uint64]:
    """A random number for each landmark. Views with the same sum of them are the same."""
    return np.asarray(np.random.default_rng(0).integers(2**64, size=views.shape[1], dtype=np.uint64))


def _without_faces(views: sparse.csr_matrix) -> sparse.csr_matrix:
    """Drop each view that is another less one landmark, as most are."""
    keys = _keys(views)
    sums = views @ keys
    faces = np.sort(sums.repeat(np.diff(views.indptr)) - keys[views.indices])
    order = np.argsort(sums)  # a search for values in order is several times faster
    return views[order[~_among(sums[order], faces)]]


def _fans(views: sparse.csr_matrix) -> Codes:
    """Each edge of each view, with the view's first landmark as its apex, which may be one of its ends.

    These triangles fill the same cycles as all of a view's. They are sorted by edge, and then by apex.
    """
    count, sizes = views.shape[1], np.diff(views.indptr)
    fans = []
    for size in np.unique(sizes[sizes > 1]).tolist():
        members = views[sizes == size].indices.reshape(-1, size).astype(np.int64)
        seconds, thirds = np.triu_indices(size, 1)
        for part in np.array_split(members, len(members) * len(seconds) // _TRIANGLES_AT_ONCE + 1):
            fans.append(_distinct(_code(part[:, :1], part[:, seconds], part[:, thirds], count).ravel()))
    return _distinct(np.concatenate(fans))


def _needed(triangles: Codes, count: int) -> Codes:
    """Drop each triangle that is the fourth side of a tetrahedron whose other three have a lower apex."""
    apexes, seconds, thirds = _corners(triangles, count)
    lowest = apexes[np.searchsorted(triangles, _code(np.zeros_like(apexes), seconds, thirds, count))]
    sides = (_among(_code(lowest, apexes, end, count), triangles) for end in (seconds, thirds))
    return np.asarray(triangles[~np.logical_and(*sides)])


def _code(apexes: Codes, seconds: Codes, thirds: Codes, count: int) -> Codes:
    """One number for each triangle."""
    return (seconds * count + thirds) * count + apexes


def _corners(codes: Codes, count: int) -> tuple[Codes, Codes, Codes]:
    edges, apexes = np.divmod(codes, count)
    seconds, thirds = np.divmod(edges, count)
    return apexes, seconds, thirds


def _distinct(codes: Codes) -> Codes:
    """As `np.unique`, which in new releases of numpy hashes, and is then several times slower."""
    codes = np.sort(codes)
    return np.asarray(codes[np.diff(codes, prepend=-1) > 0])


def _among(values: NDArray[np.integer], ordered: NDArray[np.integer]) -> NDArray[np.bool_]:
    return np.asarray(ordered.take(np.searchsorted(ordered, values), mode="clip") == values)
