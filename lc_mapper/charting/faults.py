"""Faults of a robot that show in its keyframes, so that its drives are left out and no beacon is blamed."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse

from lc_mapper.charting.drives import Drives
from lc_mapper.charting.packing import Packed
from lc_navigation.places.atlas import Atlas, Indices, Points, Values
from lc_navigation.places.search import Search

# What seems wrong, for people. Each completes a sentence that begins with the robot's name.
STUCK = "seems stuck: its wheels turn, but what it hears does not change"
SWAPPED_RECEIVERS = "seems to have its left and right receivers swapped"
EXCHANGED_MOTORS = "seems to have its left and right motors exchanged"
MIRRORED = "seems to have its receivers swapped, or its motors exchanged"

_SPAN = 10  # keyframes, about 4 m, over which a moving robot's levels change far more than between two
_LEAST_TRAVEL = 2.5  # metres that dead reckoning must put between that span's ends
_STILL = 1.3  # ratio of those two changes below which nothing moved; 2 to 5 is usual, and 1 is chance
_WINDOW = 16  # keyframes that are taken as one rigid piece; long enough to hold a turn
_RIDGE = 2.0  # m² of spread, and keyframes, at which a piece's slopes get half weight
_FEWEST_WINDOWS = 8  # about 50 m of driving, before a robot is judged
_SURE = 3.0  # standard deviations by which sides must contradict slopes, for a robot to be mirrored
_STUCK_SHARE = 0.5  # of its latest keyframes in which a robot must have been stuck, to be called so
_ALIKE = 8  # keyframes in a row whose places by radio err alike, and so count as one
# Log-likelihood by which a path or its mirror image must fit the atlas better, to tell the faults apart.
_CLEAR = 5.0


def imagined(drives: Drives) -> NDArray[np.bool_]:
    """Which keyframes were made while the robot was stuck, so that their driving never happened."""
    if drives.count <= 2 * _SPAN:
        return np.zeros(drives.count, bool)
    levels, tracks = drives.matrix([one.levels for one in drives.heard]), drives.tracks
    near, far = (
        ndimage.uniform_filter1d(_changes(levels, lag)[: drives.count - _SPAN], _SPAN) for lag in (1, _SPAN)
    )
    places = _reckoned(drives)[0]
    travelled = (abs(places[_SPAN:] - places[:-_SPAN]) > _LEAST_TRAVEL) & (tracks[_SPAN:] == tracks[:-_SPAN])
    # One span may be still by chance, but not a whole span of them.
    still = ndimage.binary_opening((far < _STILL * near) & travelled, np.ones(_SPAN))
    return np.asarray(np.convolve(still, np.ones(_SPAN + 1)) > 0)


def mirrored(drives: Drives) -> NDArray[np.bool_]:
    """Which robots hear a beacon louder on one side, while their driving says that it lies on the other."""
    places, headings = _reckoned(drives)
    windows = np.cumsum(drives.window_starts(_WINDOW)) - 1
    agreement = np.zeros(windows[-1] + 1)
    for heard in drives.heard:
        own, lefts = windows[heard.keyframes], 1j * np.exp(1j * headings[heard.keyframes]) * (heard.pairs > 0)
        slopes = _slopes(own, _centred(own, places[heard.keyframes]), _centred(own, heard.levels).real)
        sides = _slopes(own, lefts, heard.differences)
        agreement[: len(slopes)] += np.tanh((slopes * sides.conj()).real / _RIDGE**2)
    robots = drives.robots[np.searchsorted(windows, np.arange(len(agreement)))]
    counts, sums, squares = (np.bincount(robots, agreement**power) for power in range(3))
    scatter = (squares - sums**2 / counts) * counts / np.maximum(counts - 1, 1)  # Student's t-test
    return np.asarray((counts >= _FEWEST_WINDOWS) & (sums < -_SURE * np.sqrt(np.maximum(scatter, 0))))


def fault_of(keyframes: Sequence[Packed], atlas: Atlas | None) -> str:
    """Say what seems wrong with one robot, given its latest keyframes. Empty if nothing does."""
    drives = Drives(keyframes)
    if not drives.landmarks:
        return ""
    if imagined(drives)[-4 * _SPAN :].mean() > _STUCK_SHARE:
        return STUCK
    if not mirrored(drives)[0]:
        return ""
    # An atlas that this robot has helped to make is mirrored like it, and cannot tell.
    return _which_mirror(drives, atlas) if atlas and not atlas.fleet.offsets(keyframes[0].robot) else MIRRORED


def _which_mirror(drives: Drives, atlas: Atlas) -> str:
    """Levels alone show the way that was really driven. Exchanged motors drive its mirror image."""
    known = [number for number, one in enumerate(drives.landmarks) if one in atlas.index]
    numbers = np.array([atlas.index[drives.landmarks[one]] for one in known], np.intp)
    levels, search, heard = drives.matrix([one.levels for one in drives.heard])[:, known], Search(atlas), []
    for row in levels:
        search.add(numbers[row.indices], row.data)
        heard.append(search.best_place)
    pieces = drives.tracks * drives.count + np.arange(drives.count) // (2 * _WINDOW)
    pieces = np.unique(pieces, return_inverse=True)[1]
    real, reckoned = _centred(pieces, np.array(heard)), _centred(pieces, _reckoned(drives)[0])
    plain, flipped = (abs(_sums(pieces, real * one)) for one in (reckoned.conj(), reckoned))
    spread = np.sum(abs(real) ** 2 + abs(reckoned) ** 2)
    misses = [max(spread - 2 * one.sum(), 1e-9) for one in (plain, flipped)]  # squared, after the best turns
    lead = drives.count / _ALIKE * np.log(misses[1] / misses[0])
    if abs(lead) <= _CLEAR:
        return MIRRORED
    return SWAPPED_RECEIVERS if lead > 0 else EXCHANGED_MOTORS


def _reckoned(drives: Drives) -> tuple[Points, Values]:
    return drives.reckon(drives.nominal_calibrations())[0]


def _changes(levels: sparse.csr_matrix, lag: int) -> Values:
    """The mean squared change, from each keyframe to a later one, of the levels that both have."""
    heard = levels != 0
    both = heard[lag:].multiply(heard[:-lag])
    squares = (levels[lag:] - levels[:-lag]).multiply(both).power(2)
    return np.asarray(squares.sum(axis=1) / np.maximum(both.sum(axis=1), 1)).ravel()


def _sums(groups: Indices, values: np.ndarray) -> Points:
    return np.bincount(groups, values.real) + 1j * np.bincount(groups, values.imag)


def _centred(groups: Indices, values: np.ndarray) -> Points:
    return np.asarray(values - (_sums(groups, values) / np.maximum(np.bincount(groups), 1))[groups])


def _slopes(groups: Indices, directions: Points, values: Values) -> Points:
    """For each group, the vector whose part along each direction is nearest to that one's value."""
    size, skew = _sums(groups, abs(directions) ** 2).real / 2 + _RIDGE, _sums(groups, directions**2) / 2
    pull = _sums(groups, directions * values)
    return np.asarray((size * pull - skew * pull.conj()) / (size**2 - abs(skew) ** 2))
