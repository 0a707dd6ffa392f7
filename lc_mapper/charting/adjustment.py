"""One Gauss-Newton step for all keyframes' poses and all robots' calibrations.

Commands tie each keyframe to the next. Evidence ties each to a few shared unknowns, such as the
shift of the map around it. The first ties make a banded matrix, and the shared unknowns are found
by conjugate gradients on its Schur complement, so a step's cost is linear in the driving.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from lc_mapper.charting.drives import NOMINAL, Drives, Poses
from lc_navigation.places.atlas import Indices, Values

# Standard deviations from which a slip counts ever less, so that one skid does not bend the map.
_OUTLIER = 4.0
# Weight that holds what no equation does, such as the map's own place and direction; tiny, so that it biases
# nothing.
_DAMPING = 1e-4
# Damping of each shared unknown, as a share of its own weight; keeps the system solvable.
_SHARED_DAMPING = 1e-5
# Least and most factor on the usual slip that can be learnt, so that a poor fit cannot make the commands
# rigid or worthless.
_SLIP_RANGE = 0.4, 6.0
_SLIP_PRIOR = 8.0  # equations that the usual slip counts as, which steadies the factor while there are few
_BAND = 5  # diagonals below the main one in the matrix, which ties x, y and heading of two keyframes in a row
# Share of the first squared residual at which conjugate gradients stop; loose, since more steps follow.
_TOLERANCE = 1e-4
_MOST_ITERATIONS = 150  # iterations of conjugate gradients, which bounds the time of one step


class Evidence(NamedTuple):
    """Weighted equations: `poses @ step + shared @ unknowns = residuals`.

    `step` is the change of x, y and heading of each keyframe. An equation concerns one keyframe.
    """

    poses: sparse.csr_matrix
    shared: sparse.csr_matrix
    residuals: Values


class Fit(NamedTuple):
    """The present estimate of all keyframes' poses and of the robots' wheel errors."""

    poses: Poses
    calibrations: Values
    slips: Values  # by base: how much its translation and its rotation err, where 1 is usual


def sparse_rows(
    entries: Sequence[tuple[Indices, Indices, Values]], height: int, width: int
) -> sparse.csr_matrix:
    """Return the matrix that has these values at these rows and columns."""
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_matrix((values, (rows, columns)), (height, width))


def adjusted(
    drives: Drives, fit: Fit, evidence: Sequence[Evidence], learn_slip: bool, levers: Values
) -> tuple[Fit, Values]:
    """A better fit, and the step of the evidence's shared unknowns.

    `levers` is `drives.turning`, less whatever must not count toward the calibrations.
    """
    poses, calibrations, slips = fit
    parts = [_commands(drives, levers, *fit), *evidence]
    system = _System(
        sparse.vstack([part.poses for part in parts], "csr"),
        sparse.block_diag([part.shared for part in parts], "csr"),
    )
    residuals = np.concatenate([part.residuals for part in parts])
    step, unknowns = system.solve(residuals)
    if learn_slip:
        slips = _slips(drives, system, system.left_over(residuals, step, unknowns), slips)
    x, y, turn = step.reshape(-1, 3).T
    poses = Poses(poses.places + x + 1j * y, poses.headings + turn)
    calibrations = calibrations + unknowns[: calibrations.size].reshape(calibrations.shape)
    return Fit(poses, calibrations, slips), unknowns[calibrations.size :]


def _slips(drives: Drives, system: "_System", left_over: Values, slips: Values) -> Values:
    """Compare what is left of the motion's residuals with what would be left of the assumed errors."""
    groups = (2 * drives.base_of[drives.joined] + np.array([[0], [0], [1]])).ravel()
    trial, rows = np.zeros(len(left_over)), len(groups)
    trial[:rows] = np.random.default_rng(0).choice([-1.0, 1.0], rows)
    expected = trial * system.left_over(trial, *system.solve(trial))
    found, redundancy = (np.bincount(groups, one[:rows], slips.size) for one in (left_over**2, expected))
    squares = (found * slips.ravel() ** 2 + _SLIP_PRIOR) / (np.maximum(redundancy, 0) + _SLIP_PRIOR)
    return np.asarray(np.clip(np.sqrt(squares).reshape(slips.shape), *_SLIP_RANGE))


