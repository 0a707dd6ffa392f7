"""What the actions of `lc fleet` do that concern jobs."""

import time
from argparse import Namespace
from typing import Any

from lc_cli.fleet_table import table
from lc_cli.result import Result
from lc_cli.ros.plain import plain
from lc_core.errors import InputError
from lc_navigation.ros.client import Commander
from lc_navigation.ros.commands import job_stop

_ENDED_SHOWN = 10  # ended jobs that the list shows beside the open ones, which fits a screen


def deliver(fleet: Commander, options: Namespace) -> Result:
    if max(len(options.wait), len(options.unconfirmed)) > 2:
        raise InputError("--wait and --unconfirmed take one value for both ends, or one for each")
    pickup, dropoff = (
        job_stop(place, options.wait[end], options.unconfirmed[end])
        for end, place in ((0, options.pickup), (-1, options.dropoff))
    )
    details = {name: getattr(options, name) for name in ("key", "priority", "robot", "at", "daily", "note")}
    return _of_job(fleet, fleet.submit_job(pickup, dropoff, **details))


def confirm(fleet: Commander, options: Namespace) -> Result:
    return _of_job(fleet, fleet.confirm_job(options.id, options.stop, options.dropoff))


def cancel(fleet: Commander, options: Namespace) -> Result:
    return _of_job(fleet, fleet.cancel_job(options.id))


def jobs(fleet: Commander, options: Namespace) -> Result:
    found = plain(fleet.list_jobs(options.id, _ENDED_SHOWN))
    lines = (
        table([("job", "from", "to", "state", "robot", "last"), *map(_row, found)]) if found else ["no jobs"]
    )
    if options.id:
        lines += table((_date(one["date"]), one["state"], one["message"]) for one in found[0]["history"])
    return Result({"jobs": found}, "\n".join(lines))


def _of_job(fleet: Commander, job: Any) -> Result:
    waiting = "; jobs are suspended until `lc fleet resume`" if fleet.status.suspended else ""
    data = plain(job)
    return Result(data, f"job {job.id} is {_state(data)}{'' if data['outcome'] else waiting}")


def _row(job: dict[str, Any]) -> tuple[str, ...]:
    places = job["pickup"]["place"], job["dropoff"]["place"]
    return str(job["id"]), *places, _state(job), job["robot"], job["history"][-1]["message"]


def _state(job: dict[str, Any]) -> str:
    if job["state"] == "scheduled":
        return f"scheduled for {_date(job['due'])}"
    return str(job["state"]) + (", with its goods aboard" if job["aboard"] and job["outcome"] else "")


def _date(seconds: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(seconds))
