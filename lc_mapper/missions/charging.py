"""A robot's way to a dock or, with none, to its home spot."""

from typing import Protocol

from lc_mapper.missions.context import TripContext
from lc_mapper.missions.errands import drive_to
from lc_mapper.missions.mission import Assignment, Plan
from lc_mapper.missions.parking import place_aside
from lc_mapper.missions.suspension import Rank
from lc_navigation.places.frames import local_map_at
from lc_navigation.protocol import Code, Outcome, Task, TaskKind, trip_to

_WAIT = Task(TaskKind.WAIT, amount=5000)  # milliseconds between two looks at the battery and the docks
_TRIES = 4  # approaches to one dock before the robot gives it up for a while
_WAY_OFF = Task(TaskKind.RANDOM_WALK, amount=3)  # arcs that get a robot off a dock, or to a new approach


class DockKeeper(Protocol):
    """Who says which robot may use which dock. Docks and homes are given by their spots' keys."""

    def dock_for(self, robot: str) -> str: ...
    def give_up(self, robot: str, dock: str, cause: Outcome) -> None: ...
    def home_of(self, robot: str) -> str: ...
    def is_charged(self, robot: str) -> bool: ...


class Charging(Assignment):
    """At the rank of resting, it ends once the robot is put away. Otherwise it waits for the charge."""

    def __init__(self, fleet: TripContext, docks: DockKeeper, rank: Rank) -> None:
        super().__init__()
        self._fleet, self._docks, self.rank = fleet, docks, rank
        self.any_robot = self.begun = True

    def plan(self, robot: str) -> Plan:
        member, put_away = self._fleet.members[robot], False
        while self.rank is Rank.RESTING or not self._docks.is_charged(robot):
            if not member.docked and (dock := self._docks.dock_for(robot)):
                put_away = False
                yield from self._dock(robot, dock)
            elif not (member.docked or put_away):
                put_away = True
                yield from self._go_home(robot)
            elif self.rank is Rank.RESTING:
                break
            else:
                self.goal, self.activity = "", "charging" if member.docked else "needs charging"
                yield _WAIT
        self.outcome = Outcome(Code.OK, "rested")

    def _dock(self, robot: str, dock: str) -> Plan:
        self.goal = self._fleet.site.name_of(dock)
        for attempt in range(_TRIES):
            self.activity = "going"
            if attempt:  # driving shows a robot where it really is
                yield _WAY_OFF
            if (outcome := (yield from drive_to(self._fleet, robot, dock))).ok:
                self.activity = "docking"
                outcome = yield Task(TaskKind.DOCK)
            if outcome.ok or self._docks.dock_for(robot) != dock:
                return
        self._docks.give_up(robot, dock, outcome)

    def _go_home(self, robot: str) -> Plan:
        if home := self._docks.home_of(robot):
            self.goal, self.activity = self._fleet.site.name_of(home), "going"
            yield from drive_to(self._fleet, robot, home)


class LeavingDock(Charging):
    """The mission of making room for a robot that needs the dock more."""

    def plan(self, robot: str) -> Plan:
        fleet, atlas = self._fleet, self._fleet.site.places.atlas
        self.activity = "making way"
        if self._docks.home_of(robot):
            yield from self._go_home(robot)
        elif atlas and (place := place_aside(atlas, fleet.planner, robot)) is not None:
            spot = local_map_at(atlas, place)
            yield trip_to(spot.landmarks[0], spot, 0.0, until_heard=False)
        if fleet.members[robot].docked:
            yield _WAY_OFF
        self.outcome = Outcome(Code.OK, "left the dock")