def _commands(drives: Drives, levers: Values, poses: Poses, calibrations: Values, slips: Values) -> Evidence:
    reckoned, _ = drives.reckon(calibrations)
    later = np.flatnonzero(drives.joined)
    earlier, robots = later - 1, drives.base_of[later]
    commanded = (reckoned.places[later] - reckoned.places[earlier]) * np.exp(-1j * reckoned.headings[earlier])
    back = np.exp(-1j * poses.headings[earlier])
    moved = (poses.places[later] - poses.places[earlier]) * back
    turned = np.diff(reckoned.headings - poses.headings)[earlier]
    missing = np.stack([(commanded - moved).real, (commanded - moved).imag, np.angle(np.exp(1j * turned))])
    variances = drives.variances(slips)[:, later]
    weights = (variances * np.sqrt(1 + (missing**2 / variances).sum(axis=0) / _OUTLIER**2)) ** -0.5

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
    first = len(NOMINAL) * robots
    factors = [
        (0, first, -per_factor.real),
        (1, first, -per_factor.imag),
        (0, first + 4, -drives.bumps[later]),
    ]
    factors += [(2, first + 1 + number, -levers[later, number]) for number in range(3)]

    def matrix(triples: list[tuple[int, np.ndarray, Values]], width: int) -> sparse.csr_matrix:
        weighted = [(rows[row], columns, values * weights[row]) for row, columns, values in triples]
        return sparse_rows(weighted, missing.size, width)

    # The last rows keep each calibration near the usual, and the mean speed at the commanded one.
    metres, mean_speed = np.bincount(drives.base_of, drives.distances) + 1e-9, np.zeros(calibrations.size)
    mean_speed[:: len(NOMINAL)] = metres / metres.sum() / drives.scale_error
    usual = sparse.vstack([sparse.diags(1 / drives.spreads.ravel()), mean_speed])
    return Evidence(
        sparse.vstack(
            [matrix(entries, 3 * drives.count), sparse.csr_matrix((usual.shape[0], 3 * drives.count))]
        ),
        sparse.vstack([matrix(factors, calibrations.size), usual]),
        np.r_[(missing * weights).ravel(), usual @ (drives.usual - calibrations).ravel()],
    )


class _System:
    """Least squares for `own @ step + shared @ unknowns`, where `own` is banded."""

    def __init__(self, own: sparse.csr_matrix, shared: sparse.csr_matrix) -> None:
        self._own, self._shared = own, shared
        normal, size = (own.T @ own).tocsr(), own.shape[1]
        bands = np.array([np.pad(normal.diagonal(-band), (0, band))[:size] for band in range(_BAND + 1)])
        bands[0] += _DAMPING
        self._factor = linalg.cholesky_banded(bands, lower=True, check_finite=False)
        self._coupling, among = (own.T @ shared).tocsr(), (shared.T @ shared).tocsr()
        self._among = among + sparse.diags(_SHARED_DAMPING * among.diagonal() + _DAMPING)

    def solve(self, residuals: Values) -> tuple[Values, Values]:
        coupling, returning, forces = self._coupling, self._coupling.T, self._own.T @ residuals
        remainder = self._shared.T @ residuals - returning @ self._along_tracks(forces)
        unknowns, direction = np.zeros((2, len(remainder)))
        scales, before = self._among.diagonal(), np.inf
        first = remainder @ (remainder / scales)
        for _ in range(_MOST_ITERATIONS):
            size = remainder @ (remainder / scales)
            if size <= _TOLERANCE * first:
                break
            direction, before = remainder / scales + size / before * direction, size
            effect = self._among @ direction - returning @ self._along_tracks(coupling @ direction)
            amount = size / (direction @ effect)
            unknowns, remainder = unknowns + amount * direction, remainder - amount * effect
        return self._along_tracks(forces - coupling @ unknowns), unknowns

    def left_over(self, residuals: Values, step: Values, unknowns: Values) -> Values:
        return np.asarray(residuals - self._own @ step - self._shared @ unknowns)

    def _along_tracks(self, forces: Values) -> Values:
        return np.asarray(linalg.cho_solve_banded((self._factor, True), forces, check_finite=False))
