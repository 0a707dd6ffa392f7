"""The CSV files of airodump-ng."""

import logging
import re
from collections.abc import Iterator

from lc_core.tables.blocks import in_blocks
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import key
from lc_core.tables.omissions import Omissions
from lc_core.tables.sheets import Sheet
from lc_sensing.logs.rows import LogRow, Request, held_in_memory
from lc_sensing.logs.tabular import readings_of

_HEADER = Header(["time", "id", "rssi", "age"], [])
_ADDRESS, _TIME = r"(?P<id>(?:\w\w:){5}\w\w)", r"(?P<time>[^,]*)"
# airodump-ng quotes nothing, so a network's name may hold commas. These patterns step over it.
_LOG_ROW = re.compile(rf"{_TIME},.*,{_ADDRESS},(?P<rssi>-?\d+),[^,]*(?:,[^,]*){{4}},(?P<type>AP|Client)\s*")
_SUMMARY_ROW = re.compile(rf"{_ADDRESS},[^,]*,{_TIME},(?:[^,]*,){{5}} *(?P<rssi>-?\d+) *,.*", re.DOTALL)

_log = logging.getLogger(__name__)


def is_airodump(sheet: Sheet) -> bool:
    headers = ("localtimegpstimeessidbssidpower", "bssidfirsttimeseenlasttimeseen")
    return any(key(line).startswith(headers) and ", " in line for line in sheet.head[:3])


def read_airodump(sheet: Sheet, request: Request) -> Iterator[LogRow]:
    if not any("Last time seen" in line for line in sheet.head[:3]):
        return readings_of(sheet.path, in_blocks(_rows(sheet, _LOG_ROW)), request)
    _log.warning(
        "%s: this summary has only the last reading of each access point, which makes a poor map; "
        "airodump-ng writes every reading to a file ending in .log.csv",
        sheet.path,
    )
    rows = held_in_memory(sheet.path, _rows(sheet, _SUMMARY_ROW), "rows")
    return iter(sorted(readings_of(sheet.path, in_blocks(rows), request), key=lambda one: one.packet.time))


def _rows(sheet: Sheet, pattern: re.Pattern[str]) -> Iterator[Row]:
    omitted, among_clients = Omissions(sheet.path), False
    for number, line in enumerate(sheet.lines(), 1):
        if line.startswith(("LocalTime", "BSSID", "Station MAC")):
            among_clients = line.startswith("Station")
        elif (
            (found := pattern.fullmatch(line))
            and not among_clients
            and found.groupdict().get("type") != "Client"
        ):
            cells = {name: found[name].strip() for name in ("time", "id", "rssi")}
            yield Row(sheet.path, number, cells | {"age": "0"}, _HEADER)
        elif line.strip():
            omitted.add(
                "a client, not an access point" if found or among_clients else "not a whole row", number
            )
    omitted.report()
