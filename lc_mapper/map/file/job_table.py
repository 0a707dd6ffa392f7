"""The table of `map.db` that holds jobs."""

import json
import sqlite3

from lc_mapper.map.jobs import Event, Job, JobBook, State, Stop
from lc_navigation.protocol import Code, Outcome


def job_row(job: Job) -> tuple[str, str, bool, str]:
    """What someone needs who looks into the file has columns of its own, and the rest is JSON."""
    rest = {
        name: value for name, value in job._asdict().items() if name not in ("id", "state", "robot", "aboard")
    }
    return job.state.value, job.robot, job.aboard, json.dumps(rest, separators=(",", ":"))


def load_jobs(database: sqlite3.Connection) -> JobBook:
    """Raises ValueError, TypeError or LookupError for a damaged row."""
    jobs = []
    for id_, state, robot, aboard, text in database.execute("SELECT * FROM jobs"):
        rest = json.loads(text)
        outcome, history = rest["outcome"], rest["history"]
        if not history:
            raise ValueError(f"job {id_} has no history")
        rest.update(
            pickup=Stop(*rest["pickup"]),
            dropoff=Stop(*rest["dropoff"]),
            outcome=outcome and Outcome(Code(outcome[0]), str(outcome[1])),
            history=tuple(
                Event(float(date), State(then), str(by), str(said)) for date, then, by, said in history
            ),
        )
        jobs.append(Job(int(id_), state=State(state), robot=str(robot), aboard=bool(aboard), **rest))
    return JobBook(jobs)
