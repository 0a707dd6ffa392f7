"""Going on with an exploration that an outage cut short."""

import json
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from lc_core.settings import Settings, setting
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.map.moments import Moment, noted_moment, this_moment
from lc_mapper.missions.policies import can_run, find_policy
from lc_mapper.missions.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.missions.suspension import Reason
from lc_navigation.protocol import Code, RequestError

# Its words: the policy, the observation count to stop at or 0, and /NAME for each dismissed robot.
_NOTE = "exploring"
_ALIVE = "exploring_at"  # when it was last known to run, as a Moment in JSON; empty once it has stopped
_STOPS = "exploring_stops"  # `Mission.stops` in JSON
_TEAM = "exploring_team"  # /NAME for each robot that it is confined to
_PAUSED = "paused"  # `exploration` if that is paused, and /NAME for each paused robot
# Seconds between notes that the exploration is alive; each is a disk write, and an outage seems longer by up
# to this much.
_STAMP_PERIOD = 1.0
_OUTAGES = (Code.ROBOT_SILENT, Code.SERVER_SILENT)  # the endings after which an exploration can be resumed


@dataclass(frozen=True)
class OutageSettings(Settings):
    """When robots may set off again by themselves."""

    live = True

    resume_within: float = setting(
        60.0,
        "the longest outage, in seconds, after which exploring, jobs and charging go on unasked",
        (0, 10**7),
    )
    resume_always: bool = setting(
        False, "whether jobs and charging go on unasked after any outage, also after a power cut"
    )


class Resumption:
    """Keeps a note of the exploration under way, among the notes that are saved with the map."""

    def __init__(
        self,
        coordinator: Coordinator,
        notes: dict[str, str],
        settings: ExplorationSettings,
        clock: Callable[[], Moment] = this_moment,
    ) -> None:
        self._coordinator, self._notes, self._settings, self._clock = coordinator, notes, settings, clock
        self._mission: Exploration | None = None
        self._head, self._stamped_at = "", -math.inf
        for robot in self._names(_PAUSED):
            coordinator.pause(robot, True)

    @property
    def resumable(self) -> bool:
        if self._mission:
            return bool(self._mission.outcome and self._mission.outcome.code in _OUTAGES)
        return self._noted() is not None

    def start(self, policy: str, limit: int, robots: Iterable[str] = ()) -> Exploration:
        """`limit` is the most observations from now on, or 0. With no `robots`, all explore."""
        mission = find_policy(policy)(self._coordinator, self._settings, limit)
        mission.only = frozenset(robots)
        self._coordinator.start_fleet(mission)
        end = self._coordinator.site.complex.observations + limit if limit else 0
        self._mission, self._head, self._stamped_at = mission, f"{policy} {end}", -math.inf
        self.update()
        return mission

    def resume(self) -> Exploration:
        """Resume on request, with the whole team. An exploration that is running is left as it is."""
        self.update()
        if self._mission:
            return self._mission
        if not (noted := self._noted()):
            raise RequestError(Code.INVALID_REQUEST, "no exploration was cut short")
        return self.start(*noted, self._names(_TEAM))

    def resume_if_recent(self, within: float) -> bool:
        """Resume at the server's start after a short outage. Robots that were taken off it stay off."""
        noted, dismissed = self._noted(), self._names(_NOTE)
        outage, stops = math.inf, {}
        with suppress(ValueError, TypeError):  # an earlier release noted neither
            stops = dict(json.loads(self._notes.get(_STOPS, "")))
            outage = self._clock().since(alive) if (alive := noted_moment(self._notes, _ALIVE)) else math.inf
        if not noted:
            return False
        if outage >= within:
            self._notes[_ALIVE] = ""
            return False
        paused = self._notes.get(_PAUSED, "").startswith("exploration")
        mission = self.start(*noted, self._names(_TEAM))
        if paused:
            mission.suspension.add(Reason.PAUSED)
        mission.dismissed.update(dismissed)
        mission.stops.update(stops)
        self.update()
        return True

    def update(self) -> None:
        """Bring the notes up to date. Called before each save."""
        mission, notes = self._mission, self._notes
        paused = ["exploration" if mission and mission.paused else "", *sorted(self._coordinator.paused)]
        if paused != [""] or _PAUSED in notes:
            notes[_PAUSED] = " /".join(paused)
        if mission and mission.outcome:
            self._mission, notes[_ALIVE], notes[_STOPS] = None, "", ""
            notes[_NOTE] = self._head if mission.outcome.code in _OUTAGES else ""
        elif mission:
            notes[_NOTE] = " /".join([self._head, *sorted(mission.dismissed)])
            notes[_TEAM] = " /".join(["", *sorted(mission.only)])
            notes[_STOPS] = json.dumps({robot: stop for robot, stop in mission.stops.items() if stop})
            if (now := self._clock()).uptime - self._stamped_at > _STAMP_PERIOD:
                notes[_ALIVE], self._stamped_at = json.dumps(now), now.uptime

    def _names(self, note: str) -> list[str]:
        return self._notes.get(note, "").split(" /")[1:]

    def _noted(self) -> tuple[str, int] | None:
        """The policy, and what is left of the limit."""
        policy, _, end = self._notes.get(_NOTE, "").split(" /")[0].partition(" ")
        if not end.isdecimal() or not can_run(policy):
            return None
        return policy, max(int(end) - self._coordinator.site.complex.observations, 1) if int(end) else 0
