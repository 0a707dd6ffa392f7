"""Giving jobs to robots, and seeing them through whatever interrupts them."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from lc_core.landmarks import Landmark
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.unattended.docks import Docks
from lc_mapper.fleet.unattended.energy import ChargingSettings, charge_needed, landmark_of
from lc_mapper.fleet.unattended.job_desk import LATEST_START, day_after
from lc_mapper.map.jobs import USUAL_WAIT, Job, State
from lc_mapper.missions.delivering import Delivering
from lc_mapper.missions.suspension import Rank
from lc_mapper.routes.distances import metres_between
from lc_navigation.protocol import Code, Outcome, RequestError

_TRIES = 4  # failed trips to one stop after which a job fails; each is itself tried twice
_RETRY_AFTER = 30.0  # seconds after a failed trip, in which whatever is in the way may go
_MOST_WEIGHED = 50  # queued jobs that are weighed at one look, which bounds the work when no battery will do
_MISSED = Outcome(Code.SERVER_SILENT, "its time passed more than an hour ago, while no work could begin")


@dataclass
class _Attempt:
    """What is known of an open job beyond its record. A restart may forget it."""

    mission: Delivering | None = None
    failures: Counter[bool] = field(default_factory=Counter)  # by whether the goods were aboard
    failed_by: set[str] = field(default_factory=set)
    retry_at: float = -math.inf
    waited: dict[State, float] = field(default_factory=dict)


class JobRunner:
    """Higher priorities go first, and then older jobs. `allowed` says if a robot may be moved unasked."""

    def __init__(
        self,
        coordinator: Coordinator,
        docks: Docks,
        settings: ChargingSettings,
        allowed: Callable[[str], bool],
    ) -> None:
        self._coordinator, self._site, self._book = coordinator, coordinator.site, coordinator.site.jobs
        self._docks, self._settings, self._allowed = docks, settings, allowed
        self._attempts: dict[int, _Attempt] = {}
        self._now = 0.0

    @property
    def carrying(self) -> set[str]:
        """The robots that have a job's goods, or may have them."""
        return {job.robot for job in self._book.open.values() if job.binds_robot}

    def follow(self, now: float) -> None:
        """Bring the records and the missions in line with each other."""
        self._now = now
        for id_, attempt in list(self._attempts.items()):
            job, mission = self._book.open.get(id_), attempt.mission
            if not job or job.outcome:
                del self._attempts[id_]
                if mission:
                    self._coordinator.end(mission, Outcome(Code.OK, "the job has ended"))
            elif mission and mission.outcome:
                attempt.mission = None
                self._after_mission(job, attempt, mission.outcome, failed=mission.failed)
        for job in list(self._book.open.values()):
            if job.state is State.TO_PICKUP and job.id not in self._attempts:
                self._book.put(job._replace(state=State.QUEUED, robot=""), "queued again after a restart")

    def release_due(self, date: float, may_begin: bool) -> None:
        for job in [
            one for one in self._book.open.values() if one.state is State.SCHEDULED and one.due <= date
        ]:
            missed = date - job.due > LATEST_START
            if not (may_begin or missed):
                continue
            if job.daily:
                days_missed = max((date - job.due) // 86_400 - 1, 0)
                due = day_after(job.due + 86_400 * days_missed)
                while due < date - LATEST_START:
                    due = day_after(due)
                tomorrow = job._replace(id=self._book.next_id, key="", due=due, history=())
                self._book.put(tomorrow, f"repeats job {job.id}")
            if missed:
                self._book.end(job, State.FAILED, _MISSED)
            else:
                self._book.put(job._replace(state=State.QUEUED), "its time has come")

    def assign(self) -> None:
        members, carrying = self._coordinator.members, self.carrying
        free = [
            robot
            for robot in self._coordinator.available(Rank.WORKING)
            if self._allowed(robot) and not members[robot].plugged_in
        ]
        waiting = [job for job in self._book.open.values() if self._waits_for_robot(job)] if free else []
        for job in waiting:
            if job.binds_robot and job.robot in free:
                self._start(job, job.robot, "goes on")
        free = [robot for robot in free if robot not in carrying]
        queued = (job for job in waiting if job.state is State.QUEUED and job.wanted in ("", *free))
        saving_up = False
        for job in sorted(queued, key=lambda job: (-job.priority, job.id))[:_MOST_WEIGHED]:
            if not (able := [robot for robot in free if job.wanted in ("", robot)]):
                continue
            if (robot := self._best_for(job, able)) is not None:
                free.remove(robot)
                self._start(
                    job._replace(state=State.TO_PICKUP, robot=robot), robot, f"{robot or 'the robot'} took it"
                )
            elif all(self._need(job, one) > 1 for one in members if job.wanted in ("", one)):
                self._book.end(
                    job, State.FAILED, Outcome(Code.LOW_BATTERY, "no robot can do it on one charge")
                )
            elif not saving_up and self._docks.keys:
                saving_up = True  # or shorter jobs would keep every battery too low for it
                free.remove(max(able, key=lambda one: members[one].charge or 0.0))

    def _waits_for_robot(self, job: Job) -> bool:
        attempt = self._attempts.get(job.id)
        return not job.outcome and not (attempt and (attempt.mission or self._now < attempt.retry_at))

    def _best_for(self, job: Job, robots: list[str]) -> str | None:
        """A robot that has not failed at it is best, then one that is not exploring, and then the nearest."""
        coordinator, failed_by = self._coordinator, self._attempts.get(job.id, _Attempt()).failed_by
        pickup, options = self._landmark(job.pickup.place), []
        for robot in robots:
            member = coordinator.members[robot]
            if member.charge is None or member.charge >= self._need(job, robot):
                exploring = bool(member.mission and member.mission.rank is Rank.EXPLORING)
                metres = metres_between(coordinator.planner, landmark_of(coordinator, robot), pickup)
                options.append((robot in failed_by, exploring, metres, robot))
        return min(options)[-1] if options else None

    def _need(self, job: Job, robot: str) -> float:
        """Long waits count as usual ones, since a robot can break off a wait and come back."""
        stops = [self._landmark(job.pickup.place), self._landmark(job.dropoff.place)]
        waiting = sum(min(stop.wait, USUAL_WAIT) for stop in (job.pickup, job.dropoff))
        needed = charge_needed(self._coordinator, robot, stops, waiting, self._docks.refuges(robot))
        return needed + self._settings.battery_reserve

    def _landmark(self, place: str) -> Landmark:
        with suppress(RequestError):  # the trip will say what is wrong with it
            return self._site.landmark_at(self._site.find_place(place))
        return 0

    def _start(self, job: Job, robot: str, message: str) -> None:
        attempt = self._attempts.setdefault(job.id, _Attempt())
        self._book.put(job, message)
        attempt.mission = Delivering(self._coordinator, job.id, lambda: self._now, attempt.waited)
        self._coordinator.preempt(robot, attempt.mission)

    def _after_mission(self, job: Job, attempt: _Attempt, cause: Outcome, failed: bool) -> None:
        if failed or cause.code is Code.INTERNAL_ERROR:
            attempt.failures[job.aboard] += 1
            attempt.failed_by.add(job.robot)
            attempt.retry_at = self._now + _RETRY_AFTER
        if attempt.failures[job.aboard] >= _TRIES:
            self._book.end(job, State.FAILED, cause)
        elif job.binds_robot:
            self._book.put(job, f"interrupted: {cause.message}")
        else:
            self._book.put(job._replace(state=State.QUEUED, robot=""), f"queued again: {cause.message}")
