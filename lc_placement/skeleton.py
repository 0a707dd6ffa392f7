"""From very many views to a complex with the same edges and holes, but few triangles."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lc_core.errors import InputError
from lc_mapper.map.complex import LandmarkComplex
from lc_sensing.percept import LARGEST_VIEW

Codes = NDArray[np.int64]

# Triangles, counted in every view, up to which all are listed; that takes a fraction of a second.
_MOST_LISTED = 500_000
_TRIANGLES_AT_ONCE = 1_000_000  # listed before repeats are dropped; it bounds the memory


def whole_complex(views: sparse.csr_matrix) -> LandmarkComplex:
    """`views` has a row for each view and a column for each landmark. The rows' order has no effect."""
    views = views[np.argsort(views @ _keys(views))]
    landmarks = views.indices.tolist()
    return LandmarkComplex(landmarks[first:last] for first, last in pairwise(views.indptr.tolist()))


def skeleton(views: sparse.csr_matrix) -> LandmarkComplex:
    """A complex for `Homology`. It may lack views, and triangles that only fill what others fill."""
    sizes = np.diff(views.indptr).astype(float)
    if sizes.max() > LARGEST_VIEW:
        raise InputError(f"{sizes.max():.0f} beacons are heard at once; the limit is {LARGEST_VIEW}")
    if (sizes * (sizes - 1) * (sizes - 2) / 6).sum() <= _MOST_LISTED:
        return whole_complex(views)
    views, count = _without_faces(views), views.shape[1]
    views.sort_indices()
    fans = _fans(views)
    apexes, seconds, thirds = _corners(fans, count)
    edges = _distinct(seconds * count + thirds)
    triangles = _corners(_needed(fans[apexes < seconds], count), count)
    result = LandmarkComplex()
    result.landmarks.update(np.unique(views.indices).tolist())
    result.edges.update(zip(*(end.tolist() for end in np.divmod(edges, count)), strict=True))
    result.triangles.update(zip(*(corner.tolist() for corner in triangles), strict=True))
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
