"""One short walk past five beacons, and the files in which other tools would have recorded it."""

import struct
from datetime import datetime, timedelta, timezone

from lc_sensing.logs import LogSettings, read_rows
from lc_sensing.logs.rows import Request

START = datetime(2026, 1, 31, 23, 59, 50, tzinfo=timezone.utc)  # so that the walk passes midnight
UUID = "fda50693-a4e2-4fb1-afcf-c6eb07647825"


def mac(beacon):
    return f"c4:7f:00:00:{beacon:02x}:10"


# Seconds, beacon and dBm.
WALK = [
    (second, beacon, -50 - 3 * abs(second - 5 * (beacon - 1)))
    for second in range(21)
    for beacon in range(1, 6)
    if abs(second - 5 * (beacon - 1)) <= 6
]
HEARD = [(second, int(mac(beacon).replace(":", ""), 16), level) for second, beacon, level in WALK]


def at(second):
    return START + timedelta(seconds=second)


def plain_log(path):
    path.write_text("time,id,rssi\n" + "".join(f"{t},{mac(b)},{level}\n" for t, b, level in WALK))
    return path


def packets(path, listed=None, **settings):
    return [row.packet for row in read_rows(path, Request(LogSettings(**settings), listed or {}))]


def heard(path, listed=None, **settings):
    """In the form of `HEARD`."""
    found = packets(path, listed, **settings)
    return [(round(one.time - found[0].time, 2), one.landmark, one.rssi) for one in found]


def ibeacon_data(beacon):
    frame = b"\x4c\x00\x02\x15" + bytes.fromhex(UUID.replace("-", "")) + struct.pack(">HHb", 7, beacon, -59)
    return b"\x02\x01\x06" + bytes([len(frame) + 1, 0xFF]) + frame


def advertising_event(address, level, data=b"", extended=False, response=False):
    """An HCI event from a random address, laid out as the Bluetooth Core Specification says."""
    octets = bytes.fromhex(address.replace(":", ""))[::-1]
    if extended:
        kind = 0x1B if response else 0x10
        fixed = struct.pack("<HB6sBBBbbHB6sB", kind, 1, octets, 1, 0, 255, 127, level, 0, 0, b"", len(data))
        body = b"\x0d\x01" + fixed + data
    else:
        body = b"\x02\x01" + bytes([4 if response else 3, 1]) + octets + bytes([len(data)]) + data
        body += struct.pack("b", level)
    return bytes([0x3E, len(body)]) + body


def btsnoop(extended=False, link=2001):
    """The walk, with a scan response after each advertisement, and a phone that passes by."""
    events = [(0, advertising_event("5a:01:02:03:04:05", -40, extended=extended))]
    for second, beacon, level in WALK:
        events.append((second, advertising_event(mac(beacon), level, ibeacon_data(beacon), extended)))
        events.append((second, advertising_event(mac(beacon), level - 9, b"", extended, response=True)))
    records = [b"btsnoop\0" + struct.pack(">II", 1, link)]
    for second, event in events:
        packet = b"\x04" * (link == 1002) + event
        microseconds = int(at(second).timestamp() - 946_684_800) * 10**6 + 0x00E03AB44A676000
        records.append(struct.pack(">IIIIq", len(packet), len(packet), 3, 0, microseconds) + packet)
    return b"".join(records)
