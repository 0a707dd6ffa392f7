"""Robots with real bodies on a lived-in floor: they slide along what they touch, pivot on it, or are held."""

import cmath
import math
from random import Random
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from lc_navigation.motion.step import Velocity
from lc_placement.floor import Floor
from lc_sim.bodies import LIMITS, MAKES, Chassis, Make, wheel_places
from lc_sim.life import Disc, Life
from lc_sim.settings import BodySettings
from lc_sim.world import Body, World

_LONGEST_STEP = 0.13  # seconds of one step of the motion; a robot then moves by less than a cell or two
# Sine of the steepest angle at which a robot slides along a wall; wheels resist sideways slip.
_GLANCING = 0.45
_SLIDE = 0.6  # share of its speed along the wall that it then keeps
_PIVOT = 1.5  # rad/m of pushing by which friction turns a robot toward what it touches; assumed
_STICKING = 0.5  # rad/s of turning that stalled motors lose to friction while they push
_COUNTED_PIVOT = 0.4  # share of a pivot that the encoders see; the rest is slip


class Senses(NamedTuple):
    """What a body has felt over some time."""

    bumper: bool
    odometry: tuple[float, float, float] | None
    gyro: float | None


class _Contact(NamedTuple):
    inward: complex  # the unit vector from the robot toward what it touches
    felt: bool
    slippery: bool


class PhysicalWorld(World):
    """A world whose robots are all of one `make`. `life` is the amount of things, rugs and people."""

    def __init__(self, floor: Floor, make: Make, life: float, seed: int) -> None:
        super().__init__(floor, LIMITS.turn_rate)
        self.make, self._seed = make, seed
        self.life = Life(floor, life, Random(f"{seed} life"))
        self._chassis: WeakKeyDictionary[Body, Chassis] = WeakKeyDictionary()
        self._clocks: WeakKeyDictionary[Body, float] = WeakKeyDictionary()

    def chassis(self, body: Body) -> Chassis:
        """A body's name draws its errors, so that it is the same robot in every run with this seed."""
        if body not in self._chassis:
            self._chassis[body] = Chassis(self.make, Random(f"{self._seed} chassis {body.name}"))
            self._clocks[body] = self.life.time
            self.life.clear_for(self._place(body))
        return self._chassis[body]

    def drive(self, body: Body, command: Velocity, seconds: float) -> Senses:
        """Let a body follow a command for a while."""
        chassis, steps = self.chassis(body), math.ceil(seconds / _LONGEST_STEP)
        self._clocks[body] += seconds
        self.life.advance_to(self._clocks[body], [self._place(one) for one in self.bodies])
        turned, body.bumped = 0.0, False
        for _ in range(steps):
            turned += self._step(body, chassis, command, seconds / steps)
        return Senses(body.bumped, chassis.odometry, chassis.gyro(turned, seconds))

    def losses(self, body: Body, beacons: NDArray[np.float64]) -> NDArray[np.float64]:
        shadows = self.life.shadows(self._place(body), beacons @ np.array([1, 1j]) * self.floor.resolution)
        return shadows - self.chassis(body).loudness

    def _step(self, body: Body, chassis: Chassis, command: Velocity, seconds: float) -> float:
        """Return the true turn."""
        place, facing = self._place(body), cmath.rect(1, body.heading)
        left, right = map(self.life.on_rug, wheel_places(place, facing))
        advance, turn = (rate * seconds for rate in chassis.run(command, seconds, (left, right)))
        move = advance * facing * cmath.rect(1, turn / 2)
        counted = advance, turn
        if abs(move) > 1e-9 and (contact := self._contact(body, place, move)):
            slant = contact.inward * (move / abs(move)).conjugate()  # its real part is 1 if it is dead ahead
            slide = (move - contact.inward * abs(move) * slant.real) * _SLIDE * (slant.real < _GLANCING)
            move = slide if slide and not self._contact(body, place, slide) else 0j
            if not (chassis.make.held_spin or move):
                turn = math.copysign(max(abs(turn) - _STICKING * seconds, 0.0), turn)
            pivot = _PIVOT * abs(advance) * slant.imag * bool(move or chassis.make.held_spin)
            spin = 1.0 if contact.slippery else max(chassis.make.held_spin, abs(move / advance))
            counted, turn = (advance * spin, turn + _COUNTED_PIVOT * pivot), turn + pivot
            body.bumped |= contact.felt and (contact.inward * facing.conjugate()).real > 0
        chassis.count(*counted)
        end = (place + move) / self.floor.resolution
        body.x, body.y, body.heading = end.real, end.imag, math.remainder(body.heading + turn, math.tau)
        return turn

    def _contact(self, body: Body, place: complex, move: complex) -> _Contact | None:
        radius, end = self.floor.robot_radius, place + move
        robots = (Disc(self._place(one), radius) for one in self.bodies if one is not body)
        for disc in (*self.life.discs, *robots):
            if abs(disc.place - end) < min(disc.radius + radius, abs(disc.place - place)):
                return _Contact((disc.place - place) / abs(disc.place - place), disc.felt, disc.slippery)
        cell = end / self.floor.resolution
        if self.floor.driving.clear(body.x, body.y, cell.real, cell.imag):
            return None
        return _Contact(self._toward_wall(body) or move / abs(move), True, False)

    def _toward_wall(self, body: Body) -> complex:
        """The direction in which the floor's clearance falls, or 0 where it does not."""
        clearance = self.floor.clearance
        row, column = (
            min(max(round(at), 1), size - 2)
            for at, size in zip((body.y, body.x), clearance.shape, strict=True)
        )
        around = clearance[row - 1 : row + 2, column - 1 : column + 2]
        slope = complex((around[:, 0] - around[:, -1]).sum(), (around[0] - around[-1]).sum())
        return slope / abs(slope) if slope else 0j

    def _place(self, body: Body) -> complex:
        return complex(body.x, body.y) * self.floor.resolution


def make_world(floor: Floor, settings: BodySettings, seed: int) -> World:
    return World(floor) if settings.ideal else PhysicalWorld(floor, MAKES[settings.body], settings.life, seed)
