"""A first guess at each robot's wheel errors, by a search, since they may be far too large to linearise.

Keyframes that sound alike were mostly made near each other. The right turn scale and drift are those under
which dead reckoning brings just those keyframes together. That is also what closes a loop driven once.
"""

import numpy as np

from lc_mapper.charting.drives import Drives
from lc_mapper.charting.loops import SAME_PLACE, Loops, likeness
from lc_navigation.places.atlas import Indices, Points, Values

_ENOUGH_CHORDS = 15  # along straight walls, which show a drift to within a few hundredths of a rad/m
_MOST_KEYFRAMES = 1500  # newest of one robot that are compared, which bounds the time taken
_NEAREST_GAP = 2.0  # metres of driving within which keyframes sound alike whatever the wheels did
# Metres of driving over which all keyframes are compared in each round. Over a short way even a wild drift
# leaves a shape, and the longer one then pins the values down more finely.
_HORIZONS = 8.0, 24.0
_MOST_PAIRS = 4000  # that are compared in one round
_GAP_BINS = 12  # spans of a round's gaps, in each of which the usual likeness is taken out
_NEAR = 1.0  # metres within which keyframes count as near; about what levels can tell apart
_GRID_STEP = 0.5  # radians by which neighbouring trials differ at a round's horizon
_TURN_TRIALS = 9  # values of the turn scale in one round
_INDEPENDENT_LENGTH = 1.0  # metres of driving that give one independent comparison
_WIDEST = 3.5  # deviations from the usual values within which the search stays
# Values of the drift for closing loops; a thousandth of a rad/m moves a long one by metres.
_LOOP_TRIALS = 601
_MOST_LOOPS = 200  # that are tried
_LOOP_SLACK = 0.015  # metres by which dead reckoning may miss, for each metre of a loop
_LOOP_WORTH = 0.7  # log-likelihood of closing one loop; low, since neighbouring keyframes close the same one


class _Drive:
    """Some keyframes of one robot, which can be reckoned under many changes of its turn scale and drift."""

    def __init__(self, drives: Drives, own: Indices) -> None:
        self.tracks = np.cumsum(~drives.joined[own] | (np.diff(own, prepend=-2) != 1))
        self.metres = np.cumsum(drives.distances[own])
        nominal, _ = drives.reckon(drives.nominal_calibrations())
        self._steps = np.diff(nominal.places, prepend=0)[own].astype(np.complex64)
        turning = np.array([drives.turning[own, :2].sum(axis=1), drives.turning[own, 2]])
        self._causes = (turning.cumsum(axis=1) - turning / 2).astype(np.float32)

    def gaps(self, options: Values, earlier: Indices, later: Indices) -> Values:
        """By option and pair of keyframes: the metres between them."""
        angles = options.astype(np.float32) @ self._causes
        places: Points = np.cumsum(self._steps * (np.cos(angles) + 1j * np.sin(angles)), axis=1)
        return np.asarray(abs(places[:, later] - places[:, earlier]))


def search_wheels(drives: Drives, walled: Indices, loops: Loops) -> Values:
    """Return a calibration for each of `drives.bases`.

    `walled` lists the keyframes along straight walls. A robot with many needs no search, as walls tell more.
    """
    calibrations = drives.nominal_calibrations()
    for base, spread in enumerate(drives.spreads[:, 2:4]):
        if np.count_nonzero(drives.base_of[walled] == base) < _ENOUGH_CHORDS:
            own = np.flatnonzero(drives.base_of == base)[-_MOST_KEYFRAMES:]
            drive = _Drive(drives, own)
            best, reach = _by_shapes(drive, likeness(drives, own), spread)
            inside = np.isin(loops.earlier, own) & np.isin(loops.later, own)
            ends = (np.searchsorted(own, one[inside]) for one in loops)
            calibrations[base, 1:4] += _by_loops(drive, Loops(*ends), best, reach, spread)[[0, 0, 1]]
    return calibrations


def _by_shapes(drive: _Drive, alike: Values, spread: Values) -> tuple[Values, Values]:
    """The best change of the turn scale and the drift, and how far from it the truth may lie."""
    earlier, later = np.nonzero(np.triu(drive.tracks[:, None] == drive.tracks, 1))
    between, best, reach = drive.metres[later] - drive.metres[earlier], np.zeros(2), _WIDEST * spread
    for horizon in _HORIZONS:
        pairs = np.flatnonzero((between > _NEAREST_GAP) & (between < horizon))
        if len(pairs) < 10 * _GAP_BINS:
            break
        surprise = _surprise(between[pairs], alike[earlier[pairs], later[pairs]])
        chosen = np.random.default_rng(0).permutation(len(pairs))[:_MOST_PAIRS]
        pairs, surprise = pairs[chosen], surprise[chosen]
        count = 2 * int(reach[1] * horizon / _GRID_STEP) + 5
        options = _grid(best, reach, _TURN_TRIALS, count)
        near = 1 / (1 + (drive.gaps(options, earlier[pairs], later[pairs]) / _NEAR) ** 2) ** 2
        fit = near @ surprise / np.sqrt((near**2).sum(axis=1) * (surprise @ surprise) + 1e-12)
        scores = np.ptp(drive.metres) / _INDEPENDENT_LENGTH * np.maximum(fit, 0) ** 2 / 2 + _prior(
            options / spread
        )
        chances, best = np.exp(scores - scores.max()), options[scores.argmax()]
        left = np.sqrt(chances @ (options - best) ** 2 / chances.sum())
        reach = np.minimum(reach, 3 * left + 3 * reach / [_TURN_TRIALS - 1, count - 1])
    return best, reach


def _by_loops(drive: _Drive, loops: Loops, best: Values, reach: Values, spread: Values) -> Values:
    """Refine the change by the loops that lie within one unbroken drive."""
    whole = np.flatnonzero(drive.tracks[loops.earlier] == drive.tracks[loops.later])
    earlier, later = (one[whole[:: len(whole) // _MOST_LOOPS + 1]] for one in loops)
    if not len(whole):
        return best
    options = _grid(best, reach / [3, 1], 3, _LOOP_TRIALS)
    slack = SAME_PLACE + _LOOP_SLACK * (drive.metres[later] - drive.metres[earlier])
    closed = 1 / (1 + (drive.gaps(options, earlier, later) / slack) ** 2)
    scores = _LOOP_WORTH * closed.sum(axis=1) + _prior(options / spread)
    return np.asarray(options[np.argmax(scores - (((options - best) * 2 / reach) ** 2).sum(axis=1) / 2)])


def _grid(middle: Values, reach: Values, *counts: int) -> Values:
    axes = np.meshgrid(*(np.linspace(-1, 1, count) for count in counts))
    return np.asarray(middle + np.column_stack([one.ravel() for one in axes]) * reach)


def _surprise(between: Values, alike: Values) -> Values:
    """By how much each pair is more alike than others with as much driving between them."""
    bins = (between / between.max() * _GAP_BINS).astype(int)
    return np.asarray(alike - (np.bincount(bins, alike) / np.maximum(np.bincount(bins), 1))[bins])


def _prior(deviations: Values) -> Values:
    """The log of a prior in which half of all robots have errors of only a sixth of the usual."""
    squares = deviations**2 / 2
    return np.asarray(np.log(np.exp(-squares) + 6 * np.exp(-36 * squares)).sum(axis=1))
