"""Writing `map.db`: one writer, and each save whole or not at all."""

import fcntl
import os
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from lc_core.errors import InputError
from lc_core.files.text import replacing
from lc_mapper.map.changes import Changes, ChangeTracker, whole
from lc_mapper.map.file import schema
from lc_mapper.map.file.failure_mark import FailureMark
from lc_mapper.map.file.statements import write_changes
from lc_mapper.map.hold import Hold
from lc_mapper.map.moments import Moment
from lc_mapper.map.site_map import SiteMap

# Bytes to which the write-ahead log shrinks after a long read has let it grow, to free the disk.
_LOG_KEPT = 4_000_000


class MapStore:
    """Opens a map, or creates it. `site` holds its content, and `save` writes what has changed.

    A server's store is `shared`. It writes ahead to a log, so that no reader of the file holds up a save. If
    the last server could not save, a stop may have been lost, so the fleet then starts under a hold.
    """

    def __init__(self, path: Path, shared: bool = False, now: Moment | None = None) -> None:
        self.path, self._shared = path, shared
        with ExitStack() as stack, schema.explained(path):
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
            stack.callback(os.close, descriptor)
            _lock(descriptor, path)
            if header := os.read(descriptor, 100):
                schema.check_header(header, path)
            self._database = stack.enter_context(closing(schema.connect(path)))
            # EXTRA also syncs the journal's removal, so a commit survives a power cut.
            self._database.execute("PRAGMA synchronous = EXTRA")
            # An older map is read from a copy, so that a damaged one is refused as it is, not upgraded.
            older = schema.is_older(self._database)
            self.site = (schema.read_open if older else schema.load)(self._database, now)
            schema.upgrade(self._database)
            self.sessions: dict[int, int] = dict(self._database.execute("SELECT * FROM sessions"))
            self.notes: dict[str, str] = dict(self._database.execute("SELECT * FROM notes"))
            self.hold = Hold(bool(self._database.execute("SELECT max(held) FROM fleet").fetchone()[0]))
            self._logging = shared and self._set_journal("wal")
            self._resources = stack.pop_all()
        self.tracker, self._unwritten = ChangeTracker(self.site, self.notes, self.hold), Changes()
        self._mark = FailureMark(path) if shared else None
        self.after_failure = self.failure_is_marked
        self.hold.held |= self.after_failure

    def save(self, sessions: Mapping[int, int] | None = None) -> None:
        """Commit the changes together with each session's last batch. If that fails, nothing is lost:
        the file is as it was, and the next save tries again."""
        changes = self.tracker.take()
        changes.sessions.update(sessions or {})
        self.sessions.update(self.write(changes))

    def write(self, changes: Changes) -> dict[int, int]:
        """The slow half of a save, which any one thread at a time may do. Returns the stored batches."""
        self._unwritten.add(changes)
        try:
            with schema.explained(self.path):
                self._logging = self._logging or (self._shared and self._set_journal("wal"))
                with self._database:
                    write_changes(self._database, self._unwritten)
        except InputError:
            self.mark_failure()
            raise
        self.mark_failure(False)
        written, self._unwritten = self._unwritten, Changes()
        return written.sessions

    @property
    def failure_is_marked(self) -> bool:
        return bool(self._mark and self._mark.is_set)

    def mark_failure(self, failed: bool = True) -> None:
        if self._mark:
            self._mark.set(failed)

    def back_up(self, label: str = "") -> Path:
        """Copy what is saved to a new file beside the map. For the thread that writes."""
        stem, suffix = f"{self.path.stem}.{label or time.strftime('%Y%m%d-%H%M%S')}", self.path.suffix
        names = chain([stem + suffix], (f"{stem}-{number}{suffix}" for number in count(2)))
        path = next(one for name in names if not os.path.lexists(one := self.path.with_name(name)))
        with schema.explained(path), replacing(path) as scratch, closing(sqlite3.connect(scratch)) as copy:
            self._database.backup(copy)
            copy.execute("PRAGMA journal_mode = delete")
            schema.require_whole(copy)
        return path.resolve()

    def close(self) -> None:
        with self._resources:
            if self._mark:
                self._mark.close()
            if self._logging:
                self._logging = False
                self._set_journal("delete")  # a map at rest is one file, which opens in a read-only folder

    def _set_journal(self, mode: str) -> bool:
        """Set the journal mode, and return whether that worked. It fails while the file is in other use."""
        execute, changed = self._database.execute, False
        execute("PRAGMA busy_timeout = 0")
        with suppress(sqlite3.Error):
            changed = execute(f"PRAGMA journal_mode = {mode}").fetchone()[0] == mode
            # Each commit goes on into the file itself unless a reader is in the way, so the log stays short.
            execute("PRAGMA wal_autocheckpoint = 1")
            execute(f"PRAGMA journal_size_limit = {_LOG_KEPT}")
        execute(f"PRAGMA busy_timeout = {schema.LOCK_PATIENCE * 1000}")
        return changed


def write_map(path: Path, site: SiteMap) -> None:
    """Write a whole map, in place of any file that is there and that no server is using."""
    with exclusively(path):
        replace_map(path, site)


@contextmanager
def exclusively(path: Path) -> Iterator[None]:
    """Keep servers off a map, or refuse if one has it."""
    with ExitStack() as stack, schema.explained(path):
        if path.is_file():
            _lock(stack.enter_context(path.open("rb")).fileno(), path)
        yield


def replace_map(path: Path, site: SiteMap, held: bool | None = None) -> None:
    with replacing(path) as scratch, closing(MapStore(scratch)) as store:
        store.write(replace(whole(site), held=held))
        # A crashed server's journal or log belongs to the old file, and would damage the new one.
        for suffix in ("journal", "wal", "shm"):
            Path(f"{path.resolve()}-{suffix}").unlink(missing_ok=True)


def _lock(descriptor: int, path: Path) -> None:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(f"{path}: another server or command is writing to this map") from None
