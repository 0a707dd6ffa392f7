"""What people may ask about jobs. Each request can be repeated without harm."""

import re
import zlib
from datetime import datetime, timedelta
from typing import NamedTuple

from dateutil.parser import isoparse

from lc_mapper.fleet.turns import MOST_WAITING
from lc_mapper.map.jobs import Job, State, Stop
from lc_mapper.missions.context import TripContext
from lc_mapper.missions.delivering import completed
from lc_mapper.missions.errands import LONGEST_WAIT
from lc_mapper.missions.goals import task_for
from lc_navigation.protocol import Code, Outcome, RequestError, full_name

_LONGEST_TEXT = 200  # characters in a key or a note
_MOST_PRIORITY = 100  # on either side of 0
_FARTHEST_DUE = 366 * 86_400.0  # seconds ahead for which a job can be scheduled: a year
# Seconds after its time for which a scheduled job is still begun; then nobody expects it.
LATEST_START = 3600.0
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)")


class JobRequest(NamedTuple):
    """What a person asks for. `at` is a time of day or an ISO 8601 date, in the server's time zone."""

    pickup: Stop
    dropoff: Stop = Stop()
    key: str = ""
    priority: int = 0
    robot: str = ""
    at: str = ""
    daily: bool = False
    note: str = ""


class JobDesk:
    """A request that is refused raises RequestError. Any other returns the job as it then is."""

    def __init__(self, fleet: TripContext) -> None:
        self._fleet, self._book = fleet, fleet.site.jobs

    def find(self, id_: int) -> Job:
        if id_ not in self._book.all:
            raise RequestError(Code.UNKNOWN_JOB, f"there is no job {id_}")
        return self._book.all[id_]

    def submit(self, request: JobRequest) -> Job:
        _check(request)
        pickup, dropoff = request[:2]
        checksum = zlib.crc32(repr((pickup.place, dropoff.place, request.robot, request.at)).encode())
        if earlier := self._book.with_key(request.key):
            _require(
                earlier.request == checksum, f"job {earlier.id} has this key, and was for something else"
            )
            return earlier
        _require(len(self._book.open) < MOST_WAITING, f"{MOST_WAITING} jobs are already open")
        due = due_date(request.at, self._book.calendar())
        job = Job(
            self._book.next_id,
            pickup._replace(place=self._place(pickup.place)),
            dropoff._replace(place=dropoff.place.strip() and self._place(dropoff.place)),
            request.key,
            checksum,
            request.priority,
            request.note.strip(),
            self._robot(request.robot),
            due,
            request.daily,
            State.SCHEDULED if due else State.QUEUED,
        )
        _require(job.pickup.place != job.dropoff.place, "the pick-up and the drop-off are the same place")
        return self._book.put(job, "accepted")

    def confirm(self, id_: int, stop: str, dropoff: str = "", by: str = "a person") -> Job:
        """Say that the goods are on the robot at the `pickup`, or off it at the `dropoff`.

        The second also clears a robot that still carries the goods of an ended job. At the pick-up of a call,
        `dropoff` makes it a delivery.
        """
        job = self.find(id_)
        _require(stop in ("pickup", "dropoff"), "stop must be pickup or dropoff")
        if stop == "dropoff" and job.outcome and job.aboard:
            return self._book.put(job._replace(aboard=False), f"{by} took the goods off")
        if job.state is (State.AT_PICKUP if stop == "pickup" else State.AT_DROPOFF):
            if dropoff.strip() and not job.dropoff.place:
                job = job._replace(dropoff=job.dropoff._replace(place=self._place(dropoff)))
            return self._book.put(completed(job), f"{by} confirmed at {getattr(job, stop).place}")
        passed = job.state is State.DONE or (stop == "pickup" and job.aboard)
        _require(passed, f"no robot waits at the {stop} of job {id_}, which is {job.state.value}")
        return job

    def cancel(self, id_: int) -> Job:
        job = self.find(id_)
        _require(job.state not in (State.DONE, State.FAILED), f"job {id_} has already ended")
        return (
            job if job.outcome else self._book.end(job, State.CANCELED, Outcome(Code.CANCELED, "cancelled"))
        )

    def press(self, robot: str) -> None:
        """Take a press of a robot's button as the confirmation that it waits for, if there is one."""
        for job in [one for one in self._book.open.values() if one.robot == robot]:
            if job.state in (State.AT_PICKUP, State.AT_DROPOFF) or job.outcome:
                self.confirm(job.id, "dropoff" if job.aboard else "pickup", by="the robot's button")

    def _place(self, text: str) -> str:
        """A closed place is accepted, since it may be open by the time that a robot comes."""
        site = self._fleet.site
        try:
            task_for(self._fleet.planner, place := site.find_place(text))
        except RequestError as error:
            if error.outcome.code is not Code.CLOSED:
                raise
        return site.name_of(place)

    def _robot(self, name: str) -> str:
        return full_name(name, self._fleet.members) if name.strip("/") else ""


def due_date(at: str, now: float) -> float:
    """Seconds since 1970, or 0 for at once. A time of day is its next coming."""
    if not at.strip():
        return 0.0
    if clock := _TIME_OF_DAY.fullmatch(at.strip()):
        today = datetime.fromtimestamp(now).replace(
            hour=int(clock[1]), minute=int(clock[2]), second=0, microsecond=0
        )
        return today.timestamp() if today.timestamp() > now - 60 else day_after(today.timestamp())
    try:
        due = isoparse(at.strip()).timestamp()
    except (ValueError, OverflowError, OSError):
        forms = "a time such as 14:30 or 2030-01-31T14:30"
        raise RequestError(Code.INVALID_REQUEST, f"at must be {forms}, not {at[:80]!r}") from None
    _require(now - LATEST_START < due < now + _FARTHEST_DUE, "at must lie within the coming year")
    return float(due)


def day_after(date: float) -> float:
    """The same time of day, also where the clocks change for summer."""
    return (datetime.fromtimestamp(date) + timedelta(days=1)).timestamp()


def _check(request: JobRequest) -> None:
    _require(request.pickup.place.strip(), "a job needs a pick-up")
    for stop in request[:2]:
        _require(0 <= stop.wait <= LONGEST_WAIT, f"a wait must be from 0 to {LONGEST_WAIT:g} s")
        _require(stop.unconfirmed in ("fail", "continue"), "unconfirmed must be fail or continue")
    for name, text in ("key", request.key), ("note", request.note):
        plain = len(text) <= _LONGEST_TEXT and text.isprintable()
        _require(plain, f"a {name} is one line of at most {_LONGEST_TEXT} characters")
    _require(
        abs(request.priority) <= _MOST_PRIORITY,
        f"priority must be from -{_MOST_PRIORITY} to {_MOST_PRIORITY}",
    )
    _require(request.at.strip() or not request.daily, "a daily job needs a time")


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise RequestError(Code.INVALID_REQUEST, otherwise)
