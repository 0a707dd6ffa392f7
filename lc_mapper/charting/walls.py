"""What contacts say about where keyframes lie, as equations for the adjustment.

Contacts in a row that lie nearly on a line were made on a straight wall, so the heading cannot have drifted
between them. Most walls meet at right angles, and two drives along one wall touched the same line. Each of
these counts only as far as it already nearly holds, so a slanted or curved wall keeps its shape.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from lc_mapper.charting.adjustment import Evidence, Fit, sparse_rows
from lc_mapper.charting.drives import Drives
from lc_navigation.places.atlas import Indices, Points, Values

_CHORDS = 0.15, 1.0  # metres between two contacts that may be on one wall, and still show its direction
_DETOUR = 1.5  # most metres driven for each metre of such a chord; more went round something
_FEWEST_CHORDS = 3  # in a row that make a wall; fewer may line up by chance
_ROUGHNESS = 0.015  # metres by which a contact misses its wall's line: skirting, and the bumper's travel
_BEND = 0.16  # radians between two chords of one wall, beyond what their errors explain
_OUTLIER = 2.5  # standard deviations from which an equation counts ever less
_SQUARENESS = 0.02  # radians by which a wall that is meant to be square is off
_SQUARE_SHARE = 0.7  # of walls that are taken to be square before their directions are seen
_LEAST_ORDER = 0.3  # length of the walls' mean fourfold direction below which a building is not square at all
_SAME_DIRECTION = 0.2  # radians within which two drives may have been along one wall
_SAME_WALL = 0.03  # metres by which two drives' contacts on one wall differ
_BESIDE = 0.5  # metres along a wall within which contacts of two drives are compared


class Chords(NamedTuple):
    """Pairs of contacts in a row that lie on straight walls."""

    firsts: Indices  # steps
    seconds: Indices
    keyframes: Indices  # that hold the middle of each
    walls: Indices  # the number of the run that each belongs to
    sides: Values  # 1 if the wall was on the robot's left, and -1 if on its right


def find_chords(drives: Drives, calibrations: Values, slips: Values) -> Chords:
    """Find the runs of contacts that dead reckoning puts nearly on a line."""
    steps, driven = drives.reckon(calibrations)[1], np.cumsum(abs(drives.advances))
    contacts = np.flatnonzero(drives.bumped & ~drives.held & ~drives.at_cliff)
    contacts = contacts[np.diff(driven[contacts], prepend=-1) > _CHORDS[0]]  # pushing on is one contact
    firsts, seconds = contacts[:-1], contacts[1:]
    chords, tracks = steps.places[seconds] - steps.places[firsts], drives.tracks[drives.owners]
    keyframes = drives.owners[(firsts + seconds + 1) // 2]
    sides = np.sign(np.angle(np.exp(1j * steps.headings[seconds]) * chords.conj()))
    usable = (abs(chords) > _CHORDS[0]) & (abs(chords) < _CHORDS[1]) & (tracks[firsts] == tracks[seconds])
    usable &= driven[seconds] - driven[firsts] < _DETOUR * abs(chords) + _CHORDS[0]
    errors = np.sqrt(_variances(drives, slips, keyframes, chords))
    straight = abs(np.angle(chords[1:] * chords[:-1].conj())) < _BEND + np.hypot(errors[1:], errors[:-1]) * 2
    goes_on = straight & usable[1:] & usable[:-1]
    runs = np.cumsum(np.r_[True, ~goes_on][: len(chords)])
    kept = np.bincount(runs)[runs] >= _FEWEST_CHORDS
    walls = np.unique(runs[kept], return_inverse=True)[1]
    sides = np.sign(np.bincount(walls, sides[kept]) + 0.5)[walls]
    return Chords(firsts[kept], seconds[kept], keyframes[kept], walls, sides)


def turning_levers(drives: Drives, chords: Chords) -> Values:
    """Return `drives.turning`, evened out along each wall, where the two kinds of turn cancel.

    A wall's roughness shows as turning, and a smaller turn scale would seem to explain it away.
    """
    levers = drives.turning.copy()
    for keyframes in np.split(chords.keyframes, np.flatnonzero(np.diff(chords.walls)) + 1):
        if len(keyframes) and keyframes[-1] > keyframes[0]:
            along = levers[keyframes[0] + 1 : keyframes[-1] + 1]
            on_the_spot = along[:, 0].mean()
            along[:, :2] = on_the_spot, -on_the_spot
    return levers


def direction_evidence(drives: Drives, fit: Fit, chords: Chords, leeway: float, squaring: float) -> Evidence:
    """Return equations that straighten each wall, and square it if it is within about `squaring` radians.

    `leeway` widens the errors that still count. The unknowns are each wall's turn and the building's.
    """
    steps = drives.reckon(fit.calibrations)
    turned = np.exp(1j * (fit.poses.headings - steps[0].headings)[chords.keyframes])
    lines = (steps[1].places[chords.seconds] - steps[1].places[chords.firsts]) * turned
    variances, count = _variances(drives, fit.slips, chords.keyframes, lines), chords.walls.max() + 1
    angles = np.angle(lines)
    firsts = np.searchsorted(chords.walls, np.arange(count))
    angles = np.unwrap(angles)  # a drift may have bent one wall through more than half a circle
    directions = np.bincount(chords.walls, angles / variances) / np.bincount(chords.walls, 1 / variances)
    missing = directions[chords.walls] - angles
    weights = (variances + missing**2 / (leeway * _OUTLIER) ** 2) ** -0.5
    rows = np.arange(len(missing))
    poses = sparse_rows([(rows, 3 * chords.keyframes + 2, weights)], len(rows) + count, 3 * drives.count)

    lengths, each = np.add.reduceat(abs(lines), firsts), np.arange(count)
    askew, trust = _squareness(directions, lengths, squaring)
    entries = [(rows, chords.walls, -weights), (len(rows) + each, each, trust)]
    entries.append((len(rows) + each, np.full(count, count), -trust))
    shared = sparse_rows(entries, len(rows) + count, count + 1)
    return Evidence(poses, shared, np.r_[missing * weights, -askew * trust])


def line_evidence(drives: Drives, fit: Fit, chords: Chords, reach: float) -> Evidence:
    """Return equations that draw together drives along one wall, if they are within about `reach` metres.

    Each unknown is the sideways shift of one short piece of wall.
    """
    places = drives.step_poses(fit.poses, fit.calibrations).places
    lines = places[chords.seconds] - places[chords.firsts]
    along = np.bincount(chords.walls, lines.real) + 1j * np.bincount(chords.walls, lines.imag)
    normals = (1j * along / (abs(along) + 1e-9))[chords.walls] * chords.sides  # into the wall
    points = (places[chords.seconds] + places[chords.firsts]) / 2
    pieces = _pieces(points, normals, chords.walls, reach)
    counts = np.bincount(pieces)
    centres, facing = (
        (np.bincount(pieces, one.real) + 1j * np.bincount(pieces, one.imag)) / counts
        for one in (points, normals)
    )
    facing = (facing / (abs(facing) + 1e-9))[pieces]
    missing = ((centres[pieces] - points) * facing.conj()).real
    # All of one run's chords are trusted alike, since a run that only passes near a wall is not on it.
    squares = (np.bincount(chords.walls, missing**2) / np.bincount(chords.walls))[chords.walls]
    weights = (
        (counts[pieces] > 1) / (_SAME_WALL + reach / 6) / (1 + (squares + missing**2) / (reach / 2) ** 2)
    )
    rows, columns = np.arange(len(points)), 3 * chords.keyframes
    entries = [(rows, columns, facing.real * weights), (rows, columns + 1, facing.imag * weights)]
    shared = sparse_rows([(rows, pieces, -weights)], len(rows), len(counts))
    return Evidence(sparse_rows(entries, len(rows), 3 * drives.count), shared, missing * weights)


def _variances(drives: Drives, slips: Values, keyframes: Indices, chords: Points) -> Values:
    """Of each chord's direction, against the heading of its keyframe."""
    turning = drives.variances(slips)[2, keyframes]
    return np.asarray(2 * _ROUGHNESS**2 / (abs(chords) ** 2 + 1e-9) + turning / 3)


