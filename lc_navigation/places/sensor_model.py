"""Weighing particles by radio, whose errors last for metres and so must not be counted twice.

For each beacon's level, and for its difference between the receivers, every particle carries a
Kalman estimate of the present error. Only what that estimate does not explain counts against it.
"""

import math

import numpy as np

from lc_core.landmarks import Landmark
from lc_navigation.places.atlas import Values
from lc_navigation.places.particles import Particles
from lc_sensing.percept import Levels

# Variances in dB² of the error that lasts for metres: of a level, and of a left-right difference. The first
# allows for ageing beacons.
_LASTING = np.array([[11.0], [6.0]])
# Metres driven over which the lasting error is renewed; less would count one error several times.
_LASTING_LENGTH = 2.5
# Variances in dB² of a level and of a difference that no number of packets removes: fading, and the atlas's
# coarse grid.
_FLEETING = np.array([[3.0], [7.0]])
# Variances in dB² of one packet's level and of one pair's difference; more packets divide them.
_PER_PACKET = np.array([[22.0], [45.0]])
# Degrees of freedom of the errors' Student's t distribution; few, so that one odd beacon cannot decide.
_TAIL = 5.0
# Factor on each log-likelihood; below 1, since the atlas's own errors repeat at each visit.
_EVIDENCE_WEIGHT = 0.8
# Beacons that count in full. With more, as of Wi-Fi, the errors that they share outweigh their own.
_INDEPENDENT = 10
# Share of the receivers' common offset learnt from each batch; small, so that a wrong place is not taken for
# an offset.
_GAIN_RATE = 0.03
_GAIN_WANDER = 0.05  # dB² that each batch adds to the doubt about a gain, since a plan errs by room
# dB of offset that can be learnt, as between a poor dongle and a good one. More would make any place fit.
_LARGEST_GAIN = 24.0


class SensorModel:
    """Weighs particles by each batch of levels, and learns how loud this robot's receivers read."""

    def __init__(self, offsets: tuple[float, float] | None = None, gain_doubt: float = 0.0) -> None:
        """`offsets` are the gain and the side offset, if a chart has found them.

        With a `gain_doubt` in dB, each particle also estimates the gain that would hold at its own place.
        """
        self._gain_doubt, self._gain_variance = gain_doubt, gain_doubt**2
        # dB by which this robot hears all beacons louder than the atlas says, and its left than its right.
        self.gain, self._side_offset = offsets or (0.0, 0.0)
        self._columns: dict[Landmark, int] = {}
        self._variances = np.zeros((2, 0))

    @property
    def begun(self) -> bool:
        return bool(self._columns)

    def afresh(self, gain: float | None = None) -> "SensorModel":
        """Return a model for new particles, which knows only the receivers' offsets."""
        return SensorModel((self.gain if gain is None else gain, self._side_offset), self._gain_doubt)

    def weigh(
        self,
        particles: Particles,
        levels: Levels,
        level: Values,
        difference: Values,
        driven: float,
        turned: float,
    ) -> None:
        """`level` and `difference` are what each particle expects of each beacon in `levels`."""
        left, right, lefts, rights = np.array(list(levels.values()), float).T
        pairs = np.minimum(lefts, rights)
        heard = np.where(pairs, (left + right) / 2, np.where(lefts, left, right)) - self.gain
        fleeting = _FLEETING + _PER_PACKET / np.maximum([lefts + rights, pairs], 1e-9)
        missing = np.stack(
            [heard - level, (left - right - self._side_offset - difference) * (pairs > 0)], axis=1
        )
        if not self._columns:
            particles.gains = np.zeros(len(particles.places))
        if self._gain_doubt:
            self.gain += (common := float(particles.weights @ particles.gains))
            missing[:, 0] -= particles.gains[:, None]
            particles.gains -= common
        else:
            self.gain += _GAIN_RATE * float(np.median(particles.weights @ missing[:, 0]))
        self.gain = min(max(self.gain, -_LARGEST_GAIN), _LARGEST_GAIN)

        columns = np.array([self._columns.get(one, -1) for one in levels])
        kept = math.exp(-driven / _LASTING_LENGTH) * np.outer([1, math.cos(turned)], columns >= 0)
        errors, variances = np.zeros_like(missing), _LASTING + 0 * kept
        if self._columns:
            errors = particles.errors.take(columns, axis=2) * kept
            variances += kept**2 * (self._variances[:, columns] - _LASTING)
        surprise, total = missing - errors, variances + fleeting
        weight = _EVIDENCE_WEIGHT * min(_INDEPENDENT / len(levels), 1)
        unlikely = (
            self._learn_gains(particles, surprise[:, 0], total[0], 1 - kept[0]) if self._gain_doubt else 0
        )
        squares = 1 + surprise**2 / (_TAIL * total)
        fits = np.log(squares.reshape(len(squares), -1).prod(axis=1)) * (-weight * (_TAIL + 1) / 2) - unlikely
        particles.weigh(np.exp(fits - fits.max()), float(fits.max()))
        particles.errors = errors + variances / total * surprise
        self._variances = variances * fleeting / total
        self._columns = {landmark: column for column, landmark in enumerate(levels)}

    def _learn_gains(
        self, particles: Particles, surprise: Values, variances: Values, renewed: Values
    ) -> Values:
        """Take what all beacons share out of the surprise. Return how unlikely that much of it was."""
        shares = renewed / variances  # an error that lasts would otherwise be put down to the gain again
        self._gain_variance = 1 / (1 / (before := self._gain_variance + _GAIN_WANDER) + shares.sum())
        change = self._gain_variance * (surprise @ shares)
        particles.gains += change
        surprise -= change[:, None]
        return np.asarray(change**2 / (2 * before))
