"""Opening text files in whatever encoding they were saved, and writing files whole or not at all."""

import codecs
import gzip
import io
import logging
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from lc_sensing.errors import InputError

_SAMPLE_BYTES = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_log = logging.getLogger(__name__)


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252, gzipped or not, with any line ending."""
    try:
        with io.BufferedReader(io.FileIO(path), _SAMPLE_BYTES) as raw:
            unpacked: Any = _Unpacked(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
            stream = io.BufferedReader(unpacked, _SAMPLE_BYTES)
            encoding = _encoding(stream.peek(_SAMPLE_BYTES))
            if encoding == "cp1252":
                _log.warning(
                    "%s is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8",
                    path,
                )
            yield io.TextIOWrapper(stream, encoding, errors="replace")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from error


class _Unpacked(gzip.GzipFile):
    """A recording that was cut off ends where it ends, like a plain file."""

    def readinto(self, buffer: Any) -> int:
        try:
            return self.readinto1(buffer)
        except EOFError:
            _log.warning("%s ends early; using what is there", self.name)
            return 0


def _encoding(sample: bytes) -> str:
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if b"\0" in sample[:2]:
        return "utf-16-be" if sample[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a pipe or a device cannot be replaced
        return
    target = path.resolve()
    scratch = target.with_name(f".{target.stem}.{os.getpid()}{path.suffix}")
    try:
        scratch.touch()
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error
    finally:
        if scratch.exists():
            scratch.unlink()
