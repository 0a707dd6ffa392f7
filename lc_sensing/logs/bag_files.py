"""Opening a rosbag2 recording, also one that has lost its metadata or was cut off by a power loss."""

import logging
import re
import tempfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

from lc_core.errors import InputError
from lc_core.extras import install_command
from lc_core.files.kinds import FileKind, kind_of, wrong_kind
from lc_core.files.text import check_size
from lc_core.tables.columns import LARGEST_RECORDING
from lc_sensing.logs.bag_topics import RawMessage, Storage, Topic
from lc_sensing.logs.cut_database import JOURNALS, CutDatabase
from lc_sensing.logs.cut_mcap import CutMcap, unpacked_pieces

_METADATA = "metadata.yaml"
_STORAGE_FILE = re.compile(r"[^.].*\.(mcap|db3)(\.zstd)?", re.IGNORECASE)

_log = logging.getLogger(__name__)


def is_recording(path: Path) -> bool:
    """A recording's folder, its metadata, or one of its files."""
    kind = kind_of(path)
    if kind in (FileKind.SQLITE, FileKind.ARCHIVE):
        return bool(_STORAGE_FILE.fullmatch(path.name))
    return kind in (FileKind.FOLDER, FileKind.MCAP) or path.name == _METADATA


def open_recording(path: Path, stack: ExitStack) -> list[Storage]:
    """Its parts, in the order of time. The `stack` closes them. Nothing in the recording is changed."""
    path = path.parent if path.name == _METADATA else path
    files = _storage_files(path)
    if not files:
        raise wrong_kind(path, FileKind.FOLDER, "a radio log; a rosbag2 recording has .mcap or .db3 files")
    check_size(path, sum(file.stat().st_size for file in files), LARGEST_RECORDING)
    try:
        import rosbags.rosbag2  # noqa: F401 (only to see that it is there)
    except ImportError as error:
        raise InputError(
            f"{path}: reading a recording needs rosbags ({error}): {install_command('rosbags')}"
        ) from error
    if path.is_dir() and not (path / _METADATA).exists():
        _log.info("%s: it has no %s, so its files are read in the order of their names", path, _METADATA)
    elif path.is_dir() and not any(map(_has_journal, files)):
        try:
            return [_Intact(path, stack)]
        except Exception as error:  # rosbags, SQLite and the decompressors each have their own
            _log.warning("%s: its files are read one by one, since it does not open whole (%s)", path, error)
    return [storage for file in files if (storage := _open_file(file, stack))]


def _storage_files(path: Path) -> list[Path]:
    """The recorder numbers them with no leading zeros. It packs each when that is complete."""
    if not path.is_dir():
        return [path]
    files = {file for file in path.iterdir() if _STORAGE_FILE.fullmatch(file.name) and file.is_file()}
    files -= {file.with_name(f"{file.name}.zstd") for file in files}
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.name))


def _has_journal(file: Path) -> bool:
    """SQLite's journal has the latest messages until the file is closed, and rosbags would overlook it."""
    journals = (file.with_name(file.name + ending) for ending in JOURNALS)
    return any(one.exists() and one.stat().st_size for one in journals)


def _open_file(file: Path, stack: ExitStack) -> Storage | None:
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    usable = _unpacked(file, scratch) if kind_of(file) is FileKind.ARCHIVE else file
    if not _has_journal(usable):
        with suppress(Exception):
            return _Intact(usable, stack)
    kind = kind_of(usable)
    if kind not in (FileKind.MCAP, FileKind.SQLITE):
        _log.warning("%s: left out, since it is %s", file, kind.value)
        return None
    _log.warning("%s was not closed properly, or is damaged; using the messages that can be read", file)
    return CutMcap(usable) if kind is FileKind.MCAP else CutDatabase(usable, scratch)


def _unpacked(file: Path, folder: Path) -> Path:
    with file.open("rb") as packed, (folder / file.stem).open("wb") as plain:
        for piece in unpacked_pieces(packed, "zstd"):
            plain.write(piece)
            check_size(file, plain.tell(), LARGEST_RECORDING)
    return folder / file.stem


class _Intact:
    """A folder or a file that the library rosbags reads."""

    def __init__(self, path: Path, stack: ExitStack) -> None:
        from rosbags.rosbag2 import Reader

        self._reader: Any = stack.enter_context(Reader(path))
        self._topics = {}
        for one in self._reader.connections:
            definition = one.msgdef.data if one.msgdef.format.name == "MSG" else ""
            if one.msgcount:
                self._topics[one.id] = Topic(one.topic, one.msgtype, definition)

    def topics(self) -> Collection[Topic]:
        return self._topics.values()

    def messages(self, topics: Collection[Topic]) -> Iterator[RawMessage]:
        if chosen := [one for one in self._reader.connections if self._topics.get(one.id) in topics]:
            with closing(self._reader.messages(chosen)) as messages:
                for connection, nanoseconds, data in messages:
                    yield self._topics[connection.id], nanoseconds, data
