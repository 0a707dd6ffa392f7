"""Choosing a log's reader by its content."""

from collections.abc import Iterator
from pathlib import Path

from lc_core.errors import InputError
from lc_core.files.kinds import FileKind
from lc_core.files.text import Stream, open_bytes
from lc_core.tables.columns import key
from lc_core.tables.reader import blocks_of, fits
from lc_core.tables.sheets import sheets_of, text_sheet
from lc_sensing.logs.airodump import is_airodump, read_airodump
from lc_sensing.logs.bag_files import is_recording
from lc_sensing.logs.bags import read_bag
from lc_sensing.logs.btmon_text import is_btmon_text, read_btmon_text
from lc_sensing.logs.btsnoop import read_btsnoop
from lc_sensing.logs.json_lines import read_json_lines
from lc_sensing.logs.json_messages import has_json
from lc_sensing.logs.mending import with_mended_rows
from lc_sensing.logs.rows import LogRow, Request
from lc_sensing.logs.tabular import LOG, readings_of
from lc_sensing.logs.wide import find_columns, read_wide
from lc_sensing.logs.wigle import is_wigle, read_wigle
from lc_sensing.packets import Packet


def read_log(path: Path) -> Iterator[tuple[str, Packet]]:
    """Each reading's robot and packet."""
    return ((row.robot, row.packet) for row in read_rows(path))


def read_rows(path: Path, request: Request | None = None) -> Iterator[LogRow]:
    """The readings in any kind of log. Whatever is left out is reported."""
    request = request or Request()
    if is_recording(path):
        yield from read_bag(path, request)
        return
    with open_bytes(path, LOG.title, LOG.largest) as stream:
        if stream.kind is FileKind.BTSNOOP:
            yield from read_btsnoop(stream, request)
        else:
            yield from _read_text(stream, request)


def _read_text(stream: Stream, request: Request) -> Iterator[LogRow]:
    """A workbook counts as text too."""
    if stream.kind is FileKind.JSON:
        return read_json_lines(text_sheet(stream), request)
    sheets = sheets_of(stream, LOG.title)
    first = sheets[0]
    if is_btmon_text(first):
        return read_btmon_text(first, request)
    if is_wigle(first):
        return read_wigle(first, request)
    if is_airodump(first):
        return read_airodump(first, request)
    if columns := find_columns(first):
        return read_wide(first, columns, request)
    if any(key(line).startswith(("timestampsourcelevelline", "nrfconnect20")) for line in first.head[:1]):
        raise InputError(
            f"{first.path}: this is nRF Connect's log of a connection, which has no levels of beacons; "
            "export the scanner's RSSI graph as CSV, in the app for Android"
        )
    if stream.kind is FileKind.TEXT:
        if has_json(stream) and not fits(sheets, LOG):
            return read_json_lines(first, request)
        sheets = [with_mended_rows(first, LOG)]
    return readings_of(first.path, blocks_of(sheets, LOG), request)
