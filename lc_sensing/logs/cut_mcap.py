"""Reading the MCAP file that a recorder was writing when it lost power. rosbags refuses such a file."""

import io
import struct
import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from lc_sensing.logs.bag_topics import RawMessage, Topic

_PIECE = 1 << 16  # bytes that are unpacked at a time
_LARGEST_RECORD = 1 << 28  # bytes, which bounds memory; the recorder's chunks have less than a megabyte

# From the MCAP specification: the kinds of record that we need, and the fixed fields with which each begins.
_SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _DATA_END = 3, 4, 5, 6, 15
_MAGIC_BYTES = 8  # before the first record
_RECORD = struct.Struct("<BQ")  # its kind and length
_MESSAGE_START = struct.Struct("<HIQQ")  # its channel, its number, and when it was recorded and published
_CHUNK_START = struct.Struct("<QQQI")  # its first and last time, its unpacked size, and a checksum


def unpacked_pieces(packed: IO[bytes], compression: str) -> Iterator[bytes]:
    """All that can be unpacked before the data ends or goes wrong. rosbags brings both libraries along."""
    zstd = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    library: Any = import_module("lz4.frame" if compression == "lz4" else zstd)
    failure = RuntimeError if compression == "lz4" else library.ZstdError
    with suppress(EOFError, failure), library.open(packed) as file:
        while piece := file.read1(_PIECE):
            yield piece


class CutMcap:
    """Reads from the start, since the index at the end is missing."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def topics(self) -> Collection[Topic]:
        return dict.fromkeys(topic for topic, _, _ in self._all_messages())

    def messages(self, topics: Collection[Topic]) -> Iterator[RawMessage]:
        return (message for message in self._all_messages() if message[0] in topics)

    def _all_messages(self) -> Iterator[RawMessage]:
        schemas, channels = dict[int, tuple[str, str]](), dict[int, Topic]()
        with self._path.open("rb") as file, suppress(struct.error):
            file.seek(_MAGIC_BYTES)
            for kind, record in _records(file):
                if kind == _MESSAGE:
                    channel, _, nanoseconds, _ = _MESSAGE_START.unpack(record.read(_MESSAGE_START.size))
                    if channel in channels:
                        yield channels[channel], nanoseconds, record.read()
                elif kind == _SCHEMA:
                    (number,) = struct.unpack("<H", record.read(2))
                    name, encoding, definition = _text(record), _text(record), _text(record)
                    schemas[number] = name, definition if encoding == "ros2msg" else ""
                elif kind == _CHANNEL:
                    number, schema = struct.unpack("<HH", record.read(4))
                    channels[number] = Topic(_text(record), *schemas.get(schema, ("", "")))


def _records(file: IO[bytes], in_chunk: bool = False) -> Iterator[tuple[int, IO[bytes]]]:
    """Each whole record's kind and content, also from within chunks, of which the last may be cut off."""
    while len(start := file.read(_RECORD.size)) == _RECORD.size:
        kind, length = _RECORD.unpack(start)
        if kind in (0, _DATA_END):  # a power cut may leave zeros
            return
        content = file.read(min(length, _LARGEST_RECORD))
        if kind == _CHUNK and not in_chunk:
            yield from _records(_chunk_content(io.BytesIO(content)), in_chunk=True)
        elif len(content) == length:
            yield kind, io.BytesIO(content)
        if len(content) < length:
            return


def _chunk_content(chunk: IO[bytes]) -> IO[bytes]:
    chunk.seek(_CHUNK_START.size)
    compression = _text(chunk)
    chunk.read(8)  # the length of the rest
    if not compression:
        return chunk
    content = bytearray()
    for piece in unpacked_pieces(chunk, compression):
        content += piece
        if len(content) > _LARGEST_RECORD:
            break
    return io.BytesIO(content)


def _text(record: IO[bytes]) -> str:
    (length,) = struct.unpack("<I", record.read(4))
    return record.read(length).decode(errors="replace")
