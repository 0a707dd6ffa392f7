"""Jobs: deliveries and calls for a robot, which a map keeps so that they outlast the server."""

from collections.abc import Callable, Iterable
from enum import Enum
from typing import NamedTuple

from lc_navigation.protocol import Outcome

USUAL_WAIT = 300.0  # seconds for which a robot waits for a person, unless the job says otherwise
# Seconds for which an ended job is kept: two days, so that a late repeat of its request is still recognised.
_KEPT_FOR = 172_800.0
_MOST_ENDED = 5000  # ended jobs that are kept at most, which bounds the file
_MOST_EVENTS = 40  # in a job's history; a job that is interrupted again and again loses the middle ones


class State(str, Enum):
    """How far a job has come. Once its robot has reached the pick-up, it never goes back."""

    SCHEDULED = "scheduled"
    QUEUED = "queued"
    TO_PICKUP = "to_pickup"
    AT_PICKUP = "at_pickup"
    TO_DROPOFF = "to_dropoff"
    AT_DROPOFF = "at_dropoff"
    DONE = "done"
    FAILED = "failed"
    CANCELED = "canceled"


class Stop(NamedTuple):
    """One end of a job."""

    place: str = ""  # empty at the drop-off of a job that only calls a robot
    wait: float = USUAL_WAIT  # the most seconds that the robot waits there for a confirmation
    unconfirmed: str = "fail"  # what follows without one: `fail` or `continue`


class Event(NamedTuple):
    """One line of a job's history."""

    date: float  # seconds since 1970
    state: State  # of the job from then on
    robot: str  # that had the job; empty if none had
    message: str  # what happened, for people


class Job(NamedTuple):
    """A job's whole record."""

    id: int
    pickup: Stop
    dropoff: Stop
    key: str = ""  # the requester's, by which a repeated request is recognised
    request: int = 0  # a checksum of what was asked under that key
    priority: int = 0
    note: str = ""
    wanted: str = ""  # the only robot that may have it
    due: float = 0.0  # seconds since 1970 at which it is to begin; 0 means at once
    daily: bool = False
    state: State = State.QUEUED
    robot: str = ""
    aboard: bool = False  # whether its goods are on its robot, which they may still be after it has ended
    outcome: Outcome | None = None
    history: tuple[Event, ...] = ()

    @property
    def is_open(self) -> bool:
        """Whether anything is left to do for it, by a robot or by a person."""
        return not self.outcome or self.aboard

    @property
    def binds_robot(self) -> bool:
        """Whether its robot has the goods, or may have them."""
        return self.aboard or self.state is State.AT_PICKUP


class JobBook:
    """All jobs of a map. `calendar` gives the date for their histories."""

    def __init__(self, jobs: Iterable[Job] = ()) -> None:
        self.all = {job.id: job for job in sorted(jobs, key=lambda job: job.id)}
        self.open = {job.id: job for job in self.all.values() if job.is_open}
        self._keys = {job.key: job.id for job in self.all.values() if job.key}
        self.unsaved: set[int] = set()  # the ids that were added, changed or dropped
        self.revision = self.saved_revision = 0  # they count changes
        self._revisions: dict[int, int] = {}  # of each open job's last change
        self.calendar: Callable[[], float] = float

    @property
    def next_id(self) -> int:
        return next(reversed(self.all), 0) + 1

    def with_key(self, key: str) -> Job | None:
        return self.all[self._keys[key]] if key in self._keys else None

    def is_saved(self, job: Job) -> bool:
        return self._revisions.get(job.id, 0) <= self.saved_revision

    def put(self, job: Job, message: str) -> Job:
        """Add a job, or its new state, and say in its history what has happened."""
        history = (*job.history, Event(self.calendar(), job.state, job.robot, message))
        job = job._replace(history=history if len(history) <= _MOST_EVENTS else history[:2] + history[3:])
        self.all[job.id] = self.open[job.id] = job
        self._keys.update({job.key: job.id} if job.key else {})
        self._revisions[job.id] = self.revision = self.revision + 1
        self.unsaved.add(job.id)
        if not job.is_open:
            del self.open[job.id], self._revisions[job.id]
            self._forget_old()
        return job

    def end(self, job: Job, state: State, outcome: Outcome) -> Job:
        return self.put(job._replace(state=state, outcome=outcome), outcome.message)

    def shift_dates(self, seconds: float) -> None:
        """Keep ended jobs as old as they are, when the computer's date has stepped."""
        for job in list(self.all.values()):
            history = tuple(one._replace(date=one.date + seconds) for one in job.history)
            self.all[job.id] = job._replace(history=history)
        self.open = {one: self.all[one] for one in self.open}
        self.unsaved.update(self.all)

    def _forget_old(self) -> None:
        """The newest job stays, so that no id is used twice."""
        ended = [job for job in self.all.values() if not job.is_open and job.id + 1 < self.next_id]
        oldest_kept = self.calendar() - _KEPT_FOR
        for number, job in enumerate(ended):
            if number < len(ended) - _MOST_ENDED or job.history[-1].date < oldest_kept:
                del self.all[job.id]
                self._keys.pop(job.key, None)
                self.unsaved.add(job.id)
