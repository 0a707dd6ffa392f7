"""Writing `map.db`: one writer, and each save whole or not at all."""

import fcntl
import os
from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from lc_mapper import map_file
from lc_mapper.radio_places.tables import write_beliefs, write_chart, write_keyframes
from lc_mapper.site_map import Evidence, Label, SiteMap
from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark
from lc_sensing.text_files import replacing

_ADD = "ON CONFLICT DO UPDATE SET times = times + excluded.times"


class MapStore:
    """Opens a map, or creates it. `site` holds its content, and `save` writes what has changed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with ExitStack() as stack, map_file.explained(path):
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
            stack.callback(os.close, descriptor)
            _lock(descriptor, path)
            if header := os.read(descriptor, 100):
                map_file.check_header(header, path)
            self._database = stack.enter_context(closing(map_file.connect(path)))
            # EXTRA also syncs the journal's removal, so a commit survives a power cut.
            self._database.execute("PRAGMA synchronous = EXTRA")
            if header and self._database.execute("PRAGMA user_version").fetchone()[0] == 1:
                map_file.read_open(self._database)  # a damaged map is refused as it is, not upgraded
            map_file.upgrade(self._database)
            self.site = map_file.load(self._database)
            self.sessions: dict[int, int] = dict(self._database.execute("SELECT * FROM sessions"))
            self.notes: dict[str, str] = dict(self._database.execute("SELECT * FROM notes"))
            self._resources = stack.pop_all()
        self._saved, self._growth = self._snapshot(), len(self.site.growth)
        self._chart = self.site.places.chart, self.site.places.charted

    def save(self, sessions: Mapping[int, int] | None = None) -> None:
        """Commit the changes together with each session's last batch. If that fails, nothing is lost:
        the file is as it was, and the next save tries again."""
        site = self.site
        self.notes.update((flag, "yes") for flag in ("by_radio", "placeless") if getattr(site, flag))
        edited = (site.labels, site.banned, self.notes) != self._saved
        with map_file.explained(self.path), self._database:
            self._write_evidence()
            self._write_places()
            self._database.executemany("REPLACE INTO sessions VALUES (?, ?)", (sessions or {}).items())
            if edited:
                self._write_edits()
        site.unsaved, self._growth = Evidence(), len(site.growth)
        site.places.unsaved, self._chart = set(), (site.places.chart, site.places.charted)
        self.sessions.update(sessions or {})
        if edited:
            self._saved = self._snapshot()

    def close(self) -> None:
        self._resources.close()

    def _snapshot(self) -> tuple[dict[Landmark, Label], set[Landmark], dict[str, str]]:
        return dict(self.site.labels), set(self.site.banned), dict(self.notes)

    def _write_evidence(self) -> None:
        site, new, write = self.site, self.site.unsaved, self._database.executemany
        views = ((map_file.pack(view), bumped, times) for (view, bumped), times in new.observations.items())
        write(f"INSERT INTO views VALUES (?, ?, ?) {_ADD}", views)
        write(f"INSERT INTO sightings VALUES (?, ?, ?) {_ADD}", _counted(new.sightings))
        write(f"INSERT INTO legs VALUES (?, ?, ?, ?) {_ADD}", _counted(new.legs))
        heard = {one for view, _ in new.observations for one in view if one in site.last_heard}
        write("REPLACE INTO last_heard VALUES (?, ?)", [(one, site.last_heard[one]) for one in heard])
        write("REPLACE INTO growth VALUES (?, ?, ?, ?)", site.growth[self._growth :])

    def _write_places(self) -> None:
        places, (chart, charted) = self.site.places, self._chart
        recharted = places.chart is not chart or places.charted != charted
        if recharted:
            write_chart(self._database, places)
        if recharted or places.unsaved:  # so that parked robots cause no writes
            write_keyframes(self._database, places)
            write_beliefs(self._database, places)

    def _write_edits(self) -> None:
        site, (labels, banned, notes), write = self.site, self._saved, self._database.executemany
        changed = site.labels.items() - labels.items()
        write("REPLACE INTO labels VALUES (?, ?, ?, ?)", [(one, *label) for one, label in changed])
        write("DELETE FROM labels WHERE landmark = ?", _rows(labels.keys() - site.labels.keys()))
        write("REPLACE INTO banned VALUES (?)", _rows(site.banned - banned))
        write("DELETE FROM banned WHERE landmark = ?", _rows(banned - site.banned))
        write("REPLACE INTO notes VALUES (?, ?)", self.notes.items() - notes.items())


def write_map(path: Path, site: SiteMap) -> None:
    """Write a whole map, in place of any file that is there and that no server is using."""
    with ExitStack() as stack, map_file.explained(path):
        if path.is_file():
            _lock(stack.enter_context(path.open("rb")).fileno(), path)
        with replacing(path) as scratch, closing(MapStore(scratch)) as store:
            copy = store.site
            copy.unsaved, copy.labels, copy.last_heard = site.evidence, site.labels, site.last_heard
            copy.banned, copy.growth, copy.by_radio = site.banned, site.growth, site.by_radio
            copy.placeless, copy.places = (
                site.placeless,
                replace(site.places, unsaved=set(site.places.keyframes)),
            )
            store.save()
            # A crashed server's journal belongs to the old file, and would damage the new one.
            Path(f"{path.resolve()}-journal").unlink(missing_ok=True)


def _lock(descriptor: int, path: Path) -> None:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(f"{path}: another server or command is writing to this map") from None


def _rows(landmarks: set[Landmark]) -> list[tuple[Landmark]]:
    return [(landmark,) for landmark in landmarks]


def _counted(counts: Mapping[Any, int]) -> list[tuple[int, ...]]:
    return [(*key, times) for key, times in counts.items()]
