"""Where each beacon is, and where a robot should stop for it."""

import math

import numpy as np
from scipy import ndimage

from lc_mapper.charting.drives import Heard, Poses
from lc_mapper.charting.fields import Field, Law, fit_field
from lc_mapper.charting.ways import Ways
from lc_navigation.places.atlas import CELL, FINE, FINE_CELL, Points, Values

# Metres around the last guess from which readings are used: at first, and then besides half its height.
# Farther ones tell more of walls than of the beacon.
_FIRST_RADIUS, _RADIUS = 2.2, 1.6
_KEPT = 0.6  # share of a level's error that is expected to last into the next keyframe
_HIDDEN = 0.3  # negative log of the chance that a reading so near is behind a wall
_ON_A_WALL = 2.0  # metres of height below which a beacon needs a wall to hang on
_AFLOAT = 2.0  # negative log of the chance that it hangs on something that no robot has touched
_MOST_READINGS = 250  # that are used; more only repeat the errors of their places
# Metres from the last guess at which the beacon is tried, in two rounds. It may be well off the loudest
# place, since robots cannot drive everywhere.
_LATTICES = np.arange(-2.4, 2.5, 0.4), np.arange(-0.6, 0.7, 0.12)
# Metres above the antennas that are tried, for a low wall, a high one and a ceiling.
_HEIGHTS = np.array([0.3, 1.0, 2.2])
# dB lost over ten times the distance in open space; between what indoor BLE recordings show and free space.
_PER_DECADE = 18.0
_WALL_LOSS = 7.0  # dB that a place behind a wall is taken to lose; about what recordings show for one wall
_BEHIND_WALL = 0.3  # share of a left-right difference that is left behind a wall
_LEVEL_ERROR = 2.5  # dB by which a level is expected to miss the law of distance; worse ones count ever less
_DIFFERENCE_ERROR = 6.0  # dB by which a left-right difference is expected to miss the beacon's direction
_CORRELATED = 2.5  # readings that count as one, since every pass of a place shares its error
_CROWDED = 3.0  # readings in a cell from which more add little, since they share that place's error
# dB by which a beacon's own place may be quieter than its loudest; keeps the estimate near the peak.
_PEAK_ERROR = 1.8
_FARTHEST = 1.2  # metres from a beacon to its spot; if no open place is that near, no robot has been at it
# Highest cost of a metre at a spot, where open floor is 1; a tighter place is no good to stop at.
_MOST_SPOT_COST = 8.0
# dB of level that a spot gives up to be a metre closer to the beacon, since the level alone is noisy.
_METRE_WORTH = 6.0
_ROOM_WORTH = 1.5  # dB of level that a spot gives up for e times less cost, which keeps it off the wall
_LEAST_DOUBT = 0.3  # metres by which even a low beacon that was passed closely is misplaced
_DOUBT_BY_HEIGHT = 0.35  # metres of doubt for each metre of a beacon's height


