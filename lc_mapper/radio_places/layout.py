"""Where each keyframe was made, from nothing but the keyframes."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from lc_mapper.radio_places.adjustment import adjusted
from lc_mapper.radio_places.drives import Drives, Points, Poses, Values
from lc_mapper.radio_places.headings import first_headings, nearness
from lc_mapper.radio_places.radio_evidence import field_evidence

FINEST = (1.6, 0.7, 0.4)  # metres; the scales of the fields in the end
_ANCHOR_WEIGHT = 4e-4  # beside a step's; any more would shrink each room toward its beacons
_GAP = 6.0  # metres between pieces that have nothing in common


class _Stage(NamedTuple):
    steps: int
    scales: tuple[float, ...]  # metres, of the fields
    spacing: float  # metres at which the map bends
    trust: float  # in the radio
    slip: float  # of the wheels, beside what is usual


# Coarse fields draw passes together from metres apart, and fine ones then sharpen the result.
_STAGES = (
    _Stage(4, (2.0, 1.2), 3.0, 0.5, 3.0),
    _Stage(4, (2.0, 0.8), 2.0, 0.7, 1.5),
    _Stage(6, FINEST, 1.5, 1.0, 1.0),
)


class Layout(NamedTuple):
    keyframes: Poses
    strides: Poses
    misfits: Values  # of each keyframe's readings; about 1 is usual


def lay_out(drives: Drives) -> Layout:
    """Always from scratch, so that no early mistake is kept and the order of merging cannot matter."""
    near = nearness(drives)
    headings, calibrations = first_headings(drives, near)
    reckoned, _ = drives.reckon(calibrations)
    steps = np.diff(reckoned.places, prepend=0) * np.exp(1j * (headings - reckoned.headings))
    poses = Poses(_first_places(drives, steps, near), headings)
    for stage in _STAGES:
        for _ in range(stage.steps):
            evidence, misfits = field_evidence(drives, poses, stage.scales, stage.spacing, stage.trust)
            poses, calibrations = adjusted(drives, poses, calibrations, evidence, stage.slip)
    return Layout(poses, drives.stride_poses(poses, calibrations), misfits)


def _first_places(drives: Drives, steps: Points, near: sparse.csr_matrix) -> Points:
    """Keep the steps between keyframes, but gather these around one point for each loud beacon."""
    later, each = np.flatnonzero(drives.joined), sparse.identity(drives.count, format="csr")
    differences, pulls = each[later] - each[later - 1], near * _ANCHOR_WEIGHT
    own = differences.T @ differences + sparse.diags(pulls @ np.ones(near.shape[1]) + 1e-10)
    anchors = sparse.diags(pulls.T @ np.ones(drives.count) + 1e-10)
    system = sparse.bmat([[own, -pulls], [-pulls.T, anchors]], "csc")
    forces = np.r_[differences.T @ steps[later], np.zeros(near.shape[1])]
    solve = splu(system, "MMD_AT_PLUS_A").solve
    places = np.asarray(solve(forces.real) + 1j * solve(forces.imag))[: drives.count]
    pieces = csgraph.connected_components(abs(system), directed=False)[1][: drives.count]
    edge = 0.0
    for piece in np.unique(pieces):
        members = pieces == piece
        places[members] += edge - places[members].real.min()
        edge = places[members].real.max() + _GAP
    return places
