"""Opening files however they were saved, and writing files whole or not at all."""

import codecs
import gzip
import io
import logging
import os
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

from lc_core.errors import InputError
from lc_core.files.code_pages import guess_code_page, unicode_encoding
from lc_core.files.kinds import FileKind, kind_of, kind_of_head, wrong_kind
from lc_core.files.syncing import sync_folder

LARGEST_LIST = 32_000_000  # bytes in a list such as that of beacons; enough for 100,000 with long notes
# Bytes of a large file from which its encoding is told, so that it need not fit in memory.
_SAMPLE_BYTES = 1 << 20
_TEXT = (FileKind.TEXT, FileKind.EMPTY, FileKind.JSON)  # JSON is also YAML
# Characters of a file's name kept in its scratch file's name, which may have at most 255 bytes.
_NAME_KEPT = 50

_log = logging.getLogger(__name__)

# Called with a path and the finished file that is about to take its place. It may raise to prevent that.
before_replacing: ContextVar[Callable[[Path, Path], None] | None] = ContextVar("replacing", default=None)


class Stream(io.RawIOBase):
    """A file's bytes, unpacked if it is gzipped, with a look ahead at its `head`."""

    def __init__(self, path: Path, file: "io.BufferedReader[Any]", largest: int) -> None:
        self.path, self._largest, self._count = path, largest, 0
        self._source: Any = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        head = bytearray()
        wanted = largest + 1 if largest <= LARGEST_LIST else _SAMPLE_BYTES  # all of a list, to judge it whole
        while len(head) < wanted and (more := self._more(_SAMPLE_BYTES)):
            head += more
        self.head = bytes(head)
        self.kind, self._unread = kind_of_head(self.head), io.BytesIO(self.head)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._unread.read(len(buffer)) or self._more(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def as_text(self, encoding: str = "") -> IO[str]:
        """With any line ending. Without an `encoding`, that is found from the content."""
        if not encoding:
            encoding = unicode_encoding(self.head)
        elif codecs.lookup(encoding).name == "utf-8" or self.head.startswith(codecs.BOM_UTF8):
            encoding = "utf-8-sig"
        if not encoding:
            encoding, example = guess_code_page(self.head)
            _log.warning(
                "%s is not UTF-8, and is read as %s; if %r looks wrong, give --encoding or save it as UTF-8",
                self.path,
                encoding.replace("cp125", "Windows-125"),
                example,
            )
        return io.TextIOWrapper(io.BufferedReader(self), encoding, errors="replace")

    def _more(self, size: int) -> bytes:
        try:
            data: bytes = self._source.read1(size)
        except EOFError:  # a recording that was cut off ends where it ends, like a plain file
            _log.warning("%s ends early; using what is there", self.path)
            self._source, data = io.BytesIO(), b""
        self._count += len(data)
        check_size(self.path, self._count, self._largest)
        return data


def check_size(path: Path, size: int, largest: int) -> None:
    if size > largest:
        raise InputError(f"{path}: larger than {largest / 1e6:,g} MB, the limit for this kind of file")


@contextmanager
def open_bytes(path: Path, wanted: str, largest: int) -> Iterator[Stream]:
    """`wanted` says what the file should be, such as "a radio log". `largest` is in unpacked bytes."""
    try:
        if path.is_dir():
            raise wrong_kind(path, FileKind.FOLDER, wanted)
        if (size := path.stat().st_size) > largest:
            if (kind := kind_of(path)) not in (*_TEXT, FileKind.XLSX, FileKind.BTSNOOP):
                raise wrong_kind(path, kind, wanted)
            check_size(path, size, largest)
        with io.BufferedReader(io.FileIO(path)) as file:
            yield Stream(path, file, largest)
    except (OSError, zlib.error, UnicodeError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from error


@contextmanager
def open_text(path: Path, wanted: str = "a text file", largest: int = LARGEST_LIST) -> Iterator[IO[str]]:
    """Read text in any encoding and with any line ending, gzipped or not."""
    with open_bytes(path, wanted, largest) as stream:
        if stream.kind not in _TEXT:
            raise wrong_kind(path, stream.kind, wanted)
        yield stream.as_text()


def is_read_only(path: Path) -> bool:
    """Also for root, whom the system would let write."""
    return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a pipe or a device cannot be replaced
        return
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.stem[:_NAME_KEPT]}.{os.getpid()}{path.suffix}")
    try:
        scratch.touch()
        yield scratch
        if check := before_replacing.get():
            check(path, scratch)
        with scratch.open("rb") as file:
            os.fsync(file.fileno())  # or a power cut could leave an empty file in place of the old one
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
        with suppress(OSError):  # some network disks refuse this, and the file is in place all the same
            sync_folder(target.parent)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()
