"""The file that `btmon -w` writes, and Android's HCI snoop log."""

import io
import struct
from collections.abc import Iterator

from lc_core.errors import InputError
from lc_core.files.text import Stream
from lc_core.tables.omissions import Omissions
from lc_sensing.logs.captures import Report, is_advertisement, readings_in
from lc_sensing.logs.rows import LogRow, Request

_RECORD = struct.Struct(">4xII4xq")  # included length, flags, microseconds since the year 0
_MICROSECONDS_TO_1970 = 0x00DCDDB30F2F8000  # the format counts its time from the year 0
_LONGEST_RECORD = 1 << 17  # bytes; twice the longest HCI packet
_BARE, _UART, _MONITOR = 1001, 1002, 2001  # btsnoop's kinds of link
_LE_META, _LEGACY_REPORT, _EXTENDED_REPORT = 0x3E, 0x02, 0x0D  # HCI's codes for an event and two subevents
_LEGACY = struct.Struct("<BB6sB")  # event type, address type, address, length; the level follows the data
_EXTENDED = struct.Struct("<HB6s4xb9xB")  # event type, address type, address, level, length


def read_btsnoop(stream: Stream, request: Request) -> Iterator[LogRow]:
    omitted = Omissions(stream.path, "packet", "packet")
    return readings_in(stream.path, _binary_reports(stream, omitted), request, omitted)


def _binary_reports(stream: Stream, omitted: Omissions) -> Iterator[Report]:
    file, number = io.BufferedReader(stream), 0
    if (link := int.from_bytes(file.read(16)[12:], "big")) not in (_BARE, _UART, _MONITOR):
        raise InputError(f"{stream.path}: a Bluetooth capture with the link type {link}, which is not HCI")
    while head := file.read(_RECORD.size):
        number += 1
        length, flags, microseconds = _RECORD.unpack(head.ljust(_RECORD.size, b"\xff"))
        if length > _LONGEST_RECORD or len(packet := file.read(length)) < length:
            omitted.add("the capture is cut off or damaged, and ends here", number)
            return
        is_event = {_BARE: flags & 3 == 3, _UART: packet[:1] == b"\x04", _MONITOR: flags & 0xFFFF == 3}[link]
        event = packet[1:] if link == _UART else packet  # a serial link puts the packet's type first
        if is_event and len(event) > 3 and event[0] == _LE_META:
            try:
                yield from _event_reports(event, number, (microseconds - _MICROSECONDS_TO_1970) / 1e6)
            except struct.error:
                omitted.add("a damaged report", number)


def _event_reports(event: bytes, number: int, time: float) -> Iterator[Report]:
    offset = 4
    for _ in range(event[3] if event[2] in (_LEGACY_REPORT, _EXTENDED_REPORT) else 0):
        if event[2] == _LEGACY_REPORT:
            kind, address_type, address, length = _LEGACY.unpack_from(event, offset)
            data, rssi = struct.unpack_from(f"{length}sb", event, offset + _LEGACY.size)
            offset += _LEGACY.size + length + 1
        else:
            kind, address_type, address, rssi, length = _EXTENDED.unpack_from(event, offset)
            (data,) = struct.unpack_from(f"{length}s", event, offset + _EXTENDED.size)
            offset += _EXTENDED.size + length
        if is_advertisement(kind, event[2] == _EXTENDED_REPORT):
            yield Report(number, time, int.from_bytes(address, "little"), bool(address_type & 1), rssi, data)
