"""A server's deliveries."""

from functools import partial
from typing import NamedTuple

from landmark_complex._arguments import as_input_errors, finite, text
from landmark_complex._hosting import Host
from lc_core.errors import InputError
from lc_core.points import Goal, goal_text
from lc_mapper.fleet.unattended.job_desk import JobRequest
from lc_mapper.map.jobs import USUAL_WAIT, Job, Stop
from lc_navigation.protocol import Outcome


class Delivery(NamedTuple):
    """A delivery's record at one moment. Ask `Deliveries.get` for a newer one."""

    id: int  # no other job of this map has it
    pickup: str  # where the robot is loaded
    dropoff: str  # empty if the robot was only called
    state: str  # how far it has come, such as `queued`, `at_pickup` or `done`
    priority: int  # higher ones go first
    robot: str  # empty until one has taken it
    aboard: bool  # whether the goods are on that robot, which they may still be after a failure
    outcome: Outcome | None  # how it ended
    history: list[tuple[float, str, str, str]]  # each event's date, state, robot and message


class Deliveries:
    """The deliveries of a `Server`. Each change is in the map's file before its call returns.

    A request that is refused raises `InputError`.
    """

    def __init__(self, host: Host) -> None:
        self._host, self._desk, self._book = host, host.manager.service.desk, host.manager.site.jobs

    def submit(
        self,
        pickup: Goal,
        dropoff: Goal = "",
        key: str = "",
        priority: int = 0,
        robot: str = "",
        at: str = "",
        daily: bool = False,
        wait: float = USUAL_WAIT,
        unconfirmed: str = "fail",
    ) -> Delivery:
        """Have goods carried or, with no `dropoff`, call a robot. A repeat with the same `key` adds nothing.

        At each end the robot waits up to `wait` seconds for `confirm` or its button. If neither comes, the
        job does what `unconfirmed` says: `fail` or `continue`. `at` is a time of day such as `14:30`.
        """
        if not isinstance(priority, int):
            raise InputError(f"priority must be a whole number, not {priority!r:.80}")
        first, second = (Stop(goal_text(one), finite("wait", wait), unconfirmed) for one in (pickup, dropoff))
        request = JobRequest(
            first, second, text("key", key), priority, text("robot", robot), text("at", at), bool(daily)
        )
        return _record(self._host.edit(partial(self._desk.submit, request)))

    def confirm(self, id: int, stop: str, dropoff: Goal = "") -> Delivery:
        """Say that the goods are on at the `pickup`, or off at the `dropoff`. A call may get a dropoff."""
        return _record(self._host.edit(partial(self._desk.confirm, id, stop, goal_text(dropoff))))

    def cancel(self, id: int) -> Delivery:
        """End a delivery. Goods that are aboard stay on the record until their drop-off is confirmed."""
        return _record(self._host.edit(partial(self._desk.cancel, id)))

    def get(self, id: int) -> Delivery:
        """One delivery, which may have ended up to two days ago."""
        with as_input_errors():
            return _record(self._desk.find(id))

    def records(self, ended: bool = False) -> list[Delivery]:
        """The deliveries that still need a robot or a person and, with `ended`, the others too."""
        return [_record(one) for one in (self._book.all if ended else self._book.open).values()]


def _record(job: Job) -> Delivery:
    history = [(one.date, one.state.value, one.robot, one.message) for one in job.history]
    places = job.pickup.place, job.dropoff.place
    return Delivery(
        job.id, *places, job.state.value, job.priority, job.robot, job.aboard, job.outcome, history
    )
