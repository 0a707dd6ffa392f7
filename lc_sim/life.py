"""What a lived-in building has beyond its plan: loose things, rugs and people.

Places are x + iy, in metres along the floor's grid.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import NDArray

from lc_placement.floor import Floor, cells_of

_AREA_A_THING, _AREA_A_RUG, _AREA_A_PERSON = 12.0, 25.0, 40.0  # m² of floor for each; assumed
_THING_RADII = 0.15, 0.25  # metres; from a bin to a footstool
# Metres kept between a thing and any wall or other thing, so that no way is closed for good.
_THING_ROOM = 0.5
_LOW = 1 / 3  # share of things that hold a robot below its bumper
_SLIPPERY = 0.3  # share of those on which even regulated wheels spin freely, so that only the radio tells
_MOVE_PERIOD = 300.0  # seconds between two things being put elsewhere
_RUG_RADIUS = 0.9  # metres; a rug of about 2.5 m²
_PERSON_RADIUS, _WALKING_SPEED = 0.2, 0.9  # metres at the ankles, and m/s indoors
_LINGERING = 5.0, 60.0  # seconds for which a person stands between two walks
_BODY_LOSS, _SHADOW_WIDTH = 7.5, 0.35  # dB that a body takes in a room, as measured, and metres of its shadow
_TRIES = 60  # random places that are tried for a thing or a walk, before giving up for now


@dataclass
class Disc:
    """Something round that stops a robot."""

    place: complex
    radius: float
    felt: bool = True  # whether it presses a bumper
    slippery: bool = False


@dataclass
class _Person:
    disc: Disc
    goal: complex | None = None
    stays_until: float = 0.0


class Life:
    """`amount` scales the numbers of things, rugs and people. People step over robots, and stand about."""

    def __init__(self, floor: Floor, amount: float, random: Random) -> None:
        self._floor, self._random, self.time = floor, random, 0.0
        self._places = cells_of(floor.reachable) @ [1, 1j] * floor.resolution
        self._room = floor.clearance[floor.reachable]
        self._things_wanted, rugs, self._people_wanted = (
            math.ceil(amount * floor.area / each) for each in (_AREA_A_THING, _AREA_A_RUG, _AREA_A_PERSON)
        )
        self.things: list[Disc] = []
        self.rugs = [self._anywhere() for _ in range(rugs)]
        self._people: list[_Person] = []
        self._moved_at = 0.0

    @property
    def discs(self) -> list[Disc]:
        return [*self.things, *(one.disc for one in self._people if one.disc.place == one.goal)]

    def on_rug(self, place: complex) -> bool:
        return any(abs(place - rug) < _RUG_RADIUS for rug in self.rugs)

    def shadows(self, place: complex, beacons: NDArray[np.complex128]) -> NDArray[np.float64]:
        """The dB that people take from each beacon's level at a place."""
        toward, people = beacons - place, np.array([one.disc.place - place for one in self._people], complex)
        seen = people[:, None] * toward.conj() / (abs(toward) + 1e-9)
        between = (seen.real > 0) & (seen.real < abs(toward))
        shade = np.minimum(np.maximum(1.5 - abs(seen.imag) / _SHADOW_WIDTH * 1.5, 0), 1)
        return np.asarray((_BODY_LOSS * between * shade).sum(axis=0))

    def advance_to(self, time: float, robots: Sequence[complex]) -> None:
        """Let time pass. Nothing is put down on a robot, so things come only once the robots are there."""
        seconds, self.time = max(time - self.time, 0.0), max(time, self.time)
        if self.things and self.time - self._moved_at >= _MOVE_PERIOD:
            self._moved_at = self.time
            self.things.pop(self._random.randrange(len(self.things)))
            self._things_wanted = len(self.things) + 1
        while len(self.things) < self._things_wanted:
            if not self._put_down_a_thing(robots):
                self._things_wanted -= 1
        while len(self._people) < self._people_wanted:
            self._people.append(_Person(Disc(self._anywhere(), _PERSON_RADIUS)))
        for person in self._people if seconds else ():
            self._walk(person, seconds, robots)

    def clear_for(self, robot: complex) -> None:
        """Take away whatever stands where a robot is put down."""
        reach = self._floor.robot_radius
        self.things = [one for one in self.things if abs(one.place - robot) > one.radius + reach]
        self._people = [one for one in self._people if abs(one.disc.place - robot) > _PERSON_RADIUS + reach]

    def _put_down_a_thing(self, robots: Sequence[complex]) -> bool:
        radius, low = self._random.uniform(*_THING_RADII), self._random.random() < _LOW
        roomy = self._places[self._room > radius + _THING_ROOM]
        taken = [*robots, *(one.place for one in self.things)]
        for _ in range(_TRIES if len(roomy) else 0):
            place = complex(roomy[self._random.randrange(len(roomy))])
            if all(abs(place - other) > radius + _THING_RADII[1] + _THING_ROOM for other in taken):
                self.things.append(Disc(place, radius, not low, low and self._random.random() < _SLIPPERY))
                return True
        return False

    def _walk(self, person: _Person, seconds: float, robots: Sequence[complex]) -> None:
        disc = person.disc
        if person.goal is None or (disc.place == person.goal and self.time >= person.stays_until):
            person.goal = self._in_view_of(disc.place)
        if disc.place == person.goal and self.time < person.stays_until:
            return
        way = person.goal - disc.place
        if abs(way) > _WALKING_SPEED * seconds:
            disc.place += way / abs(way) * _WALKING_SPEED * seconds
        elif any(abs(person.goal - one) < _PERSON_RADIUS + 2 * self._floor.robot_radius for one in robots):
            person.goal = None
        else:
            disc.place, person.stays_until = person.goal, self.time + self._random.uniform(*_LINGERING)

    def _in_view_of(self, place: complex) -> complex:
        start = place / self._floor.resolution
        for _ in range(_TRIES):
            end = (goal := self._anywhere()) / self._floor.resolution
            if self._floor.sight.clear(start.real, start.imag, end.real, end.imag):
                return goal
        return place

    def _anywhere(self) -> complex:
        return complex(self._places[self._random.randrange(len(self._places))])
