"""Reading the SQLite file that a recorder was writing when it lost power. rosbags refuses such a file."""

import io
import shutil
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from lc_sensing.logs.bag_topics import RawMessage, Topic

JOURNALS = ("-wal", "-journal")  # the endings of the files in which SQLite keeps unfinished work
_TABLE_LEAF = b"\x0d"  # the first byte of a page that holds a table's rows
_MESSAGES = (
    "SELECT id, topic_id, timestamp, data FROM messages "
    "WHERE typeof(timestamp) = 'integer' AND typeof(data) = 'blob' ORDER BY id"
)
_DEFINITIONS = (
    "SELECT topic_type, encoded_message_definition FROM message_definitions WHERE encoding = 'ros2msg'"
)


class CutDatabase:
    """Reads a copy in `scratch`, since recovering a file changes it."""

    def __init__(self, path: Path, scratch: Path) -> None:
        self._copy = scratch / "copy"
        for ending in ("", *JOURNALS):
            with suppress(FileNotFoundError):
                shutil.copyfile(f"{path}{ending}", f"{self._copy}{ending}")
        self._page_size = _keep_whole_pages(self._copy)
        definitions = dict(self._rows(_DEFINITIONS))
        self._topics = {
            number: Topic(str(name), str(kind), definitions.get(kind, ""))
            for number, name, kind in self._rows("SELECT id, name, type FROM topics")
        }
        self._roots = [
            page for (page,) in self._rows("SELECT rootpage FROM sqlite_master WHERE name = 'messages'")
        ]
        self._roots += self._stray_pages(max((row[0] for row in self._rows(_MESSAGES)), default=0))

    def topics(self) -> Collection[Topic]:
        return dict.fromkeys(topic for topic, _, _ in self.messages(set(self._topics.values())))

    def messages(self, topics: Collection[Topic]) -> Iterator[RawMessage]:
        latest = 0
        for root in self._roots:
            for number, topic, nanoseconds, data in self._rows_under(root):
                if number > latest and self._topics.get(topic) in topics:
                    latest = number
                    yield self._topics[topic], nanoseconds, data

    def _stray_pages(self, last_reached: int) -> list[int]:
        """Those with later messages, in order. The pages that list them come after them, and may be lost."""
        last_numbers = {}
        for page in range(self._copy.stat().st_size // self._page_size, 1, -1):
            with self._copy.open("rb") as file:
                file.seek((page - 1) * self._page_size)
                is_leaf = file.read(1) == _TABLE_LEAF
            if is_leaf and (numbers := [row[0] for row in self._rows_under(page)]):
                if numbers[-1] < last_reached:
                    break
                last_numbers[page] = numbers[-1]
        return sorted(last_numbers, key=last_numbers.__getitem__)

    def _rows_under(self, page: int) -> Iterator[Any]:
        """SQLite reads the messages under any page that it is told is their table's first."""
        list(self._rows(f"UPDATE sqlite_master SET rootpage = {page} WHERE name = 'messages'"))
        return self._rows(_MESSAGES)

    def _rows(self, query: str) -> Iterator[Any]:
        """Up to the first page that is missing."""
        with (
            suppress(sqlite3.DatabaseError),
            closing(sqlite3.connect(self._copy, isolation_level=None)) as database,
        ):
            # The first also lets the file be shorter than it says.
            database.executescript("PRAGMA writable_schema = ON; PRAGMA synchronous = OFF")
            yield from database.execute(query)


def _keep_whole_pages(path: Path) -> int:
    """Return their size. SQLite would fill up a partial page with zeros, and read those as rows."""
    with path.open("r+b") as file:
        stated = int.from_bytes(file.read(18)[16:], "big")
        page_size = stated if stated > 1 else 1 << 16  # 1 stands for 65,536 bytes
        size = file.seek(0, io.SEEK_END)
        file.truncate(size - size % page_size)
    return page_size
