"""Homing on a landmark when single sides are little better than a guess.

A particle filter keeps guesses of where the landmark lies, as seen from the robot. Its inputs are
sides, the near flag, the bumper and the robot's own commands, which it trusts only roughly.
"""

import cmath

import numpy as np
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_navigation.places.particles import systematic_sample
from lc_navigation.state.memory import Moment
from lc_navigation.state.robot import Robot
from lc_sensing.percept import Side

_PARTICLES = 300  # guesses at the landmark's place; more cost time at every tick, and fewer lose it
_SLIP = 0.1  # error of a turn as a share of it, and half that of a step; commands are trusted only roughly
_JITTER = 0.08  # share of its distance by which a particle moves at a resampling, so that copies spread out
_FRESH = 3  # particles drawn anew at each resampling, in case all the others are wrong
# Factor on how fast a side gets sure off the robot's axis; more would trust wrong sides too much.
_SIDE_WEIGHT = 2.0
# Nominal ranges within which the first guesses lie, since radio often carries beyond its range.
_FARTHEST = 1.5
# Metres within which the robot counts as at the landmark; noisy sides cannot place it much better.
_CLOSE = 0.55


class Tracker:
    """The belief about where one landmark lies. `update` must be called once a tick."""

    angle: float  # the turn that would face it, in radians to the left
    ahead: float  # the chance that driving on gets closer to it
    close: float  # the chance that the robot is at it

    _particles, _slip, _jitter, _farthest = _PARTICLES, _SLIP, _JITTER, _FARTHEST

    def __init__(self, robot: Robot, landmark: Landmark) -> None:
        self._memory, self._landmark, self._motion = robot.memory, landmark, robot.motion
        self._reach = robot.footprint.range * self._farthest
        self._random = np.random.default_rng(robot.random.getrandbits(64))
        self._places = self._guesses(self._particles)  # complex: real is ahead, imaginary is to the left
        self._weights = np.full(self._particles, 1 / self._particles)
        for moment in robot.memory.since_first(landmark):
            self._absorb(moment)
        self._summarise()

    def update(self) -> None:
        self._absorb(self._memory.moments[-1])
        self._summarise()

    def _guesses(self, count: int) -> NDArray[np.complex128]:
        distance, angle = self._random.random((2, count))
        return np.asarray(self._reach * (0.05 + distance**0.7) * np.exp(2j * np.pi * angle))

    def _absorb(self, moment: Moment) -> None:
        noise = self._random.normal(size=(3, self._particles))
        if moment.moved:
            self._places -= self._motion.step * (1 + 2 * self._slip * (noise[0] + 1j * noise[1]))
        if moment.turn:
            self._places *= np.exp(-1j * moment.turn * (1 + self._slip * noise[2]))
        distances = np.abs(self._places)
        self._weigh_side(moment.sides.get(self._landmark), distances)
        self._weigh_nearness(moment, distances)
        self._weights /= self._weights.sum()
        if self._weights.dot(self._weights) > 2 / self._particles:
            self._resample()

    def _weigh_side(self, side: Side | None, distances: NDArray[np.float64]) -> None:
        if side:
            # A side is the surer, the farther the landmark is off the robot's axis.
            sureness = min((1 - 2 * self._memory.side_error) * _SIDE_WEIGHT, 3)
            self._weights *= 1 + 0.95 * np.tanh(sureness * side * self._places.imag / distances)

    def _weigh_nearness(self, moment: Moment, distances: NDArray[np.float64]) -> None:
        """Weigh the guesses by the near flag. Only a subclass for a detector with that flag does so."""

    def _resample(self) -> None:
        chosen = systematic_sample(self._weights, self._particles, self._random)
        jitter = self._random.normal(size=(2, self._particles))
        self._places = self._places[chosen] * (1 + self._jitter * (jitter[0] + 1j * jitter[1]))
        self._places[self._random.integers(self._particles, size=_FRESH)] = self._guesses(_FRESH)
        self._weights.fill(1 / self._particles)

    def _summarise(self) -> None:
        distances = np.abs(self._places)
        directions = self._places / distances
        self.angle = cmath.phase(self._weights.dot(directions))
        self.ahead = float(self._weights.dot(directions.real > 0.7))
        self.close = float(self._weights.dot(distances < _CLOSE))
