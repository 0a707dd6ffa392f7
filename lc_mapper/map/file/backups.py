"""Regular copies of a map, and going back to one."""

import re
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lc_core.errors import InputError
from lc_core.settings import Settings, setting
from lc_mapper.map.file import schema
from lc_mapper.map.file.store import MapStore, exclusively, replace_map
from lc_mapper.map.jobs import JobBook, State
from lc_navigation.protocol import Code, Outcome

_SETTLING = 600.0  # seconds that a server runs before its first backup, so that short trials leave none
_UNKNOWN_FATE = Outcome(Code.NOT_SAVED, "the map was restored from a backup, which cannot tell how it ended")


@dataclass(frozen=True)
class BackupSettings(Settings):
    """The copies that the server makes by itself."""

    backup_period: float = setting(
        86_400.0, "seconds between two backups of the map; 0 makes none", (0, 10**8)
    )
    backups_kept: int = setting(3, "the number of those backups that are kept", (1, 1000))


class RegularBackups:
    """They are numbered and not dated, since the computer's date may be wrong. `now` is a steady time."""

    def __init__(self, store: MapStore, settings: BackupSettings, now: float) -> None:
        self._store, self._settings, period = store, settings, settings.backup_period
        ages = [abs(time.time() - path.stat().st_mtime) for path in self._existing().values()]
        self._due = now + max(period - min(ages, default=period), min(_SETTLING, period))

    def take_due(self, now: float) -> bool:
        """Whether it is time for one. It says so once."""
        if due := bool(self._settings.backup_period) and now >= self._due:
            self._due = now + self._settings.backup_period
        return due

    def retry_soon(self, now: float) -> None:
        self._due = min(self._due, now + _SETTLING)

    def make(self) -> Path:
        """For the thread that writes. An old backup goes only once the new one is known to be whole."""
        path = self._store.back_up(f"backup-{max(self._existing(), default=0) + 1}")
        with schema.explained(path):
            for _, old in sorted(self._existing().items())[: -self._settings.backups_kept]:
                old.unlink()
        return path

    def _existing(self) -> dict[int, Path]:
        path = self._store.path
        name = re.compile(rf"{re.escape(path.stem)}\.backup-(\d+){re.escape(path.suffix)}")
        with suppress(OSError):
            return {
                int(found[1]): one for one in path.parent.iterdir() if (found := name.fullmatch(one.name))
            }
        return {}


def restore(backup: Path, path: Path) -> list[str]:
    """Put a backup in a map's place, under a hold. The old file is kept. Returns notes for people."""
    site, notes = schema.read_map(backup), []
    with exclusively(path):
        try:
            site.jobs = schema.read_map(path).jobs
            notes.append("the jobs are those of the replaced map, since it could still be read")
        except InputError:
            if lost := _end_open_jobs(site.jobs):
                notes.append(
                    f"jobs {', '.join(map(str, lost))} were open in the backup, and now count as failed"
                )
        if path.is_file():
            kept = path.with_name(f"{path.stem}.replaced-{time.strftime('%Y%m%d-%H%M%S')}{path.suffix}")
            if kept.exists():
                raise InputError(f"{kept} exists; try again in a second")
            for ending in ("", "-wal", "-journal"):
                with suppress(FileNotFoundError):
                    shutil.copy(f"{path.resolve()}{ending}", f"{kept}{ending}")
            notes.append(f"the replaced map is now {kept}")
        replace_map(path, site, held=True)
    return notes


def _end_open_jobs(book: JobBook) -> list[int]:
    """They may have been done since, and must not be done twice."""
    book.calendar = time.time
    doubtful = [job for job in book.open.values() if not job.outcome and job.due < time.time()]
    return [book.end(job, State.FAILED, _UNKNOWN_FATE).id for job in doubtful]