def find_spot(field: Field, beacon: complex, ways: Ways) -> tuple[complex, bool]:
    """The roomy place closest to a beacon, on its side of the wall; and whether that is close."""
    steps = np.arange(-round(_FARTHEST / FINE_CELL), round(_FARTHEST / FINE_CELL) + 1)
    row, column = np.meshgrid(steps + round(beacon.imag / FINE_CELL), steps + round(beacon.real / FINE_CELL))
    options = (column + 1j * row) * FINE_CELL
    cells = np.ravel_multi_index((row + FINE // 2, column + FINE // 2), ways.cost.shape, mode="clip")
    costs = ways.cost.take(cells)
    usable = ways.driven.take(cells) & (costs < _MOST_SPOT_COST) & (abs(options - beacon) <= _FARTHEST)
    if not usable.any():
        return _loudest(field), False
    grid = options[usable] / CELL - field.corner
    worth = ndimage.map_coordinates(field.level, [grid.imag, grid.real], order=1, mode="nearest")
    worth -= _METRE_WORTH * abs(options[usable] - beacon) + _ROOM_WORTH * np.log(costs[usable])
    return complex(options[usable][worth.argmax()]), True


def spot_doubt(law: Law, spot: complex) -> float:
    """The metres by which a spot may miss. A high beacon's peak is broad, and a far one's was not met."""
    return round(math.hypot(_LEAST_DOUBT, _DOUBT_BY_HEIGHT * law.height, abs(spot - law.place) / 2), 2)


def find_source(heard: Heard, poses: Poses, scales: tuple[float, ...], ways: Ways) -> Law:
    """The point from which levels fall, and to which differences point, most nearly as in open space."""
    field, places = fit_field(heard.without_sides, poses, scales), poses.places[heard.keyframes]
    guess, radius = _loudest(field), _FIRST_RADIUS
    for lattice in _LATTICES:
        near = np.flatnonzero(abs(places - guess) < max(radius, 1.01 * abs(places - guess).min()))[
            -_MOST_READINGS:
        ]
        own, cells = Heard._make(column[near] for column in heard), field.cells[near]
        weights = own.weights / (1 + np.bincount(cells)[cells] / _CROWDED)
        options = (guess + np.add.outer(lattice, 1j * lattice)).ravel()
        toward = options[:, None] - places[near]
        lefts = 1j * np.exp(1j * poses.headings[own.keyframes]) * (own.pairs > 0)
        losses, powers, contrasts = _misfits(toward, lefts, own, weights)
        # Whatever the law says, a beacon is not far from where it is loud.
        smooth = field.level.take(cells)
        quieter = (smooth.max() - smooth + _METRE_WORTH * abs(toward)).min(axis=1)
        totals = losses / _CORRELATED + (quieter / _PEAK_ERROR) ** 2 / 2
        totals[_HEIGHTS < _ON_A_WALL] += _AFLOAT * (1 - ways.nearness_of_walls(options))
        chances = np.exp(totals.min() - totals)
        chances /= chances.sum()
        guess = complex(chances.sum(axis=0) @ options)
        height, power, contrast = (
            float((chances * one).sum()) for one in (_HEIGHTS[:, None], powers, contrasts)
        )
        radius = _RADIUS + height / 2
    return Law(guess, height, power, _PER_DECADE, contrast)


def _loudest(field: Field) -> complex:
    rows, columns = np.nonzero(field.weight)
    weights = field.weight[rows, columns]
    best = np.argmax(field.level[rows, columns] + 2 * weights / (weights + 1))
    return complex((columns[best] + 1j * rows[best] + field.corner) * CELL)


def _misfits(toward: Points, lefts: Points, heard: Heard, weights: Values) -> tuple[Values, Values, Values]:
    """By height and option: the negative log-likelihood, the level at a metre, and the sides' contrast."""
    # Single precision is plenty, and twice as quick.
    levels, differences, shares, squares, lateral, heights = (
        one.astype(np.float32)
        for one in (
            heard.levels,
            heard.differences,
            weights,
            abs(toward) ** 2,
            (toward * lefts.conj()).real,
            _HEIGHTS,
        )
    )
    nearness = 1 / np.sqrt(squares + heights[:, None, None] ** 2)
    at_a_metre = levels - _PER_DECADE * np.log10(nearness)
    power = _mean(at_a_metre, nearness**2, shares)
    for _ in range(2):
        hidden = (at_a_metre < power - _WALL_LOSS * 0.7).astype(np.float32)
        power = _mean(at_a_metre + _WALL_LOSS * hidden, nearness, shares)
    sides = lateral * nearness * (1 - (1 - _BEHIND_WALL) * hidden)
    contrast = np.maximum(sides * differences @ shares / (sides**2 @ shares + 1), 0)[..., None]
    errors, follows = at_a_metre + _WALL_LOSS * hidden - power, np.diff(heard.keyframes, prepend=-2) == 1
    # What lasts from one keyframe to the next must count only once.
    errors = np.where(follows, errors - _KEPT * np.roll(errors, 1, axis=2), errors * math.sqrt(1 - _KEPT**2))
    odds = (1 + errors**2 / (3 * _LEVEL_ERROR**2)) * (
        1 + (differences - contrast * sides) ** 2 / (3 * _DIFFERENCE_ERROR**2)
    )
    return ((2 * np.log(odds) + _HIDDEN * hidden) @ shares).astype(float), power[..., 0], contrast[..., 0]


def _mean(values: np.ndarray, nearness: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Over the readings, which are the last axis."""
    return np.asarray((values * nearness) @ weights / (nearness @ weights))[..., None]
