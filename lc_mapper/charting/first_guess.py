"""A first guess at all keyframes' poses, from linear equations that need no guess themselves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from lc_core.errors import InputError
from lc_mapper.charting.adjustment import Fit, adjusted
from lc_mapper.charting.drives import Drives, Poses
from lc_mapper.charting.headings import PINNED, first_headings, nearness
from lc_mapper.charting.loops import Loops
from lc_mapper.charting.walls import Chords, direction_evidence, find_chords, turning_levers
from lc_mapper.charting.wheel_search import search_wheels
from lc_navigation.places.atlas import Indices, Points, Values

# Weight of a keyframe's pull toward its loud beacons, against 1 for a step; more would shrink each room
# toward its beacons.
_ANCHOR_WEIGHT = 4e-4
# Rad² of a keyframe's turn for which a step has that weight of 1, and the most by which a surer one is
# stiffer.
_USUAL_VARIANCE, _STIFFEST = 5e-3, 40.0
_LEEWAYS = 20.0, 4.0, 2.0, 1.0  # factors on the errors that count while walls are first straightened
LARGEST_AREA = 50_000  # square metres of the box around all driving; about the most that fits an atlas
# Most metres along the box around all driving, which bounds the grids of a long, thin floor.
LONGEST_SIDE = 600
_GAP = 6.0  # metres between drives that have no beacon in common, so that their fields do not mix


class Guess(NamedTuple):
    """Poses, and each keyframe's piece. Drives with no loud beacon in common lie in separate pieces."""

    poses: Poses
    pieces: Indices


def first_guess(
    drives: Drives, fit: Fit, chords: Chords, looseness: float, known: NDArray[np.bool_]
) -> Guess:
    """`fit` must be right over a short way. Its `known` poses are right altogether, and stay.

    `looseness` is a factor on the usual error of the turns.
    """
    near, variances = nearness(drives), looseness**2 * _turn_variances(drives, fit, chords)
    headings = first_headings(drives, near, fit.poses, variances, known)
    steps = np.diff(fit.poses.places, prepend=0) * np.exp(1j * (headings - fit.poses.headings))
    places, pieces = _first_places(
        drives, steps, near, variances, np.where(known, PINNED, 0.0), fit.poses.places
    )
    return Guess(apart(Poses(places, headings), pieces), pieces)


def straightened(drives: Drives, loops: Loops) -> tuple[Fit, Chords]:
    """Each drive by itself: dead reckoning with a first calibration, and with its walls made straight."""
    slips = np.ones((len(drives.bases), 2))
    chords = find_chords(drives, drives.nominal_calibrations(), 2 * slips)
    calibrations = search_wheels(drives, chords.keyframes, loops)
    fit = Fit(drives.reckon(calibrations)[0], calibrations, slips)
    for leeway in _LEEWAYS if len(chords.walls) else ():
        fit = adjusted(
            drives,
            fit,
            [direction_evidence(drives, fit, chords, leeway, 0.0)],
            True,
            turning_levers(drives, chords),
        )[0]
        # Turns this large are beyond a linear step, so the places are reckoned anew along the headings.
        reckoned = drives.reckon(fit.calibrations)[0]
        steps = np.diff(reckoned.places, prepend=0) * np.exp(1j * (fit.poses.headings - reckoned.headings))
        fit = fit._replace(poses=fit.poses._replace(places=np.cumsum(steps)))
        chords = find_chords(drives, fit.calibrations, fit.slips)
        if not len(chords.walls):
            break
    return fit, chords


def _turn_variances(drives: Drives, fit: Fit, chords: Chords) -> Values:
    """Of each keyframe's turn. Along a straight wall, little is left of it."""
    variances = drives.variances(fit.slips)[2]
    variances[chords.keyframes[1:][np.diff(chords.walls) == 0]] /= 4
    return np.asarray(variances)


def _first_places(
    drives: Drives, steps: Points, near: sparse.csr_matrix, variances: Values, pins: Values, pinned_at: Points
) -> tuple[Points, Indices]:
    """Keep the steps between keyframes, but gather these around one point for each loud beacon.

    `pins` are the weights with which keyframes are held where they are `pinned_at`. Also gives the pieces.
    """
    later, each = np.flatnonzero(drives.joined), sparse.identity(drives.count, format="csr")
    stiffness = np.clip(_USUAL_VARIANCE / variances[later], 1, _STIFFEST)
    differences, pulls = sparse.diags(stiffness) @ (each[later] - each[later - 1]), near * _ANCHOR_WEIGHT
    own = differences.T @ differences + sparse.diags(pulls @ np.ones(near.shape[1]) + pins + 1e-10)
    anchors = sparse.diags(pulls.T @ np.ones(drives.count) + 1e-10)
    system = sparse.bmat([[own, -pulls], [-pulls.T, anchors]], "csc")
    forces = np.r_[differences.T @ (stiffness * steps[later]) + pins * pinned_at, np.zeros(near.shape[1])]
    solve = splu(system, "MMD_AT_PLUS_A").solve
    places = np.asarray(solve(forces.real) + 1j * solve(forces.imag))[: drives.count]
    pieces = csgraph.connected_components(abs(system), directed=False)[1][: drives.count]
    return places, pieces


def apart(poses: Poses, pieces: Indices) -> Poses:
    """Put the unconnected pieces side by side. Nothing ties them together, so they drift when adjusted."""
    places, edge = poses.places.copy(), 0.0
    for piece in np.unique(pieces):
        members = pieces == piece
        places[members] += edge - places[members].real.min() - 1j * places[members].imag.min()
        edge = places[members].real.max() + _GAP
    width, height = np.ptp(places.real), np.ptp(places.imag)
    if not (width * height <= LARGEST_AREA and max(width, height) <= LONGEST_SIDE):
        raise InputError(
            f"the driving spans {width:,.0f} by {height:,.0f} m; "
            f"the limits are {LONGEST_SIDE:,} m and {LARGEST_AREA:,} m2"
        )
    return poses._replace(places=places)
