"""The format of `map.db`, and reading it. docs/formats.md describes the tables."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from lc_core.errors import InputError
from lc_core.files.kinds import FileKind, kind_of, wrong_kind
from lc_core.landmarks import LARGEST_LANDMARK
from lc_mapper.map.file.job_table import load_jobs
from lc_mapper.map.file.marking_tables import load_closures, load_spots
from lc_mapper.map.file.place_tables import load_places
from lc_mapper.map.moments import LAST_RUN, Moment, noted_moment, this_moment
from lc_mapper.map.site_map import Evidence, Label, SiteMap
from lc_navigation.protocol import Dynamics, Leg, View

# Seconds to wait for another program's transaction; outlasts a save, yet reports a stuck lock.
LOCK_PATIENCE = 10
_FORMAT = 4  # the version of the file format that this release writes; one more for each script below
_APPLICATION = b"LmCx"  # SQLite's application id, which marks a file as one of our maps

# The first format: the complex, its evidence and labels.
_FORMAT_1 = f"""
PRAGMA application_id = {int.from_bytes(_APPLICATION, "big")};
CREATE TABLE views (landmarks BLOB, bumped INTEGER, times INTEGER, PRIMARY KEY (landmarks, bumped))
    WITHOUT ROWID;
CREATE TABLE sightings (origin INTEGER, target INTEGER, times INTEGER, PRIMARY KEY (origin, target))
    WITHOUT ROWID;
CREATE TABLE legs (origin INTEGER, target INTEGER, driven INTEGER, times INTEGER,
    PRIMARY KEY (origin, target, driven)) WITHOUT ROWID;
CREATE TABLE labels (landmark INTEGER PRIMARY KEY, name TEXT, near_obstacle INTEGER, address INTEGER);
CREATE TABLE last_heard (landmark INTEGER PRIMARY KEY, observation INTEGER);
CREATE TABLE banned (landmark INTEGER PRIMARY KEY);
CREATE TABLE growth (observations INTEGER PRIMARY KEY, landmarks INTEGER, edges INTEGER, triangles INTEGER);
CREATE TABLE sessions (session INTEGER PRIMARY KEY, batch INTEGER);
CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT);
"""
# What format 2 adds: the places learnt from radio levels.
_FORMAT_2 = """
CREATE TABLE keyframes (serial INTEGER PRIMARY KEY, robot TEXT, number INTEGER, strides BLOB, readings BLOB);
CREATE TABLE chart (charted INTEGER, atlas BLOB, walks TEXT);
CREATE TABLE beliefs (robot TEXT PRIMARY KEY, x REAL, y REAL, heading REAL, doubt REAL);
INSERT INTO notes SELECT 'placeless', 'yes' FROM views WHERE times > 0 AND length(landmarks) LIMIT 1;
"""
# What format 3 adds: named spots, closures and ailing beacons.
_FORMAT_3 = """
CREATE TABLE spots (key TEXT PRIMARY KEY, name TEXT, sketch TEXT, drive TEXT);
CREATE TABLE closures (ends TEXT, radius REAL, until REAL);
CREATE TABLE ailments (landmark INTEGER PRIMARY KEY, kind TEXT);
"""
# What format 4 adds: the fleet's hold, which earlier formats keep among the notes, the dates of keyframes,
# what robots have measured of their bases, the floor plan, spots that were given as points, docks, homes and
# jobs.
_FORMAT_4 = """
CREATE TABLE fleet (held INTEGER);
CREATE TABLE dynamics (robot TEXT PRIMARY KEY, lag REAL, gyro_bias REAL);
CREATE TABLE plan (description TEXT, cells BLOB);
ALTER TABLE keyframes ADD COLUMN date REAL;
ALTER TABLE chart ADD COLUMN plan_fit TEXT;
ALTER TABLE spots ADD COLUMN point TEXT;
ALTER TABLE spots ADD COLUMN dock INTEGER;
ALTER TABLE spots ADD COLUMN home_of TEXT;
CREATE TABLE jobs (id INTEGER PRIMARY KEY, state TEXT, robot TEXT, aboard INTEGER, details TEXT);
INSERT INTO fleet SELECT 1 FROM notes WHERE key = 'hold' AND value != '';
DELETE FROM notes WHERE key = 'hold';
"""


def is_older(database: sqlite3.Connection) -> bool:
    """Whether the map is empty or has an earlier format."""
    return bool(database.execute("PRAGMA user_version").fetchone()[0] < _FORMAT)


def upgrade(database: sqlite3.Connection) -> None:
    """Bring an empty or older map to the present format, in one transaction."""
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if steps := "".join((_FORMAT_1, _FORMAT_2, _FORMAT_3, _FORMAT_4)[version:]):
        with database:  # rolls back what a failed script has begun
            database.executescript(f"BEGIN; {steps} PRAGMA user_version = {_FORMAT}; COMMIT;")


def pack(view: View) -> bytes:
    return struct.pack(f">{len(view)}Q", *view)


def _unpack(blob: bytes) -> View:
    return struct.unpack(f">{len(blob) // 8}Q", blob)


def is_map(path: Path) -> bool:
    return path.is_file() and _header(path)[68:72] == _APPLICATION


def check_header(header: bytes, path: Path) -> None:
    """Refuse a file that is no map of a known format, before SQLite opens and perhaps changes it."""
    if not header.startswith(b"SQLite format 3\0") or header[68:72] != _APPLICATION:
        if (kind := kind_of(path)) is FileKind.MAP:
            raise InputError(f"{path}: the map is gzipped; unpack it first")
        raise wrong_kind(path, kind, "a landmark_complex map")
    if (version := int.from_bytes(header[60:64], "big")) > _FORMAT:
        raise InputError(
            f"{path}: the map has format {version} and this release reads up to {_FORMAT}; upgrade it"
        )


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn whatever a damaged file or a full disk causes into an error that names the file."""
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    except sqlite3.OperationalError as error:
        raise InputError(f"{path}: {error}") from error
    except (sqlite3.Error, struct.error, TypeError, ValueError, LookupError) as error:
        raise InputError(f"{path}: the map is damaged ({error})") from error


