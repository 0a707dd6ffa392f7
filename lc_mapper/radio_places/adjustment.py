"""One Gauss-Newton step for all keyframes' poses and all robots' calibrations.

Commands tie each keyframe to the next. Evidence ties each to a few shared unknowns, such as the
shift of the map around it. The first ties make a banded matrix, and the shared unknowns are found
by conjugate gradients on its Schur complement, so a step's cost is linear in the driving.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from lc_mapper.radio_places.drives import CALIBRATION_SPREAD, NOMINAL, Drives, Poses, Values

_ALONG, _ACROSS = 0.035, 0.02  # metres of slip after one metre
_TURN_SLIP = 0.1  # of each stride's turn
_WANDER = 0.012  # radians of slip after one metre
_LEAST = 0.004  # metres or radians, also where nothing moved
_OUTLIER = 4.0  # standard deviations from which a slip counts ever less
_DAMPING = 1e-4  # holds what nothing else does, such as the map's own place and direction
_BAND = 5
_MOST_ITERATIONS = 150


class Evidence(NamedTuple):
    """Weighted equations: `poses @ step + shared @ unknowns = residuals`.

    `step` is the change of x, y and heading of each keyframe. An equation concerns one keyframe.
    """

    poses: sparse.csr_matrix
    shared: sparse.csr_matrix
    residuals: Values


def adjusted(
    drives: Drives, poses: Poses, calibrations: Values, evidence: Evidence, slip: float
) -> tuple[Poses, Values]:
    """`slip` scales the errors that are expected of the wheels."""
    parts = [_commands(drives, poses, calibrations, slip), evidence]
    own = sparse.vstack([part.poses for part in parts], "csr")
    shared = sparse.block_diag([part.shared for part in parts], "csr")
    step, unknowns = _solve(own, shared, np.concatenate([part.residuals for part in parts]))
    x, y, turn = step.reshape(-1, 3).T
    calibrations = calibrations + unknowns[: calibrations.size].reshape(calibrations.shape)
    # Nothing but the commands gives the map a scale.
    metres = np.bincount(drives.robots, drives.distances) + 1e-9
    scale = np.average(calibrations[:, 0], weights=metres)
    calibrations[:, 0] /= scale
    return Poses((poses.places + x + 1j * y) / scale, poses.headings + turn), calibrations


def _commands(drives: Drives, poses: Poses, calibrations: Values, slip: float) -> Evidence:
    reckoned, _ = drives.reckon(calibrations)
    later = np.flatnonzero(drives.joined)
    earlier, robots = later - 1, drives.robots[later]
    commanded = (reckoned.places[later] - reckoned.places[earlier]) * np.exp(-1j * reckoned.headings[earlier])
    back = np.exp(-1j * poses.headings[earlier])
    moved = (poses.places[later] - poses.places[earlier]) * back
    turned = np.diff(reckoned.headings - poses.headings)[earlier]
    missing = np.stack([(commanded - moved).real, (commanded - moved).imag, np.angle(np.exp(1j * turned))])
    variances = np.outer([_ALONG**2, _ACROSS**2, _WANDER**2], drives.distances[later]) + _LEAST**2
    variances[2] += _TURN_SLIP**2 * drives.squared_turns[later]
    variances *= slip**2
    weights = (variances * (1 + (missing**2 / variances).sum(axis=0) / _OUTLIER**2)) ** -0.5

    rows, one = np.arange(missing.size).reshape(missing.shape), np.ones(len(later))
    entries = [(2, 3 * later + 2, one), (2, 3 * earlier + 2, -one)]
    for row, part in enumerate((np.real, np.imag)):
        entries.append((row, 3 * earlier + 2, part(-1j * moved)))
        for keyframes, sign in ((later, 1), (earlier, -1)):
            entries += [
                (row, 3 * keyframes, sign * part(back)),
                (row, 3 * keyframes + 1, sign * part(1j * back)),
            ]
    per_factor = commanded / calibrations[robots, 0]
    factors = [(0, 4 * robots, -per_factor.real), (1, 4 * robots, -per_factor.imag)]
    factors += [(2, 4 * robots + 1 + number, -drives.turning[later, number]) for number in range(3)]

    def matrix(triples: list[tuple[int, np.ndarray, Values]], width: int) -> sparse.csr_matrix:
        values = np.concatenate([value * weights[row] for row, _, value in triples])
        places = np.concatenate([(rows[row], columns) for row, columns, _ in triples], axis=1)
        return sparse.csr_matrix((values, tuple(places)), (missing.size + calibrations.size, width))

    firmness = np.tile(1 / CALIBRATION_SPREAD, len(calibrations))
    usual = sparse.diags(firmness, -missing.size, (missing.size + firmness.size, firmness.size))
    return Evidence(
        matrix(entries, 3 * drives.count),
        matrix(factors, calibrations.size) + usual,
        np.r_[(missing * weights).ravel(), (NOMINAL - calibrations).ravel() * firmness],
    )


def _solve(own: sparse.csr_matrix, shared: sparse.csr_matrix, residuals: Values) -> tuple[Values, Values]:
    normal = (own.T @ own).tocsr()
    bands = np.array([np.pad(normal.diagonal(-band), (0, band))[: own.shape[1]] for band in range(_BAND + 1)])
    bands[0] += _DAMPING
    factor = linalg.cholesky_banded(bands, lower=True, check_finite=False)

    def through_chains(forces: Values) -> Values:
        return np.asarray(linalg.cho_solve_banded((factor, True), forces, check_finite=False))

    coupling, among = (own.T @ shared).tocsr(), (shared.T @ shared).tocsr()
    among += sparse.diags(1e-5 * among.diagonal() + _DAMPING)
    returning, forces = coupling.T.tocsr(), own.T @ residuals
    remainder = shared.T @ residuals - returning @ through_chains(forces)
    unknowns, direction = np.zeros((2, len(remainder)))
    scales, before = among.diagonal(), np.inf
    first = remainder @ (remainder / scales)
    for _ in range(_MOST_ITERATIONS):
        size = remainder @ (remainder / scales)
        if size <= 1e-4 * first:
            break
        direction, before = remainder / scales + size / before * direction, size
        effect = among @ direction - returning @ through_chains(coupling @ direction)
        amount = size / (direction @ effect)
        unknowns, remainder = unknowns + amount * direction, remainder - amount * effect
    return through_chains(forces - coupling @ unknowns), unknowns
