"""Sending robots to charge when they are low, and to rest when they are idle."""

from collections.abc import Callable, Collection, Iterable

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.unattended.docks import Docks
from lc_mapper.fleet.unattended.energy import ChargingSettings, charge_needed
from lc_mapper.missions.charging import Charging, LeavingDock
from lc_mapper.missions.delivering import Delivering
from lc_mapper.missions.suspension import Rank
from lc_navigation.protocol import Code, Outcome

# Charge that a robot must have more than another to give its dock up early, so that they do not swap often.
_WORTH_A_SWAP = 0.3
# The same for an idle robot that is not yet low, which then has time for several tries at a dock.
_WORTH_AN_EARLY_SWAP = 0.45
_NOT_CHARGING = 0.05  # charge that a robot may lose on its dock before it counts as not being charged


class Charger:
    """`allowed` says whether a robot may be moved unasked."""

    def __init__(
        self, coordinator: Coordinator, settings: ChargingSettings, allowed: Callable[[str], bool]
    ) -> None:
        self._coordinator, self._members = coordinator, coordinator.members
        self._settings, self._allowed = settings, allowed
        self.docks = Docks(coordinator, settings)
        self._idle_since: dict[str, float] = {}
        self._put_away: set[str] = set()  # idle robots that need not go home again
        self._best: dict[str, float] = {}  # each docked robot's highest charge there

    def charge_the_low(self, carrying: Collection[str]) -> None:
        """Robots that are `carrying` goods first deliver them, if they can.

        One that a person has set moving is sent to charge even while unattended work is suspended.
        """
        for robot in self._coordinator.available(Rank.CHARGING, any_explorer=True):
            member = self._members[robot]
            if member.charge is None or not (member.mission or self._allowed(robot)):
                continue
            if self._must_charge(robot, member.charge, robot in carrying):
                cause = Outcome(
                    Code.LOW_BATTERY, f"{robot} must charge: its battery is at {member.charge:.0%}"
                )
                self._coordinator.preempt(
                    robot, Charging(self._coordinator, self.docks, Rank.CHARGING), cause
                )
        settings = self._settings
        for robot in self._neediest_first(filter(self._waits_for_dock, self._members)):
            fuller = max(
                (self._members[robot].charge or 0.0) + _WORTH_A_SWAP, settings.battery_low + _WORTH_A_SWAP / 2
            )
            self._make_room(robot, min(fuller, settings.battery_ready))

    def rest_the_idle(self, now: float) -> None:
        members, docks = self._members, self.docks
        self._idle_since = {
            name: self._idle_since.get(name, now) for name, one in members.items() if not one.mission
        }
        self._put_away = {
            robot
            for robot, one in members.items()
            if isinstance(one.mission, Charging) or (robot in self._put_away and not one.mission)
        }
        for robot in self._neediest_first(filter(self._allowed, self._coordinator.available(Rank.RESTING))):
            if members[robot].docked or now - self._idle_since[robot] < self._settings.rest_after:
                continue
            if docks.free_for(robot) or (docks.home_of(robot) and robot not in self._put_away):
                self._coordinator.preempt(robot, Charging(self._coordinator, docks, Rank.RESTING))
            elif (charge := members[robot].charge) is not None and docks.keys:
                self._make_room(robot, charge + _WORTH_AN_EARLY_SWAP)

    def trouble(self, robot: str) -> str:
        """Why a robot's battery needs a person, or nothing."""
        member, settings = self._members[robot], self._settings
        if (charge := member.charge) is None:
            return ""
        best = self._best[robot] = max(self._best.get(robot, 0.0), charge) if member.docked else 0.0
        if charge >= settings.battery_low:
            return ""
        if member.docked:
            return (
                "is on its dock, but does not charge" if charge < best - _NOT_CHARGING or not charge else ""
            )
        failure = self.docks.failures.get(robot)
        if charge > settings.battery_reserve and self.docks.usable_by(robot) and not failure:
            return ""
        return "needs a person to charge it" + (f", since {failure.message}" if failure else "")

    def _must_charge(self, robot: str, charge: float, carrying: bool) -> bool:
        mission, settings = self._members[robot].mission, self._settings
        working = bool(mission and mission.rank is Rank.WORKING)
        if charge >= settings.battery_ready:
            return False
        if not (refuges := self.docks.refuges(robot)):  # then a person's own goal is left to that person
            return charge < settings.battery_reserve and (isinstance(mission, Delivering) or not working)
        if charge < settings.battery_low and not (working or carrying):
            return True
        return charge < settings.battery_reserve + charge_needed(self._coordinator, robot, (), 0.0, refuges)

    def _waits_for_dock(self, robot: str) -> bool:
        member = self._members[robot]
        charging = bool(member.mission and member.mission.rank is Rank.CHARGING)
        return (
            charging and not member.docked and robot not in self.docks.held and not self.docks.free_for(robot)
        )

    def _neediest_first(self, robots: Iterable[str]) -> list[str]:
        return sorted(robots, key=lambda robot: self._members[robot].charge or 0.0)

    def _make_room(self, needy: str, enough: float) -> None:
        """Send a robot with `enough` charge off its dock, unless one is leaving already."""
        members, usable = self._members, self.docks.usable_by(needy)
        if any(isinstance(one.mission, LeavingDock) for one in members.values()):
            return
        holders = [
            (charge, robot)
            for robot, dock in self.docks.held.items()
            if dock in usable
            and robot in members
            and self._allowed(robot)
            and members[robot].at_command
            and not members[robot].suspension
            and isinstance(members[robot].mission, Charging | None)
            and (charge := members[robot].charge or 0.0) >= enough
        ]
        if holders:
            self._coordinator.preempt(
                max(holders)[1], LeavingDock(self._coordinator, self.docks, Rank.RESTING)
            )
