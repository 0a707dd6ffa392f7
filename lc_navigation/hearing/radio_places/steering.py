"""Choosing each command of a trip, for a robot that is not sure where it is.

Each direction is tried from many of the particles, and the robot takes the one that does best over
all of them. So it keeps farther from walls, and aims more squarely at doors, the more it doubts.
"""

import cmath
import math
from collections import deque

import numpy as np

from lc_navigation.hearing.radio_places.cost_to_go import CostToGo
from lc_navigation.hearing.radio_places.particles import Particles
from lc_navigation.protocol import Stride
from lc_navigation.robot import Command
from lc_navigation.settings import MotionSettings

_TURNS = np.radians([0, 7, -7, *(sign * angle for angle in range(15, 180, 15) for sign in (1, -1)), 180])
_PROBE_STEP = 0.14  # metres between the points at which a direction is tried
_PROBES = np.outer(np.exp(1j * _TURNS), _PROBE_STEP * np.arange(1, 5))
_VOTERS = 40  # particles
_WORST = 2.5  # of cost; the most that one particle can hold against a direction
_TURN_COST = 0.12  # for each radian; keeps the robot from dithering
_ON_THE_MOVE = math.radians(31)  # a sharper turn is made on the spot
_FELT_COST = 4.0  # of driving again straight at something that the robot has just touched
_FELT_SIZE = 0.13  # metres; how far such a thing is taken to extend
_FELT_AHEAD = 0.12  # metres from the robot's centre to the middle of it
_FELT_LENGTH = 2.5  # metres driven, after which commands no longer tell where it is


class Steering:
    """It remembers recent contacts by the commands alone, which over a metre beat the radio."""

    def __init__(self, motion: MotionSettings) -> None:
        self._motion = motion
        self._place, self._heading, self._driven = 0j, 0.0, 0.0
        self._felt: deque[tuple[complex, float]] = deque(maxlen=12)
        self._turning = 0.0  # the direction of a turn on the spot that is under way

    def notice(self, stride: Stride) -> None:
        midway = self._heading + stride.turn / 2
        self._place += cmath.rect(stride.advance, midway)
        self._heading, self._driven = self._heading + stride.turn, self._driven + abs(stride.advance)
        if stride.bumped:
            self._felt.append((self._place + cmath.rect(_FELT_AHEAD, midway), self._driven))

    def command(self, particles: Particles, way: CostToGo, pace: float) -> Command:
        """`pace` is the share of its top speed at which the robot may drive."""
        chosen = particles.sample(_VOTERS)
        probes = (
            particles.places[chosen, None, None]
            + np.exp(1j * particles.headings[chosen, None, None]) * _PROBES
        )
        cells = way.atlas.fine_cells(probes)
        totals = np.minimum(way.costs[cells].sum(axis=2) * _PROBE_STEP + way.values[cells[..., -1]], 1e6)
        regrets = np.minimum(totals - totals.min(axis=1, keepdims=True), _WORST).mean(axis=0)
        regrets += _TURN_COST * abs(_TURNS) + self._felt_costs() + 0.5 * (_TURNS * self._turning < 0)
        turn, sharpest = float(_TURNS[regrets.argmin()]), self._motion.turn
        # Just after contact, there is no room for a curve.
        tight = bool(self._felt) and self._driven - self._felt[-1][1] < _PROBE_STEP
        onward = abs(turn) <= (sharpest / 2 if tight else _ON_THE_MOVE)
        self._turning = 0.0 if onward else turn
        return Command(self._motion.step * pace * onward, max(-sharpest, min(sharpest, turn)))

    def _felt_costs(self) -> np.ndarray:
        recent = np.array([place for place, at in self._felt if self._driven - at < _FELT_LENGTH], complex)
        gaps = abs(self._place + cmath.rect(1, self._heading) * _PROBES[..., None] - recent)
        return np.asarray(_FELT_COST * np.exp(-((gaps / _FELT_SIZE) ** 2) / 2).max(axis=1).sum(axis=1))
