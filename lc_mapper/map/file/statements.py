"""The statements that put changes into `map.db`."""

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any

from lc_mapper.map.changes import Changes
from lc_mapper.map.file.job_table import job_row
from lc_mapper.map.file.marking_tables import closure_row, spot_row
from lc_mapper.map.file.place_tables import chart_row
from lc_mapper.map.file.schema import pack

_ADD = "ON CONFLICT DO UPDATE SET times = times + excluded.times"  # adds to a row's count if the row exists
# Rows in one statement; at seven values each, this stays below the 999 that old SQLite allows.
_ROWS_AT_ONCE = 140


def write_changes(database: sqlite3.Connection, changes: Changes) -> None:
    write, new = partial(_write, database), changes.evidence
    views = ((pack(view), bumped, times) for (view, bumped), times in new.observations.items())
    write(f"INSERT INTO views VALUES {{}} {_ADD}", views)
    write(f"INSERT INTO sightings VALUES {{}} {_ADD}", _counted(new.sightings))
    write(f"INSERT INTO legs VALUES {{}} {_ADD}", _counted(new.legs))
    write("REPLACE INTO last_heard VALUES {}", changes.last_heard.items())
    write("REPLACE INTO growth VALUES {}", changes.growth)
    write("REPLACE INTO sessions VALUES {}", changes.sessions.items())
    write("REPLACE INTO notes VALUES {}", changes.notes.items())
    _replace(database, "keyframes", "serial", changes.keyframes)
    _replace(database, "dynamics", "robot", changes.dynamics)
    _replace(database, "jobs", "id", {id_: job and job_row(job) for id_, job in changes.jobs.items()})
    _replace(database, "labels", "landmark", changes.labels)
    _replace(
        database, "banned", "landmark", {one: () if ban else None for one, ban in changes.banned.items()}
    )
    _replace(database, "spots", "key", {key: spot and spot_row(spot) for key, spot in changes.spots.items()})
    _replace(
        database,
        "ailments",
        "landmark",
        {one: [kind] if kind else None for one, kind in changes.ailments.items()},
    )
    if changes.closures is not None:
        database.execute("DELETE FROM closures")
        write("INSERT INTO closures VALUES {}", map(closure_row, changes.closures))
    if changes.held is not None:
        database.execute("REPLACE INTO fleet (rowid, held) VALUES (1, ?)", [changes.held])
    if changes.plan:
        database.execute("DELETE FROM plan")
        write("INSERT INTO plan VALUES {}", [changes.plan.packed])
    for chart in changes.charts:
        database.execute("DELETE FROM chart")
        write("INSERT INTO chart VALUES {}", [chart_row(*chart)])
    if changes.beliefs is not None:
        database.execute("DELETE FROM beliefs")
        write("INSERT INTO beliefs VALUES {}", [(robot, *one) for robot, one in changes.beliefs.items()])


def _replace(
    database: sqlite3.Connection, table: str, key: str, rows: Mapping[Any, Sequence[object] | None]
) -> None:
    kept = ((one, *row) for one, row in rows.items() if row is not None)
    _write(database, f"REPLACE INTO {table} VALUES {{}}", kept)
    gone = ((one,) for one, row in rows.items() if row is None)
    _write(database, f"DELETE FROM {table} WHERE {key} IN (VALUES {{}})", gone)


def _write(database: sqlite3.Connection, statement: str, rows: Iterable[Sequence[object]]) -> None:
    """Write many rows with each statement, since each must wait for the interpreter beside a busy thread."""
    remaining = iter(rows)
    while some := list(islice(remaining, _ROWS_AT_ONCE)):
        marks = f"({','.join('?' * len(some[0]))})"
        database.execute(statement.format(",".join([marks] * len(some))), list(chain.from_iterable(some)))


def _counted(counts: Mapping[Any, int]) -> list[tuple[int, ...]]:
    return [(*key, times) for key, times in counts.items()]
