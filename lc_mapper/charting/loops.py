"""Keyframes that sound alike although much driving lies between them, and so close a loop."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lc_mapper.charting.adjustment import Evidence, sparse_rows
from lc_mapper.charting.drives import Drives
from lc_navigation.places.atlas import Indices, Points, Values

_SMOOTHED = 3  # keyframes that are pooled into one fingerprint, which averages fading out
LOOP_LENGTH = 25.0  # metres of driving from which two keyframes may close a loop
_LEAST_LIKENESS = 0.3  # of such keyframes; their levels differ three times as much as a metre along a drive
_MOST_COMPARED = 2000  # keyframes, evenly spread, among which loops are sought; the work is quadratic
SAME_PLACE = 2.0  # metres by which keyframes that sound alike may well lie apart
_ALIKE_IN_A_ROW = 4.0  # loops of neighbouring keyframes that err alike, and so count as one


class Loops(NamedTuple):
    """Pairs of keyframes."""

    earlier: Indices
    later: Indices


def likeness(drives: Drives, keyframes: Indices) -> Values:
    """By pair of these keyframes: 1 for equal levels, falling toward 0 with their mean squared difference."""
    readings = drives.matrix([one.levels for one in drives.heard])
    floor = float(np.percentile(readings.data, 3))  # stands for what is not heard
    readings.data = np.maximum(readings.data - floor, 1e-3)
    offsets = np.arange(_SMOOTHED) - _SMOOTHED // 2

    def pooled(middles: Indices) -> Values:
        rows = (readings[np.clip(middles + offset, 0, drives.count - 1)] for offset in offsets)
        return np.asarray(
            sum(rows, sparse.csr_matrix((len(middles), readings.shape[1]))).toarray() / _SMOOTHED
        )

    levels, onward = pooled(keyframes), pooled(keyframes + _SMOOTHED)
    squares, heard = (levels**2).sum(axis=1), (levels > 0).astype(float)
    counts = heard.sum(axis=1)
    either = np.maximum(counts[:, None] + counts - heard @ heard.T, 1)
    differences = (squares[:, None] + squares - 2 * levels @ levels.T) / either
    along = ((levels - onward) ** 2).sum(axis=1) / np.maximum(((levels + onward) > 0).sum(axis=1), 1)
    return np.asarray(1 / (1 + (differences / (2 * max(float(np.median(along)), 1.0))) ** 2))


def find_loops(drives: Drives) -> Loops:
    """Pair each keyframe with the earlier one that sounds most like it, if that is alike enough."""
    keyframes = np.arange(0, drives.count, -(-drives.count // _MOST_COMPARED))
    metres = np.cumsum(np.where(drives.joined, drives.distances, LOOP_LENGTH))[keyframes]
    alike = likeness(drives, keyframes) * (metres[:, None] - metres >= LOOP_LENGTH)
    found = alike.max(axis=1) > _LEAST_LIKENESS
    return Loops(keyframes[alike.argmax(axis=1)[found]], keyframes[found])


def agreement(drives: Drives, places: Points) -> float:
    """Return the correlation, over pairs of keyframes, of sounding alike with lying near each other."""
    keyframes = np.arange(0, drives.count, -(-drives.count * 4 // _MOST_COMPARED))
    near = 1 / (1 + abs((places[keyframes, None] - places[keyframes]) / SAME_PLACE) ** 2)
    alike, near = (one - one.mean() for one in (likeness(drives, keyframes).ravel(), near.ravel()))
    return float(alike @ near / (np.linalg.norm(alike) * np.linalg.norm(near) + 1e-12))


def loop_evidence(loops: Loops, places: Points, reach: float) -> Evidence:
    """Return equations that draw each pair together until it is in the same place.

    A pair that is more than about `reach` metres apart counts ever less. The unknowns are the pairs' shifts.
    """
    gaps, count = places[loops.later] - places[loops.earlier], len(loops.later)
    excess = gaps * np.maximum(1 - SAME_PLACE / 2 / (abs(gaps) + 1e-9), 0)
    weights = np.tile(1 / SAME_PLACE / np.sqrt(_ALIKE_IN_A_ROW * (1 + abs(excess / reach) ** 2)), 4)
    rows, ends = np.arange(4 * count), 3 * np.r_[loops.later, loops.earlier]
    poses = sparse_rows([(rows, np.r_[ends, ends + 1], weights)], 4 * count, 3 * len(places))
    pairs = np.tile(np.arange(count), 2)
    shared = sparse_rows([(rows, np.r_[pairs, pairs + count], -weights)], 4 * count, 2 * count)
    halves = np.r_[-excess, excess] / 2
    return Evidence(poses, shared, np.r_[halves.real, halves.imag] * weights)
