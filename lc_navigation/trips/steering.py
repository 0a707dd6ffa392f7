"""Choosing each command of a trip, for a robot that is not sure where it is.

Many of the particles vote for the way that is best from where they are. The robot takes the direction
closest to their mean that few of them would find blocked, and that passes what it has just touched.
"""

import cmath
import math
from collections import deque

import numpy as np

from lc_navigation.motion.step import MotionStep, clamp
from lc_navigation.places.atlas import OCCUPANCY_STEPS
from lc_navigation.places.localiser import Localiser
from lc_navigation.places.particles import Particles
from lc_navigation.state.robot import Command, Robot
from lc_navigation.trips.cost_to_go import CostToGo
from lc_navigation.trips.pace import Pace
from lc_sensing.percept import Levels

# Radians; the directions that are tried, finer straight ahead so that the robot can hold a line.
_TURNS = np.radians([0, 7, -7, *(sign * angle for angle in range(15, 180, 15) for sign in (1, -1)), 180])
# Metres between the points at which a direction is tried; about a cell, so that no wall is skipped.
_PROBE_STEP = 0.14
# Three points along each direction, in metres from the robot; farther ones would see walls beyond a bend.
_PROBES = np.outer(np.exp(1j * _TURNS), _PROBE_STEP * np.arange(1, 4))
_VOTERS = 40  # particles that vote on a direction; enough to show the spread, and cheap at every tick
# Cost of a direction that leads into a wall from every particle. Driving at right angles to the wanted way
# costs 1, so a doubtful door is still tried.
_OCCUPANCY_COST = 0.8
_TURN_COST = 0.06  # cost for each radian of turn; small, just enough to keep the robot from dithering
_REVERSAL_COST = 0.5  # cost of reversing a turn on the spot, so that the robot does not swing to and fro
# Radians; a sharper turn is made on the spot, since its curve would swing wide.
_SHARPEST_MOVING_TURN = math.radians(31)
# Cost of driving straight at something just touched; above the 2 of turning right round, so any other way
# wins.
_FELT_COST = 2.5
# Metres that a touched thing is taken to extend, as a standard deviation; more would block a door beside its
# post.
_FELT_SIZE = 0.13
# Metres from the robot's centre to where a touched thing is taken to be: about at its bumper.
_FELT_AHEAD = 0.12
# Metres driven after which a contact is forgotten, since commands no longer tell where it is.
_FELT_LENGTH = 2.5


class Steering:
    """Chooses commands. It places recent contacts by dead reckoning, which over a metre beats the radio."""

    def __init__(self, robot: Robot) -> None:
        self.robot, self.pace = robot, Pace(robot.motion)
        self._felt: deque[tuple[complex, float]] = deque(maxlen=12)  # each with the metres driven by then
        self._turning = 0.0  # the direction of a turn on the spot that is under way

    def notice(self, step: MotionStep, levels: Levels) -> None:
        """Call it at every tick, once the robot's dead reckoning has taken the step."""
        self.pace.add(levels)
        if step.bumped:
            reckoning = self.robot.reckoning
            self._felt.append((reckoning.at(cmath.rect(_FELT_AHEAD, -step.turn / 2)), reckoning.driven))

    def forget_contacts(self) -> None:
        self._felt.clear()

    def command(self, particles: Particles, way: CostToGo) -> Command:
        motion, pending = self.robot.motion, self.robot.turn_pending
        chosen = particles.sample(_VOTERS)
        places, facing = particles.places[chosen], np.exp(1j * (particles.headings[chosen] + pending))
        wanted = cmath.phase(np.sum(way.directions(places) * facing.conj()))
        # By point, direction and voter, since NumPy is slow along a short last axis.
        probes = way.atlas.fine_cells(places + facing * _PROBES.T[..., None])
        occupancies = way.atlas.occupancy.take(probes).max(axis=0).mean(axis=1) / OCCUPANCY_STEPS
        regrets = _OCCUPANCY_COST * occupancies - np.cos(_TURNS - wanted) + self._felt_costs()
        regrets += _TURN_COST * abs(_TURNS) + _REVERSAL_COST * (_TURNS * self._turning < 0)
        turn = float(_TURNS[regrets.argmin()])
        # Just after contact, there is no room for a curve.
        tight = bool(self._felt) and self.robot.reckoning.driven - self._felt[-1][1] < _PROBE_STEP
        onward = abs(turn) <= (_SHARPEST_MOVING_TURN / (4 if tight else 1))
        self._turning = 0.0 if onward else turn
        return Command(motion.step * self.pace.share if onward else 0.0, clamp(turn, motion.quick_turn))

    def _felt_costs(self) -> np.ndarray:
        reckoning = self.robot.reckoning
        recent = [reckoning.seen(place) for place, at in self._felt if reckoning.driven - at < _FELT_LENGTH]
        if not recent:
            return np.zeros(len(_TURNS))
        gaps = abs(_PROBES[..., None] - np.array(recent, complex) * cmath.rect(1, -self.robot.turn_pending))
        return np.asarray(_FELT_COST * np.exp(-((gaps / _FELT_SIZE) ** 2) / 2).max(axis=1).sum(axis=1))


class Situation(Steering):
    """The steering as programs that were written for an earlier release give it to a `PlaceTrip`."""

    def take_newest_atlas(self) -> Localiser | None:
        return self.robot.localiser  # the pilot keeps it current
