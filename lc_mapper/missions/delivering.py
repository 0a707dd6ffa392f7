"""One robot's work on a job, from wherever the job's record says that it stands."""

from collections.abc import Callable

from lc_mapper.map.jobs import Job, State, Stop
from lc_mapper.missions.context import TripContext
from lc_mapper.missions.errands import drive_to
from lc_mapper.missions.mission import Assignment, Plan
from lc_navigation.protocol import Code, Outcome, Task, TaskKind

_BRIEF_WAIT = Task(TaskKind.WAIT, amount=500)  # milliseconds between two looks at the record
# Most seconds that one such wait counts for, so that a pause or an outage does not use up a person's time.
_LONGEST_LOOK = 3.0
_ARRIVALS = {State.TO_PICKUP: State.AT_PICKUP, State.TO_DROPOFF: State.AT_DROPOFF}


def completed(job: Job) -> Job:
    """A job's record once the stop at which its robot stands is behind it."""
    if job.state is State.AT_PICKUP and job.dropoff.place:
        return job._replace(state=State.TO_DROPOFF, aboard=True)
    done = f"delivered to {job.dropoff.place}" if job.aboard else f"came to {job.pickup.place}"
    return job._replace(state=State.DONE, aboard=False, outcome=Outcome(Code.OK, done))


class Delivering(Assignment):
    """It moves a robot only by a record that is on the disk, so that a crash repeats no step.

    It may be ended at any time, and a new one then goes on. `waited` carries the seconds at each stop over.
    """

    def __init__(
        self, fleet: TripContext, job: int, clock: Callable[[], float], waited: dict[State, float]
    ) -> None:
        super().__init__()
        self._fleet, self._book, self.job, self._clock = fleet, fleet.site.jobs, job, clock
        self._waited, self.any_robot, self.begun = waited, True, True
        self.failed = False  # whether it has ended because its trip could not be made

    def plan(self, robot: str) -> Plan:
        at: Stop | None = None
        while (job := self._book.open.get(self.job)) and not job.outcome:
            stop = job.dropoff if job.aboard else job.pickup
            if not self._book.is_saved(job):
                yield _BRIEF_WAIT
            elif at is stop:
                yield from self._wait(job, stop)
            else:
                self.goal, self.activity = stop.place, "going"
                if not (outcome := (yield from drive_to(self._fleet, robot, stop.place))).ok:
                    self.outcome, self.failed = outcome, outcome.code is not Code.SERVER_SILENT
                    return
                at = stop
                self._arrive(job, stop)
        self.outcome = Outcome(Code.OK, "the job has ended")

    def _arrive(self, job: Job, stop: Stop) -> None:
        self.activity = "waiting"
        if self._book.open.get(job.id) == job and job.state in _ARRIVALS:
            self._book.put(job._replace(state=_ARRIVALS[job.state]), f"arrived at {stop.place}")

    def _wait(self, job: Job, stop: Stop) -> Plan:
        if self._waited.setdefault(job.state, 0.0) < stop.wait:
            began = self._clock()
            yield _BRIEF_WAIT
            self._waited[job.state] += min(self._clock() - began, _LONGEST_LOOK)
        elif stop.unconfirmed == "continue":
            self._book.put(completed(job), f"went on from {stop.place} after {stop.wait:g} s, unconfirmed")
        else:
            cause = f"nobody confirmed at {stop.place} within {stop.wait:g} s"
            self._book.end(job, State.FAILED, Outcome(Code.NOT_CONFIRMED, cause))
