"""Which robot has which dock."""

import math

from lc_core.landmarks import Landmark
from lc_mapper.fleet.unattended.energy import ChargingSettings, landmark_of
from lc_mapper.map.closed_discs import point_of
from lc_mapper.missions.charging import Charging, LeavingDock
from lc_mapper.missions.context import TripContext
from lc_mapper.routes.distances import metres_between
from lc_navigation.protocol import Outcome

_SHUNNED_FOR = 300.0  # seconds for which a robot leaves a dock alone that it has failed at
_NEAR_DOCKS = 3  # docks that a robot's battery must be able to reach; one of so many is free or can be freed


class Docks:
    """A robot holds a dock from setting out for it until it has left it. Docks are their spots' keys."""

    def __init__(self, fleet: TripContext, settings: ChargingSettings) -> None:
        self._fleet, self._settings = fleet, settings
        self.keys: list[str] = []
        self.held: dict[str, str] = {}  # by robot
        self.failures: dict[str, Outcome] = {}  # each robot's last, until it has docked
        self._homes: dict[str, str] = {}
        self._spots: object = None
        self._shunned: dict[tuple[str, str], float] = {}  # robots and docks, and until when
        self._standing: set[str] = set()  # robots that were docked at their last report
        self._now = 0.0

    @property
    def exist(self) -> bool:
        """Whether the map has any dock or home."""
        return bool(self.keys or self._homes)

    def follow(self, now: float) -> None:
        site, members, self._now = self._fleet.site, self._fleet.members, now
        if site.spots is not self._spots:
            self._spots, self.keys = site.spots, sorted(key for key, one in site.spots.items() if one.dock)
            self._homes = {one.home_of: key for key, one in site.spots.items() if one.home_of}
        docked = {robot for robot, member in members.items() if member.docked}
        self._standing = docked | (self._standing - members.keys())  # one may be switched off on its dock
        coming = {
            robot
            for robot, member in members.items()
            if isinstance(member.mission, Charging) and not isinstance(member.mission, LeavingDock)
        }
        self.held = {
            robot: dock
            for robot, dock in self.held.items()
            if dock in self.keys and robot in self._standing | coming
        }
        for robot in sorted(docked):
            self.failures.pop(robot, None)
            if robot not in self.held:
                self._seat(robot)

    def usable_by(self, robot: str) -> list[str]:
        """The docks that a robot could use if they were free, the nearest first."""
        power = self._fleet.members[robot].state.power
        usable = [one for one in self.keys if self._shunned.get((robot, one), -math.inf) < self._now]
        return self._by_distance(robot, usable) if power and power.can_dock else []

    def free_for(self, robot: str) -> str:
        return next((one for one in self.usable_by(robot) if one not in self.held.values()), "")

    def refuges(self, robot: str) -> list[Landmark]:
        """Where a robot may have to go to be charged."""
        spots = self.usable_by(robot)[:_NEAR_DOCKS] or filter(None, [self.home_of(robot)])
        return list(map(self._fleet.site.landmark_at, spots))

    def dock_for(self, robot: str) -> str:
        """The dock that a robot holds, or a free one, which it then holds; empty if there is none."""
        if robot not in self.held and (dock := self.free_for(robot)):
            self.held[robot] = dock
        return self.held.get(robot, "")

    def give_up(self, robot: str, dock: str, cause: Outcome) -> None:
        self.held.pop(robot, None)
        self._shunned[robot, dock], self.failures[robot] = self._now + _SHUNNED_FOR, cause

    def home_of(self, robot: str) -> str:
        return self._homes.get(robot, "")

    def is_charged(self, robot: str) -> bool:
        charge = self._fleet.members[robot].charge
        return charge is None or charge >= self._settings.battery_ready

    def _seat(self, robot: str) -> None:
        """Find the dock of a robot that a person has put on it, or that was there before a restart."""
        site, power = self._fleet.site, self._fleet.members[robot].state.power
        taken = {dock for other, dock in self.held.items() if other in self._standing}
        located = robot in site.places.beliefs or not site.places.atlas
        if power and power.can_dock and located and (free := [one for one in self.keys if one not in taken]):
            dock = self._by_distance(robot, free)[0]
            self.held = {other: its for other, its in self.held.items() if its != dock} | {robot: dock}

    def _by_distance(self, robot: str, docks: list[str]) -> list[str]:
        site, here = self._fleet.site, landmark_of(self._fleet, robot)
        belief = site.places.beliefs.get(robot)

        def distance(dock: str) -> float:
            point = point_of(site, dock)
            straight = abs(point - belief.place) if belief and point is not None else 0.0
            return straight + metres_between(self._fleet.planner, here, site.landmark_at(dock))

        return sorted(docks, key=distance)
