"""How far off a landmark is, for hearing that has a known range and whose sides change sharply."""

import numpy as np
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_navigation.state.robot import Robot
from lc_navigation.topological.homing.tracker import Tracker
from lc_sensing.percept import Side

_SHARPNESS = 15.0  # how fast a side gets sure, for each radian off the axis; it is sure from about 8 degrees
_HIDDEN = 0.6  # probability that a landmark in view is unheard; high, since it may be behind a corner
# Likelihood of hearing a landmark out of range or view; above 0, so that one error kills no guess.
_STRAY = 0.05
# Share of first guesses at full range, since a new landmark has either come into range or round a corner.
_AT_THE_RIM = 0.5
_SURELY = 0.95  # share of the guesses that must agree on a bound; high, since an arrival is claimed from it


class Ranger(Tracker):
    """A tracker that also estimates how far off its landmark is."""

    _particles, _slip, _jitter, _farthest = 500, 0.04, 0.025, 1.0

    def __init__(self, robot: Robot, landmark: Landmark) -> None:
        self._half_angle = robot.footprint.half_angle
        super().__init__(robot, landmark)

    @property
    def place(self) -> complex:
        """Metres ahead of the robot, plus i times metres to its left."""
        return complex(self._weights.dot(self._places))

    @property
    def distance(self) -> float:
        return float(self._weights.dot(np.abs(self._places)))

    @property
    def doubt(self) -> float:
        return float(np.sqrt(self._weights.dot(np.abs(self._places - self.place) ** 2)))

    def surely_within(self, metres: float) -> bool:
        return bool(self._weights.dot(np.abs(self._places) <= metres) >= _SURELY)

    def _guesses(self, count: int) -> NDArray[np.complex128]:
        places, rim = super()._guesses(count), self._random.random(count) < _AT_THE_RIM
        return np.asarray(np.where(rim, places / abs(places) * self._reach * 0.98, places))

    def _weigh_side(self, side: Side | None, distances: NDArray[np.float64]) -> None:
        in_view = (distances <= self._reach) & (np.abs(np.angle(self._places)) <= self._half_angle + 0.05)
        if side is None:
            self._weights *= np.where(in_view, max(_HIDDEN, self._memory.miss_rate), 1.0)
            return
        trust = min(1 - 2 * self._memory.side_error, 0.95)
        agreement = np.tanh(_SHARPNESS * side * self._places.imag / distances)
        self._weights *= (1 + trust * agreement) * np.where(in_view, 1.0, _STRAY)
