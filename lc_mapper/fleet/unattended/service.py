"""The fleet's unattended work, as one thing that its host tends."""

import math
from collections.abc import Callable

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.dispatcher import Dispatcher
from lc_mapper.fleet.resumption import OutageSettings
from lc_mapper.fleet.unattended.alerts import Alerts, Cause, causes_in
from lc_mapper.fleet.unattended.autonomy import Autonomy
from lc_mapper.fleet.unattended.calendar import Calendar
from lc_mapper.fleet.unattended.charger import Charger
from lc_mapper.fleet.unattended.energy import ChargingSettings
from lc_mapper.fleet.unattended.job_desk import JobDesk
from lc_mapper.fleet.unattended.job_runner import JobRunner
from lc_mapper.map.moments import Moment, this_moment
from lc_mapper.missions.charging import Charging
from lc_mapper.missions.delivering import Delivering
from lc_mapper.missions.suspension import Reason
from lc_navigation.protocol import Code, Outcome

# Seconds between two looks for robots to send; nobody notices that, and it costs little.
_PLANNING_PERIOD = 1.0


class Service:
    """`troubles` holds what the host itself needs a person for, by the alert's id."""

    def __init__(
        self,
        coordinator: Coordinator,
        dispatcher: Dispatcher,
        notes: dict[str, str],
        outages: OutageSettings,
        charging: ChargingSettings,
        clock: Callable[[], Moment] = this_moment,
    ) -> None:
        self._coordinator, self._dispatcher, self._outages = coordinator, dispatcher, outages
        self._calendar = Calendar(coordinator.site, notes, clock)
        self.autonomy, self.alerts = Autonomy(coordinator.members, notes), Alerts()
        self.desk = JobDesk(coordinator)
        self._charger = Charger(coordinator, charging, self.autonomy.allows)
        self._runner = JobRunner(coordinator, self._charger.docks, charging, self.autonomy.allows)
        self.troubles: dict[str, str] = {}
        self._now: float | None = None
        self._planned_at = -math.inf
        self._presses: dict[str, int] = {}
        self._heard_at: dict[str, float] = {}  # of the robots that carry goods
        self._charger.docks.follow(0.0)
        if self._calendar.outage >= outages.resume_within:
            self._after_outage()

    @property
    def in_use(self) -> bool:
        """Whether the server has anything for which it would move a robot unasked."""
        return bool(self._coordinator.site.jobs.open) or self._charger.docks.exist

    @property
    def date(self) -> float:
        """Seconds since 1970 at the last tending. Whatever is timed by it follows the date's next step."""
        return self._calendar.date

    @property
    def suspended(self) -> str:
        """Why jobs and charging stand still, or nothing."""
        return min((one.value for one in self.autonomy.fleet.reasons), default="")

    def tend(self, now: float, date: float) -> None:
        """Call it several times a second, and before each save. `now` is a steady time in seconds."""
        passed, self._now = now - (now if self._now is None else self._now), now
        self._charger.docks.follow(now)
        self._calendar.follow(now, date, self.in_use)
        if passed > self._dispatcher.longest_wait:
            self._after_outage()
        if self._dispatcher.held:
            self.suspend(Reason.STOPPED)
        self._follow_buttons()
        self._follow_absences(now)
        self.autonomy.follow(now, self.in_use)
        self._runner.follow(now)
        if now - self._planned_at >= _PLANNING_PERIOD:
            self._planned_at = now
            self._runner.release_due(date, not self.autonomy.fleet)
            self._charger.charge_the_low(self._runner.carrying)
            self._runner.assign()
            self._charger.rest_the_idle(now)
            own = (Cause(*one) for one in self.troubles.items() if one[1])
            found = causes_in(self._coordinator, self._dispatcher, self.autonomy, self._charger)
            self.alerts.follow([*own, *found], now, date)
        self._dispatcher.send_new_orders()

    def suspend(self, reason: Reason) -> None:
        """Jobs keep their state, and their robots stand. With nothing to stop, only a pause is kept."""
        if self.in_use or reason is Reason.PAUSED:
            self.autonomy.fleet.add(reason)
        for member in self._coordinator.members.values():
            if isinstance(member.mission, Delivering | Charging):
                self._coordinator.end(member.mission, Outcome(Code.PREEMPTED, "jobs were suspended"))
                member.parked_at_stop = None

    def _after_outage(self) -> None:
        if not self._outages.resume_always:
            self.suspend(Reason.OUTAGE)

    def _follow_buttons(self) -> None:
        """A press lets a suspended robot work again. Otherwise it is a confirmation."""
        presses = {robot: member.state.presses for robot, member in self._coordinator.members.items()}
        for robot, count in presses.items():
            if count > self._presses.get(robot, count) and not self.autonomy.release(robot):
                self.desk.press(robot)
        self._presses = presses

    def _follow_absences(self, now: float) -> None:
        """A robot that was off for long must not drive away with its goods as soon as it is switched on."""
        members, heard_at = self._coordinator.members, self._heard_at
        self._heard_at = {
            one: now if one in members else heard_at.get(one, now) for one in self._runner.carrying
        }
        for robot, since in self._heard_at.items():
            if now - since > self._dispatcher.longest_wait and not self._outages.resume_always:
                self.autonomy.robots[robot].add(Reason.OUTAGE)