def _squareness(directions: Values, lengths: Values, squaring: float) -> tuple[Values, Values]:
    """Each wall's angle from the building's nearest axis, and the weight with which it is drawn there."""
    mean = lengths @ np.exp(4j * directions) / lengths.sum()
    askew = np.angle(np.exp(4j * directions) * np.conj(mean)) / 4
    if not squaring or abs(mean) < _LEAST_ORDER:
        return askew, np.zeros(len(askew))
    square = _SQUARE_SHARE * np.exp(-((askew / squaring) ** 2) / 2) / (squaring * math.sqrt(math.tau))
    chances = square / (square + (1 - _SQUARE_SHARE) / (math.pi / 2))
    return askew, chances / (_SQUARENESS + squaring / 3)


def _pieces(points: Points, normals: Points, walls: Indices, reach: float) -> Indices:
    """Group chords: each that has no group yet takes the nearest chord of every other run beside it."""
    tree = cKDTree(np.column_stack([points.real, points.imag]))
    pieces = np.full(len(points), -1)
    for seed, around in enumerate(tree.query_ball_point(tree.data, math.hypot(reach, _BESIDE))):
        if pieces[seed] < 0:
            near = np.array(around)
            offsets = (points[near] - points[seed]) * normals[seed].conjugate()
            alike = abs(normals[near] - normals[seed]) < _SAME_DIRECTION
            near = near[
                alike & (pieces[near] < 0) & (abs(offsets.real) < reach) & (abs(offsets.imag) < _BESIDE)
            ]
            near = near[np.argsort(abs(points[near] - points[seed]))]
            pieces[near[np.unique(walls[near], return_index=True)[1]]] = pieces[seed] = seed
    return np.asarray(np.unique(pieces, return_inverse=True)[1])
