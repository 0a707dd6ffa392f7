"""Which way to turn for a landmark, judged from its sides and the robot's own last commands.

One side says little, and may be wrong. A histogram filter over the directions around the robot
combines them. It forgets within a few metres, so it needs no odometry.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_navigation.state.memory import Moment
from lc_navigation.state.robot import Robot
from lc_sensing.percept import Side

_BINS = 48  # directions in the histogram, 7.5 degrees each; more cost time, and fewer steer coarsely
_WIDTH = math.tau / _BINS  # radians that one bin of the histogram covers
_ANGLES = (np.arange(_BINS) + 0.5) * _WIDTH - math.pi  # radians to the left, at the middle of each bin
# Rows whose products with a belief give its total, cosine, sine and share within 45 degrees of ahead.
_SUMMARY = np.array([np.ones(_BINS), np.cos(_ANGLES), np.sin(_ANGLES), abs(_ANGLES) < math.pi / 4])
# Distances in steps at which the landmark may be; the range is unknown, so a step's effect is averaged over
# them.
_STEPS_AWAY = (1.5, 3, 5, 7, 10, 13, 16, 20, 24, 28, 32, 36)
# Probability that a step leaves a landmark ahead behind the robot; lets the belief flip after a pass.
_PASSING_CHANCE = 0.03
_TICKS_REPLAYED = 10  # ticks of history that start a new belief, so that it steers well from its first tick
_SLIP = 0.05  # probability that a turn is one bin off, each way, since wheels do not turn exactly as told


class Direction:
    """The belief about one landmark's direction. `update` must be called once a tick."""

    angle: float  # the turn that would face it, in radians to the left
    ahead: float  # the chance that driving on gets closer to it

    def __init__(self, robot: Robot, landmark: Landmark) -> None:
        self._memory, self._landmark = robot.memory, landmark
        self._half_angle = robot.footprint.half_angle
        self._belief = np.full(_BINS, 1 / _BINS)
        self._unapplied_turn = 0.0
        for moment in robot.memory.since_first(landmark, _TICKS_REPLAYED):
            self._absorb(moment)
        self._summarise()

    def update(self) -> None:
        self._absorb(self._memory.moments[-1])
        self._summarise()

    def _absorb(self, moment: Moment) -> None:
        self._unapplied_turn += moment.turn
        bins = round(self._unapplied_turn / _WIDTH)
        self._unapplied_turn -= bins * _WIDTH
        errors = round(self._memory.miss_rate * 20), round(self._memory.side_error * 20)
        side = moment.sides.get(self._landmark)
        self._belief = _update(moment.moved, bins, side, self._half_angle, *errors).dot(self._belief)

    def _summarise(self) -> None:
        total, cos, sin, ahead = _SUMMARY.dot(self._belief).tolist()
        self._belief /= total
        self.angle, self.ahead = math.atan2(sin, cos), ahead / total


@lru_cache(maxsize=512)
def _update(
    moved: bool, bins: int, side: Side | None, half_angle: float, missed: int, wrong: int
) -> NDArray[np.float64]:
    """Motion and then evidence, as one matrix. `missed` and `wrong` are in twentieths."""
    motion = np.roll(_drift() if moved else np.eye(_BINS), -bins, axis=0)
    if bins:
        slipped = np.roll(motion, 1, axis=0) + np.roll(motion, -1, axis=0)
        motion = (1 - 2 * _SLIP) * motion + _SLIP * slipped
    miss_rate, side_error = max(missed / 20, 0.05), max(wrong / 20, 0.01)
    in_view = abs(_ANGLES) <= half_angle
    if side is None:
        evidence = np.where(in_view, miss_rate, 1.0)
    else:
        evidence = np.where(_ANGLES * side < 0, side_error, 1 - side_error) * np.where(in_view, 1, 1e-3)
    return np.asarray(evidence[:, None] * (motion + 1e-5))


@lru_cache(maxsize=1)
def _drift() -> NDArray[np.float64]:
    """Where a step forward takes each direction, averaged over the distances it may have."""
    drift = np.zeros((_BINS, _BINS))
    for offset in (-0.4, -0.2, 0, 0.2, 0.4):
        angles = _ANGLES + offset * _WIDTH
        for distance in _STEPS_AWAY:
            after = np.arctan2(distance * np.sin(angles), distance * np.cos(angles) - 1)
            drift[((after + math.pi) // _WIDTH).astype(int) % _BINS, np.arange(_BINS)] += 1
    drift /= drift.sum(axis=0)
    behind, ahead = abs(_ANGLES) > math.pi / 2, abs(_ANGLES) < math.pi / 4
    return np.asarray(
        drift * (1 - _PASSING_CHANCE * ahead) + np.outer(behind / behind.sum(), _PASSING_CHANCE * ahead)
    )
