"""Batteries, docks, and a base's own way onto one. docs/simulation.md gives the figures' sources.

Places are x + iy in the map's frame, in metres.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lc_core.errors import InputError
from lc_navigation.motion.step import Velocity, clamp
from lc_placement.floor import Floor, cells_of, values_at
from lc_sim.world import Body, Pose, World

APPROACH = 0.7  # metres from a dock's spot to where a robot stands on the dock
_STANDING_DRAIN = 0.63  # share of its driving power that a standing robot takes, as in iRobot's simulator
_CHARGING_TIME = 1.0  # runtimes that a full charge takes; assumed
_BEAM_RANGE = 1.5  # metres from which a base sees its dock's infrared beam
_BEAM_HALF_ANGLE = math.radians(70)  # to either side of the dock's axis
_SEATED = 0.06  # metres from its place on the dock within which a robot has contact
_DOCKING = Velocity(0.1, 0.8)  # m/s and rad/s of a base's own docking
_STEERING = 2.0  # rad/s of turning for each radian by which the dock is off to the side
_AIMED = 0.4  # radians off the dock up to which the base drives on as it turns
_DOCK_SPACING = 1.5  # least metres between two docks that are placed for a demo or a benchmark


class Dock(NamedTuple):
    """Where a robot stands on a dock, and the way that it then faces."""

    place: complex
    facing: complex

    @classmethod
    def ahead_of(cls, x: float, y: float, heading: float) -> "Dock":
        return cls(complex(x, y) + cmath.rect(APPROACH, heading), cmath.rect(1, heading))


class PowerSystem:
    """One robot's battery and docking. `runtime` is its seconds of driving on a full battery."""

    def __init__(
        self, world: World, body: Body, docks: Sequence[Dock], runtime: float, charge: float = 1.0
    ) -> None:
        self._world, self._body, self._docks, self._runtime = world, body, docks, runtime
        self.charge, self.docking, self.mains = charge, False, True

    @property
    def docked(self) -> bool:
        place = complex(*self._world.pose(self._body)[:2])
        return any(abs(one.place - place) < _SEATED for one in self._docks)

    def wheels(self, command: Velocity) -> Velocity:
        """What the motors are told. A base that is docking ignores commands, and a flat one stands."""
        if not self.charge or (self.docked and (self.docking or command.speed > 0)):
            return Velocity()
        return self._toward_dock() if self.docking else command

    def use(self, seconds: float, driving: bool) -> None:
        drain = 1.0 if driving else _STANDING_DRAIN
        rate = 1 / _CHARGING_TIME if self.docked and self.mains else -drain
        self.charge = min(max(self.charge + rate * seconds / self._runtime, 0.0), 1.0)

    def _toward_dock(self) -> Velocity:
        x, y, heading = self._world.pose(self._body)
        seen = [one.place - complex(x, y) for one in self._docks if self._in_beam(one, complex(x, y))]
        if not seen:
            return Velocity(0.0, _DOCKING.turn_rate)
        off = math.remainder(cmath.phase(min(seen, key=abs)) - heading, math.tau)
        return Velocity(_DOCKING.speed * (abs(off) < _AIMED), clamp(_STEERING * off, _DOCKING.turn_rate))

    def _in_beam(self, dock: Dock, place: complex) -> bool:
        floor, way = self._world.floor, (dock.place - place) / dock.facing + 2 * _SEATED
        if abs(way) > _BEAM_RANGE or abs(cmath.phase(way)) > _BEAM_HALF_ANGLE:
            return False
        return bool(
            floor.sight.clear(self._body.x, self._body.y, *floor.to_grid((dock.place.real, dock.place.imag)))
        )


def dock_spots(floor: Floor, count: int) -> list[Pose]:
    """Spots for docks that stand against walls, with the most room before them, as an owner would choose."""
    cells, spots = floor.to_metres(cells_of(floor.reachable)) @ np.array([1, 1j]), list[Pose]()

    def room(places: np.ndarray) -> np.ndarray:
        points = floor.to_grid(np.column_stack([places.real, places.imag]))
        return np.asarray(values_at(floor.clearance * floor.reachable, points))

    options = []
    for heading in floor.origin[2] + np.arange(4) * math.pi / 2:
        ahead = cmath.rect(1, heading)
        seat = room(cells + APPROACH * ahead)
        sides = [room(cells + ahead * side) for side in (0.5j, -0.5j, -0.5)]
        fits = (seat > floor.robot_radius + 0.02) & (seat < floor.robot_radius + 0.17)
        score = np.min([room(cells), *sides], axis=0)
        options += [
            (float(its), complex(at), float(heading))
            for its, at in zip(score[fits], cells[fits], strict=True)
        ]
    for _, place, heading in sorted(options, key=lambda one: -one[0]):
        if len(spots) < count and all(abs(place - complex(*one[:2])) > _DOCK_SPACING for one in spots):
            spots.append((round(place.real, 2), round(place.imag, 2), math.remainder(heading, math.tau)))
    if len(spots) < count:
        raise InputError(f"the floor has no room for {count} docks")
    return spots
