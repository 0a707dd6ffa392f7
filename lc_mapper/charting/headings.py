"""Which way every keyframe faces, found with no first guess.

Over a few metres, commands give the shape of a path. Along it each beacon grows louder in some
direction, and is louder on some side. Two such windows near the same beacon must agree on those
directions, which tells how one is turned against the other. One eigenvector then satisfies all
these relations as well as can be (angular synchronisation; Singer, 2011). Since commands tell left
from right, no part of the result can be mirrored or folded.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from lc_mapper.charting.drives import Drives, Poses
from lc_navigation.places.atlas import Indices, Points, Values

PINNED = 1e6  # weight that holds a known pose in place; far above that of any evidence
# Keyframes taken as one rigid piece: about 5 m, over which uncalibrated wheels err by some 10 degrees.
_WINDOW = 16
# Windows of one drive that are this near in order are not related by radio. Levels along a path show only
# its own direction, so they would pull its corners straight.
_OWN_NEIGHBOURS = 2
# Weight in 1/rad² of all of a window's radio relations together; below the commands', which are surer nearby.
_LINK_WEIGHT = 6.0
# Metres; a left-right difference of 1 dB counts as a rise of 1 dB over this distance, so that both can be
# added.
_SIDE_WEIGHT = 1.0
# Share of a keyframe's nearness from which a beacon is one of its anchors (the beacons that it was made
# near); keeps the matrices sparse.
_LEAST_SHARE = 0.1
# dB by which a beacon is weaker when its share of the nearness falls to 1/e; small, so that only the loudest
# count.
_SOFTNESS = 3.0
_WEAKEST_LINK = 0.02  # correlation below which two windows count as unrelated, which keeps the matrix sparse
# Visits to one anchor that are related to each other, since the work grows with their square.
_MOST_VISITS = 150
# Rounds of inverse iteration before the turns are made unit numbers, in which one direction spreads over each
# piece.
_GROWING_ROUNDS = 10
_ROUNDS = 200  # most rounds of inverse iteration, which bounds the time if it does not settle
_SETTLED = 1e-4  # radians of change in a round at which iteration stops; far finer than a first guess needs


def nearness(drives: Drives) -> sparse.csr_matrix:
    """By keyframe and beacon: shares, adding up to at most 1, that favour the loudest beacons."""
    shares = drives.matrix([np.exp((one.levels + 60) / _SOFTNESS) for one in drives.heard])
    shares = sparse.diags(1 / (shares @ np.ones(shares.shape[1]) + 1e-300)) @ shares
    shares.data[shares.data < _LEAST_SHARE] = 0
    shares.eliminate_zeros()
    return shares.tocsr()


def first_headings(
    drives: Drives, near: sparse.csr_matrix, reckoned: Poses, variances: Values, known: NDArray[np.bool_]
) -> Values:
    """Each keyframe's heading, from poses that are right over a short way, and their turns' variances.

    The `known` ones keep theirs.
    """
    numbers, starts = np.arange(drives.count), np.flatnonzero(~drives.joined)
    tracks = drives.tracks
    opens = drives.window_starts(_WINDOW)
    windows, continues = np.cumsum(opens) - 1, drives.joined[opens][1:]
    middles = np.bincount(windows, numbers) / np.bincount(windows)
    links = _links(_directions(drives, reckoned, near, windows), tracks[opens])
    variances = np.diff(np.cumsum(variances)[middles.astype(int)])
    chain = sparse.diags(continues / variances, 1, links.shape)
    relations = (links + chain + chain.T).tocsr()
    relations.eliminate_zeros()
    turns = _beside_known(relations, known[opens]) if known.any() else _synchronised(relations)
    # Between the middles of a track's windows, the correction changes evenly.
    first, last = windows[starts], windows[np.r_[starts[1:], drives.count] - 1]
    along = np.clip(numbers, middles[first][tracks], middles[last][tracks])
    corrections = np.interp(along, middles, np.unwrap(np.angle(turns)))
    return np.asarray(
        reckoned.headings + np.where(known, np.round(corrections / math.tau) * math.tau, corrections)
    )


def _directions(
    drives: Drives, reckoned: Poses, near: sparse.csr_matrix, windows: Indices
) -> sparse.csr_matrix:
    """By window, and by pair of an anchor and a beacon: toward where that beacon is louder there."""
    anchored, beacons = near.tocoo(), near.shape[1]
    keys, visits = np.unique(windows[anchored.row] * beacons + anchored.col, return_inverse=True)
    weights = sparse.csr_matrix((anchored.data, (visits, anchored.row)), (len(keys), drives.count))
    present = drives.matrix([np.ones(len(one.levels)) for one in drives.heard])
    levels = drives.matrix([one.levels for one in drives.heard])
    sides = drives.matrix([one.differences for one in drives.heard])
    placed = weights @ sparse.diags(reckoned.places)
    inverse = weights @ present
    inverse.data = 1 / inverse.data
    rises = placed @ levels - (placed @ present).multiply(weights @ levels).multiply(inverse)
    gradients = weights @ sparse.diags(1j * np.exp(1j * reckoned.headings)) @ sides
    found = (rises + _SIDE_WEIGHT * gradients).tocoo()
    window, anchor = np.divmod(keys, beacons)
    halves = []
    for groups in _groups(anchor):
        columns = np.unique(groups[found.row] * beacons + found.col, return_inverse=True)[1]
        shape = windows[-1] + 1, columns.max(initial=0) + 1
        halves.append(sparse.csr_matrix((found.data, (window[found.row], columns)), shape))
    return sparse.hstack(halves, "csr")


def _groups(anchors: Indices) -> list[Indices]:
    """Two staggered ways to group the visits of each anchor. Relating all of many would be quadratic."""
    order, counts = np.argsort(anchors, kind="stable"), np.bincount(anchors)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - (np.cumsum(counts) - counts)[anchors[order]]
    if counts.max(initial=0) <= _MOST_VISITS:
        return [anchors]
    staggered = ranks + (counts[anchors] > _MOST_VISITS) * (_MOST_VISITS // 2)
    return [one // _MOST_VISITS * len(counts) + anchors for one in (ranks, staggered)]


def _links(directions: sparse.csr_matrix, tracks: Indices) -> sparse.csr_matrix:
    """Entry (a, b) points in the direction by which window a must be turned more than window b."""
    lengths = np.sqrt(abs(directions).power(2) @ np.ones(directions.shape[1]))
    unit = sparse.diags(1 / (lengths + 0.3 * lengths.mean() + 1e-9)) @ directions
    links = (unit.conj() @ unit.T).tocoo()
    in_a_row = (abs(links.row - links.col) <= _OWN_NEIGHBOURS) & (tracks[links.row] == tracks[links.col])
    links.data[(abs(links.data) < _WEAKEST_LINK) | in_a_row] = 0
    links.data *= abs(links.data)
    links = links.tocsr()
    scale = sparse.diags((abs(links) @ np.ones(links.shape[0]) + 0.1) ** -0.5)
    return _LINK_WEIGHT * scale @ links @ scale


def _beside_known(relations: sparse.csr_matrix, known: NDArray[np.bool_]) -> Points:
    """The turns that suit the relations best, if the known windows are not turned."""
    degrees = abs(relations) @ np.ones(len(known)) + PINNED * known
    solve = splu((sparse.diags(degrees + 1e-3) - relations).tocsc(), "MMD_AT_PLUS_A").solve
    return np.asarray(solve(PINNED * known.astype(complex)))


def _synchronised(relations: sparse.csr_matrix) -> Points:
    """Inverse iteration for each piece's lowest eigenvector, and then the nearest unit numbers."""
    count, pieces = csgraph.connected_components(abs(relations), directed=False)
    degrees = abs(relations) @ np.ones(len(pieces))
    solve = splu((sparse.diags(degrees + 1e-3) - relations).tocsc(), "MMD_AT_PLUS_A").solve
    # Starting from one window of each piece, no two regions can settle on opposed directions.
    turns = np.zeros(len(pieces), complex)
    by_degree = np.argsort(degrees, kind="stable")
    seeds = np.zeros(count, int)
    seeds[pieces[by_degree]] = by_degree
    turns[seeds] = 1
    for round_ in range(_ROUNDS):
        before, turns = turns, solve(turns)
        sizes = abs(turns) + 1e-300
        largest = np.zeros(count)
        np.maximum.at(largest, pieces, sizes)
        turns /= largest[pieces] if round_ < _GROWING_ROUNDS else sizes
        if round_ > _GROWING_ROUNDS and abs(turns - before).max() < _SETTLED:
            break
    return turns
