"""A smooth shift of the whole map, which takes up what a model of radio gets wrong alike for all passes."""

import numpy as np
from scipy import sparse

from lc_navigation.places.atlas import Points


def bilinear(places: Points, spacing: float) -> sparse.csr_matrix:
    """By place and point of a lattice: the weights that interpolate between those points."""
    x, y = places.real / spacing, places.imag / spacing
    columns, rows = np.floor(x)[:, None] + [0, 1, 0, 1], np.floor(y)[:, None] + [0, 0, 1, 1]
    weights = (1 - abs(x[:, None] - columns)) * (1 - abs(y[:, None] - rows))
    points = np.unique((rows * 2**20 + columns).ravel(), return_inverse=True)[1]
    return sparse.csr_matrix((weights.ravel(), points, np.arange(0, weights.size + 1, 4)))
