"""Where each keyframe was made, from nothing but the keyframes."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from lc_core.errors import InputError
from lc_mapper.charting.adjustment import Fit, adjusted
from lc_mapper.charting.drives import NOMINAL, Drives, Poses
from lc_mapper.charting.headings import first_headings, nearness
from lc_mapper.charting.loops import Loops, agreement, find_loops, loop_evidence
from lc_mapper.charting.radio_evidence import field_evidence
from lc_mapper.charting.receivers import even_out_receivers, even_out_roughly
from lc_mapper.charting.sources import Sources
from lc_mapper.charting.walls import Chords, direction_evidence, find_chords, line_evidence, turning_levers
from lc_mapper.charting.wheel_search import search_wheels
from lc_navigation.places.atlas import Indices, Points, Values

# Metres; the smoothing scales of the final fields, from a room's size down to one cell.
FINEST = (1.6, 0.7, 0.4)
# Weight of a keyframe's pull toward its loud beacons, against 1 for a step; more would shrink each room
# toward its beacons.
_ANCHOR_WEIGHT = 4e-4
# Rad² of a keyframe's turn for which a step has that weight of 1, and the most by which a surer one is
# stiffer.
_USUAL_VARIANCE, _STIFFEST = 5e-3, 40.0
# Keyframes; fewer hold each other so loosely that they get up to three times the steps, and more weight on
# the fields.
_SPARSE_KEYFRAMES = 1500
# Factor on the fields' evidence; below 1, since their errors last longer than the equations allow for.
_FIELD_WEIGHT = 0.5
LARGEST_AREA = 50_000  # square metres of the box around all driving; about the most that fits an atlas
# Most metres along the box around all driving, which bounds the grids of a long, thin floor.
LONGEST_SIDE = 600
_GAP = 6.0  # metres between drives that have no beacon in common, so that their fields do not mix


class _Stage(NamedTuple):
    steps: int
    scales: tuple[float, ...]  # metres, of the fields
    spacing: float  # metres at which the map bends
    misplaced: float  # metres by which the law of distance may misplace a room
    squaring: float  # radians within which walls are made square
    reach: float  # metres within which drives along one wall are drawn together


# The stages of the adjustment. Coarse fields draw passes together from metres apart, and fine ones and the
# walls then sharpen the result.
_STAGES = (
    _Stage(4, (2.0, 1.2), 2.5, 0.8, 0.3, 0.0),
    _Stage(4, (2.0, 0.8), 1.8, 0.8, 0.2, 0.0),
    _Stage(3, (2.0, 0.8), 1.2, 1.5, 0.12, 0.7),
    _Stage(3, FINEST, 1.2, 1.5, 0.08, 0.45),
    _Stage(3, FINEST, 1.0, 1.5, 0.06, 0.3),
)
_LOOP_REACH = 3.0  # metres beyond which keyframes that sound alike count ever less as one place
# Factors on the usual error of the turns under which a first guess is made. Unmeasured motion may be far
# worse than usual, so all are tried for it while there is little driving, and the one that suits the radio is
# kept.
_LOOSENESSES = 2.0, 3.2, 5.0
_DOUBTED_LAW = 40.0  # factor on how far the law of distance may misplace a room, if motion is measured
_LEEWAYS = 20.0, 4.0, 2.0, 1.0  # factors on the errors that count while walls are first straightened


class Layout(NamedTuple):
    """The estimated pose of every keyframe and step, and how well they fit."""

    keyframes: Poses
    steps: Poses
    misfits: Values  # of each keyframe's readings; about 1 is usual
    slips: Values  # by base: how much its translation and its rotation erred, where 1 is usual
    calibrations: Values  # the wheel errors of each of `drives.bases`, as in `NOMINAL`
    receivers: Values  # by robot: dB by which it hears louder than the others, and its left than its right

    @property
    def slip(self) -> float:
        """How much the wheels erred on the whole, where 1 is usual."""
        return float(self.slips.max(axis=1).mean())

    @property
    def strides(self) -> Poses:
        """The released name of `steps`."""
        return self.steps


def lay_out(drives: Drives) -> Layout:
    """Estimate all poses from scratch, so that no early mistake lasts and merging order cannot matter."""
    receivers = even_out_roughly(drives)
    near, loops = nearness(drives), find_loops(drives)
    reckoned, chords = _straightened(drives, loops)
    unmeasured = drives.count <= _SPARSE_KEYFRAMES and not all(base.source for base in drives.bases)
    tries = [
        _Adjustment(drives, reckoned, chords, loops, near, one) for one in _LOOSENESSES[: 1 + 2 * unmeasured]
    ]
    for each in tries:
        each.run(_STAGES[0])
    best = max(tries, key=lambda one: agreement(drives, one.fit.poses.places)) if unmeasured else tries[0]
    for stage in _STAGES[1:]:
        receivers += even_out_receivers(drives, best.fit.poses)
        best.run(stage)
    poses, (_, calibrations, slips) = _apart(best.fit.poses, best.pieces), best.fit
    return Layout(poses, drives.step_poses(poses, calibrations), best.misfits, slips, calibrations, receivers)


class _Adjustment:
    """One first guess at the layout, which is then improved step by step."""

    def __init__(
        self,
        drives: Drives,
        fit: Fit,
        chords: Chords,
        loops: Loops,
        near: sparse.csr_matrix,
        looseness: float,
    ) -> None:
        self._drives, self._chords, self._loops = drives, chords, loops
        variances = looseness**2 * _turn_variances(drives, fit, chords)
        headings = first_headings(drives, near, fit.poses, variances)
        steps = np.diff(fit.poses.places, prepend=0) * np.exp(1j * (headings - fit.poses.headings))
        places, self.pieces = _first_places(drives, steps, near, variances)
        self.fit = fit._replace(poses=_apart(Poses(places, headings), self.pieces))
        self.misfits = np.ones(drives.count)
        self._sources, self._levers = Sources(drives, self.fit.poses), turning_levers(drives, chords)
        # The law of distance is crude, so it gets less say where sensors or walls give the shape.
        measured = np.array([bool(base.source) for base in drives.bases])[drives.base_of]
        self._law_doubt = _DOUBTED_LAW if measured.mean() > 0.5 else 1.0

    def run(self, stage: _Stage) -> None:
        drives, chords = self._drives, self._chords
        looseness = min(max(_SPARSE_KEYFRAMES / drives.count, 1), 1.5) if self._law_doubt == 1 else 1
        trust = min(_FIELD_WEIGHT * looseness, 1)
        for number in range(round(stage.steps * looseness)):
            fit = self.fit
            fields, self.misfits = field_evidence(drives, fit.poses, stage.scales, stage.spacing, trust)
            evidence = [self._sources.evidence(fit.poses, stage.misplaced * self._law_doubt), fields]
            evidence.append(loop_evidence(self._loops, fit.poses.places, _LOOP_REACH))
            if len(chords.walls):
                evidence.append(direction_evidence(drives, fit, chords, 1.0, stage.squaring))
                evidence += [line_evidence(drives, fit, chords, stage.reach)] if stage.reach else []
            self.fit, step = adjusted(drives, fit, evidence, number % 3 == 2, self._levers)
            self._sources.move(step)


def _straightened(drives: Drives, loops: Loops) -> tuple[Fit, Chords]:
    """Each drive by itself: dead reckoning with a first calibration, and with its walls made straight."""
    slips = np.ones((len(drives.bases), 2))
    chords = find_chords(drives, np.tile(NOMINAL, (len(slips), 1)), 2 * slips)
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
    drives: Drives, steps: Points, near: sparse.csr_matrix, variances: Values
) -> tuple[Points, Indices]:
    """Keep the steps between keyframes, but gather these around one point for each loud beacon.

    Also gives each keyframe's piece: drives with no loud beacon in common lie in separate ones.
    """
    later, each = np.flatnonzero(drives.joined), sparse.identity(drives.count, format="csr")
    stiffness = np.clip(_USUAL_VARIANCE / variances[later], 1, _STIFFEST)
    differences, pulls = sparse.diags(stiffness) @ (each[later] - each[later - 1]), near * _ANCHOR_WEIGHT
    own = differences.T @ differences + sparse.diags(pulls @ np.ones(near.shape[1]) + 1e-10)
    anchors = sparse.diags(pulls.T @ np.ones(drives.count) + 1e-10)
    system = sparse.bmat([[own, -pulls], [-pulls.T, anchors]], "csc")
    forces = np.r_[differences.T @ (stiffness * steps[later]), np.zeros(near.shape[1])]
    solve = splu(system, "MMD_AT_PLUS_A").solve
    places = np.asarray(solve(forces.real) + 1j * solve(forces.imag))[: drives.count]
    pieces = csgraph.connected_components(abs(system), directed=False)[1][: drives.count]
    return places, pieces


def _apart(poses: Poses, pieces: Indices) -> Poses:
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