def connect(path: Path) -> sqlite3.Connection:
    # Not read-only: after a crash, whoever opens the file first must roll the journal back.
    return sqlite3.connect(
        f"{path.resolve().as_uri()}?mode=rw", uri=True, timeout=LOCK_PATIENCE, check_same_thread=False
    )


def read_map(path: Path) -> SiteMap:
    """A snapshot of a map, also while a server writes to it."""
    with explained(path):
        check_header(_header(path), path)
        with closing(connect(path)) as source:
            return read_open(source)


def read_open(source: sqlite3.Connection, now: Moment | None = None) -> SiteMap:
    """Read a map from a copy of an open database, so that one of an older format is left as it is."""
    with closing(sqlite3.connect(":memory:")) as copy:
        source.backup(copy)
        upgrade(copy)
        return load(copy, now)


def require_whole(database: sqlite3.Connection) -> None:
    if (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(verdict.splitlines()[-1])


def load(database: sqlite3.Connection, now: Moment | None = None) -> SiteMap:
    require_whole(database)
    evidence = Evidence()
    for blob, bumped, times in database.execute("SELECT * FROM views WHERE times > 0"):
        evidence.observations[_unpack(blob), bool(bumped)] = times
    for origin, target, times in _numbers(database, "sightings WHERE times > 0"):
        evidence.sightings[origin, target] = times
    for origin, target, driven, times in _numbers(database, "legs WHERE times > 0"):
        evidence.legs[Leg(origin, target, bool(driven))] = times
    site = SiteMap(evidence, {row[0] for row in _numbers(database, "banned")})
    if max(site.complex.landmarks, default=0) > LARGEST_LANDMARK:
        raise ValueError("an id is longer than a MAC address")
    for landmark, name, near_obstacle, address in database.execute("SELECT * FROM labels"):
        site.labels[landmark] = Label(
            str(name), None if near_obstacle is None else bool(near_obstacle), int(address)
        )
    notes = dict(database.execute("SELECT * FROM notes"))
    site.by_radio, site.placeless = "by_radio" in notes, "placeless" in notes
    site.places = load_places(database)
    now, last_run = now or this_moment(), noted_moment(notes, LAST_RUN)
    site.closures = load_closures(database, now.date, now.date_step_since(last_run) if last_run else 0.0)
    site.spots, site.jobs = load_spots(database), load_jobs(database)
    site.ailments = {int(one): str(kind) for one, kind in database.execute("SELECT * FROM ailments")}
    rows = database.execute("SELECT * FROM dynamics")
    site.dynamics = {str(robot): Dynamics(float(lag), float(bias)) for robot, lag, bias in rows}
    site.last_heard = dict(_numbers(database, "last_heard"))
    site.growth = _numbers(database, "growth ORDER BY observations")
    return site


def _numbers(database: sqlite3.Connection, table: str) -> list[Any]:
    """Rows of whole numbers. SQLite's own check does not look at types."""
    return [tuple(map(int, row)) for row in database.execute(f"SELECT * FROM {table}")]


def _header(path: Path) -> bytes:
    if path.is_dir():
        raise wrong_kind(path, FileKind.FOLDER, "a landmark_complex map")
    with explained(path), path.open("rb") as file:
        return file.read(100)
