"""What the two forms of a Bluetooth capture share: from advertising reports to readings."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_core.tables.omissions import Omissions
from lc_sensing.advertisements import frame_identity, read_data, rotates
from lc_sensing.logs.levels import why_no_level
from lc_sensing.logs.rows import LogRow, Request
from lc_sensing.packets import Packet, is_level

_LEGACY_RESPONSE = 4  # an event type
_EXTENDED_RESPONSE, _EXTENDED_UNFINISHED = 0x08, 0x20  # bits of an event type


class Report(NamedTuple):
    place: int  # its packet or line
    time: float
    address: Landmark
    random: bool
    rssi: int
    data: bytes = b""


def is_advertisement(event_type: int, extended: bool) -> bool:
    """False for scan responses and fragments, which would count one advertisement twice."""
    if extended:
        return not event_type & (_EXTENDED_RESPONSE | _EXTENDED_UNFINISHED)
    return event_type != _LEGACY_RESPONSE


def readings_in(
    path: Path, reports: Iterable[Report], request: Request, omitted: Omissions
) -> Iterator[LogRow]:
    """The same senders count as for a detector."""
    found = False
    for place, time, landmark, random, rssi, data in reports:
        found = True
        if request.settings.identity == "frame":
            if not (landmark := frame_identity(*read_data(data))):
                omitted.add("neither iBeacon nor Eddystone", place)
        elif not request.listed and rotates(landmark, "random" if random else "public"):
            omitted.add("an address that changes, like a phone's; --beacons can list it", place)
            continue
        if landmark and is_level(rssi):
            yield LogRow("", Packet(time, landmark, rssi))
        elif landmark:
            omitted.add(why_no_level(rssi), place)
    omitted.report()
    if not found:
        raise InputError(
            f"{path}: the capture has no advertisements; run `bluetoothctl scan le` while recording"
        )
