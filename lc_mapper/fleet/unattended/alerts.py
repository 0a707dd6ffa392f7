"""What needs a person. Each cause is one alert for as long as it lasts."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.dispatcher import Dispatcher, Presence
from lc_mapper.fleet.unattended.autonomy import Autonomy
from lc_mapper.fleet.unattended.charger import Charger
from lc_mapper.fleet.upkeep.suspects import scale_warning
from lc_mapper.fleet.upkeep.watch import ailing_beacons
from lc_mapper.map.jobs import JobBook, State
from lc_mapper.missions.suspension import Reason
from lc_navigation.protocol import Code, Driven

_PASSING = 60.0  # seconds within which a robot's fault often mends itself, as after a restart
_TO_A_DOCK = 180.0  # seconds that a robot may need for another dock, when it has failed at one
# Seconds for which a doubt about beacons or drives must stand; most pass with more driving.
_LINGERING = 1800.0
_SUSPENDED = {
    Reason.OUTAGE: "Jobs and charging are suspended after an outage. Check the robots, and resume.",
    Reason.STOPPED: "Jobs and charging are suspended after a stop. Resume when all is clear.",
}


class Cause(NamedTuple):
    """Something that is wrong now. It becomes an alert once it has lasted for `grace` seconds."""

    id: str
    message: str
    grace: float = 0.0


class Alert(NamedTuple):
    """Something that needs a person."""

    id: str  # the same for as long as the cause lasts, such as `robot ada` or `job 12`
    message: str  # what is wrong, and what to do
    since: float  # seconds since 1970


class Alerts:
    """`raised` holds the present alerts by id, the oldest first."""

    def __init__(self) -> None:
        self.raised: dict[str, Alert] = {}
        self._seen_at: dict[str, float] = {}

    def follow(self, causes: Iterable[Cause], now: float, date: float) -> None:
        present = {cause.id: cause for cause in causes}
        self._seen_at = {one: self._seen_at.get(one, now) for one in present}
        dates = {one.id: one.since for one in self.raised.values() if one.id in present}
        for cause in present.values():
            if now - self._seen_at[cause.id] >= cause.grace:
                dates.setdefault(cause.id, date)
        self.raised = {one: Alert(one, present[one].message, since) for one, since in dates.items()}


def causes_in(
    coordinator: Coordinator, dispatcher: Dispatcher, autonomy: Autonomy, charger: Charger
) -> Iterator[Cause]:
    site, presences = coordinator.site, dispatcher.presences()
    yield from _of_jobs(site.jobs, presences)
    if dispatcher.held:
        yield Cause("fleet", "All robots are held until the owner releases them.")
    elif suspended := [text for reason, text in _SUSPENDED.items() if reason in autonomy.fleet]:
        yield Cause("fleet", suspended[0])
    for robot, presence in presences.items():
        trouble, grace = _trouble_of(robot, presence, dispatcher.held, autonomy, charger)
        if not trouble and (trouble := coordinator.watch.robots.faults.get(robot, "")):
            grace = _LINGERING
        if trouble:
            yield Cause(f"robot {robot}", f"{robot or 'The robot'} {trouble}.", grace)
    if doubts := "; ".join(filter(None, [scale_warning(site), ailing_beacons(site, weak_too=False)])):
        yield Cause("beacons", f"{doubts[0].upper()}{doubts[1:]}.", _LINGERING)
    if (error := coordinator.cartographer.error) and not coordinator.cartographer.behind:
        yield Cause("chart", f"The server {error}.")


def _of_jobs(book: JobBook, presences: Collection[str]) -> Iterator[Cause]:
    for job in book.open.values():
        if job.outcome:
            why = f"it has ended ({job.outcome.message})"
            yield Cause(
                f"job {job.id}", f"{job.robot} carries job {job.id}, but {why}. Take it off, and confirm."
            )
        elif (robot := job.robot if job.binds_robot else job.wanted) and robot not in presences:
            yield Cause(
                f"robot {robot}", f"{robot} is not reporting, and job {job.id} waits for it.", _PASSING
            )
    if not presences and any(job.state is State.QUEUED for job in book.open.values()):
        yield Cause("robots", "Jobs are waiting, and no robot is reporting.", _PASSING)


def _trouble_of(
    robot: str, presence: Presence, held: bool, autonomy: Autonomy, charger: Charger
) -> tuple[str, float]:
    """A robot's first trouble, since the others often follow from it, and its grace."""
    member, fault, cause = presence.member, presence.member.state.fault, presence.member.state.stop_cause
    if presence.silent:
        return "has stopped reporting", _PASSING
    battery = charger.trouble(robot)
    if fault and not (held and fault.code is Code.HELD):
        return f"cannot drive: {fault.message}", _PASSING
    if (suspension := autonomy.robots.get(robot)) and member.state.driven is Driven.FOR_THE_SERVER:
        why = (
            "an outage" if Reason.OUTAGE in suspension else f"a stop ({cause.message})" if cause else "a stop"
        )
        return f"takes no work after {why}. Resume it, or press its button", 0.0
    return battery, _TO_A_DOCK
