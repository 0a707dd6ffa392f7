"""What the radio says about where keyframes lie, as equations for the adjustment.

It says only which keyframes were made at the same place. The map around a keyframe may shift and
turn with it at no cost, so shape and size come from the commands alone.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from lc_mapper.charting.adjustment import Evidence
from lc_mapper.charting.drives import Drives, Heard, Poses
from lc_mapper.charting.fields import Field, fit_field
from lc_mapper.charting.lattice import bilinear
from lc_navigation.places.atlas import CELL, Indices, Values

# Metres driven over which a reading's passing error is renewed; closer readings must not count as
# independent.
_PASSING_LENGTH = 2.0
# Largest share of one reading's error expected in the next; the rest is fading, which does not last.
_MOST_KEPT = 0.55
_SIDES_KEPT = 0.6  # factor on that share for left-right differences, of which more is fading
# Standard deviations from which a reading counts ever less, so that a few wild ones do not bend the map.
_OUTLIER = 3.0
# The pairs among an equation's three slopes and its residual whose products make the normal equations.
_PRODUCTS = np.triu_indices(3, m=4)


def field_evidence(
    drives: Drives, poses: Poses, scales: Sequence[float], spacing: float, trust: float
) -> tuple[Evidence, Values]:
    """As `evidence_from`, with the fields that the readings themselves give at these scales."""
    return evidence_from(
        (fit_field(heard, poses, scales) for heard in drives.heard), drives, poses, spacing, trust
    )


def evidence_from(
    fields: Iterable[Field], drives: Drives, poses: Poses, spacing: float, trust: float
) -> tuple[Evidence, Values]:
    """Return equations that move keyframes to where their readings fit, and how badly each fits now.

    The map bends at `spacing` metres.
    """
    squares, counts = np.zeros((2, drives.count))
    sums = np.zeros((len(_PRODUCTS[0]), drives.count))
    kept = np.minimum(np.exp(-drives.distances / _PASSING_LENGTH), _MOST_KEPT) * drives.joined
    alike = _SIDES_KEPT * kept * np.cos(np.diff(poses.headings, prepend=0))
    for heard, field in zip(drives.heard, fields, strict=True):
        for keyframes, rows in _equations(heard, field, poses, kept, alike):
            for total, first, second in zip(sums, *_PRODUCTS, strict=True):
                total[keyframes] += rows[first] * rows[second]
        errors = (heard.levels - field.level.take(field.cells)) ** 2
        squares[heard.keyframes] += np.minimum(errors / max(2.2 * float(np.median(errors)), 1.0), _OUTLIER**2)
        counts[heard.keyframes] += 1
    products = np.zeros((drives.count, 4, 4))
    products[:, _PRODUCTS[0], _PRODUCTS[1]] = products[:, _PRODUCTS[1], _PRODUCTS[0]] = trust * sums.T
    information, forces = products[:, :3, :3], products[:, :3, 3]
    lower = np.linalg.cholesky(information + 1e-6 * np.eye(3))
    blocks = np.arange(drives.count + 1)
    own = sparse.bsr_matrix((lower.transpose(0, 2, 1), blocks[:-1], blocks)).tocsr()
    own.eliminate_zeros()
    shifts = sparse.kron(bilinear(poses.places, spacing), sparse.identity(3), "csr")
    return Evidence(own, -own @ shifts, np.linalg.solve(lower, forces[..., None]).ravel()), (squares + 1) / (
        counts + 1
    )


def _equations(
    heard: Heard, field: Field, poses: Poses, kept: Values, alike: Values
) -> list[tuple[Indices, Values]]:
    """For levels and for differences: keyframes, and weighted slopes by x, y and heading, and residuals.

    `kept` and `alike` are the shares of their errors that last from the keyframe before.
    """
    keyframes, cells, width = heard.keyframes, field.cells, field.level.shape[1]
    grid = poses.places[keyframes] / CELL
    off_centre = (grid - np.rint(grid)) * CELL

    def sampled(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        flat = values.ravel()
        by_x, by_y = ((flat[cells + step] - flat[cells - step]) / (2 * CELL) for step in (1, width))
        return flat[cells] + by_x * off_centre.real + by_y * off_centre.imag, by_x, by_y

    level, by_x, by_y = sampled(field.level)
    rows = np.array([by_x, by_y, np.zeros(len(cells)), heard.levels - level])
    equations = [_whitened(keyframes, rows, kept[keyframes], heard.packets)]
    if (paired := heard.pairs > 0).any():
        rightward = -1j * np.exp(-1j * poses.headings[keyframes])
        gradient, by_x, by_y = (values * rightward for values in sampled(field.gradient))
        rows = np.array([by_x.real, by_y.real, gradient.imag, heard.differences - gradient.real])
        keyframes = keyframes[paired]
        equations.append(
            _whitened(keyframes, rows.compress(paired, 1), alike[keyframes], heard.pairs[paired])
        )
    return equations


def _whitened(keyframes: Indices, rows: Values, kept: Values, packets: Values) -> tuple[Indices, Values]:
    """Take from each equation the part of its error that the one before has already shown."""
    follows = np.diff(keyframes, prepend=-2) == 1
    rows[:, 1:] -= (kept * follows)[1:] * rows[:, :-1]
    relative = (0.5 + 4 / packets) * np.where(follows, 1, 3)
    squares = rows[3] ** 2 / relative
    variance = max(2.2 * float(np.median(squares)), 1.0)
    return keyframes, rows / np.sqrt(relative * (variance + squares / _OUTLIER**2))
