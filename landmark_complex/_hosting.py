"""What stands in for the server node's timers and topics, on the caller's clock."""

import logging
import secrets
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import TypeVar

from landmark_complex._arguments import Value, as_input_errors
from landmark_complex._jobs import Job
from lc_core.errors import InputError
from lc_core.settings import settings_of
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.intake import Limits, undecoded
from lc_mapper.fleet.manager import SAVE_PERIOD, FleetManager, ManagerSettings
from lc_mapper.fleet.resumption import OutageSettings
from lc_mapper.fleet.unattended.energy import ChargingSettings
from lc_mapper.map.analysis import analyse_now
from lc_mapper.map.file.store import MapStore
from lc_mapper.map.moments import Moment, this_moment
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_navigation.protocol import Envelope, Reply, Report

SERVER_SETTINGS = (ExplorationSettings, Limits, OutageSettings, ChargingSettings)
# Seconds by which a packet may lie ahead of its step, or a step behind another robot's, as clocks differ.
CLOCK_SLACK = 1.0

T = TypeVar("T")

_log = logging.getLogger("landmark_complex")


class Host:
    """Keeps the time, takes reports and saves. `now` is in seconds since the first step."""

    def __init__(
        self, path: Path, given: Mapping[str, Value], send: Callable[[str, Reply], None], date: float | None
    ) -> None:
        """With a `date`, the caller's calendar replaces the computer's, and each opening is like a reboot."""
        self.settings = settings = ManagerSettings(
            settings_of(ExplorationSettings, given),
            settings_of(Limits, given),
            settings_of(OutageSettings, given),
            settings_of(ChargingSettings, given),
        )
        self.now = self._saved_at = 0.0
        self._opened_on, boot = int(this_moment().date) if date is None else date, secrets.token_hex(8)

        def clock() -> Moment:
            return this_moment() if date is None else Moment(boot, self.now, self.date)

        self._store = MapStore(path, shared=True, now=clock())
        # A robot must not take a restarted server's first order for one it has done.
        coordinator = Coordinator(self._store.site, 1 + secrets.randbits(31), chart=self._chart)
        self.manager = FleetManager(self._store, coordinator, settings, send, clock)
        self.jobs: list[Job] = []  # until they are done
        self._first_time: float | None = None
        self.closed, self._complaint = False, ""
        self._store.site.places.calendar = lambda: self.date
        self.manager.resume_if_recent()

    @property
    def date(self) -> float:
        """Seconds since 1970, passing at the caller's pace. A map stores the end of a closure as a date."""
        return self._opened_on + self.now

    def require_open(self) -> None:
        if self.closed:
            raise InputError("the server is closed")

    def reach(self, time: float) -> float:
        """Move the clock on to a robot's time, and return that in seconds since the first step."""
        self.require_open()
        first = time if self._first_time is None else self._first_time
        if time - first < self.now - CLOCK_SLACK:
            raise InputError(f"the time went back to {time!r}; another robot is at {first + self.now:g}")
        self._first_time, self.now = first, max(self.now, time - first)
        self.manager.dispatcher.notice_time(self.now)
        return time - first + CLOCK_SLACK  # never negative, as in a report

    def receive(self, sender: Envelope, report: Report) -> None:
        if refusal := self.manager.dispatcher.receive(sender, *undecoded(report), self.now):
            self._complain(refusal)

    def work(self) -> None:
        """Do what is due. A job that has ended is on the disk before its caller can see that."""
        for job in self.jobs:
            job._start_if_ready(self.now)
        count, self.jobs = len(self.jobs), [job for job in self.jobs if not job.done]
        if self.now - self._saved_at >= SAVE_PERIOD or len(self.jobs) < count:
            self._saved_at = self.now
            self.manager.dispatcher.drop_silent(self.now)
            self.manager.coordinator.cartographer.update()
            try:
                self.save()
            except InputError as error:  # robots drive on, and keep their news until a save works
                self._complain(f"cannot save, so nothing is acknowledged: {error}")

    def edit(self, change: Callable[[], T]) -> T:
        """Make a change that the caller has asked for, and save it."""
        self.require_open()
        with as_input_errors():
            result = change()
        self.save()
        return result

    def save(self) -> None:
        troubles = self.manager.service.troubles
        self.manager.service.tend(self.now, self.date)
        try:
            self.manager.save()
        except InputError as error:
            troubles["disk"] = f"The server cannot save: {error}."
            raise
        troubles["disk"] = ""

    def close(self) -> None:
        self.closed = True
        try:
            self.manager.shut_down()
            self.manager.save()
        finally:
            self._store.close()

    def _chart(self, analysis: Callable[[SiteMap], T]) -> Future[T]:
        """Chart at once. A failure is left to the cartographer, which logs it and keeps the old chart."""
        try:
            return analyse_now(self._store.site, analysis)
        except Exception as error:
            (failed := Future[T]()).set_exception(error)
            return failed

    def _complain(self, complaint: str) -> None:
        if complaint != self._complaint:
            self._complaint = complaint
            _log.warning(complaint)
