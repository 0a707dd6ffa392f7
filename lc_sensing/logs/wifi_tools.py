"""The CSV files of the WiGLE app and of airodump-ng."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from lc_core.errors import InputError
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import key
from lc_core.tables.omissions import Omissions
from lc_core.tables.reader import rows_of
from lc_core.tables.sheets import Sheet
from lc_sensing.logs.rows import LogRow, Request, held_in_memory
from lc_sensing.logs.tabular import LOG, readings_of

_WIGLE_RADIOS = {"WIFI": "wifi", "": "wifi", "BLE": "ble"}
_WIGLE_COLUMNS = ("ssid", "authmode", "channel", "frequency", "currentlatitude", "currentlongitude", "type")
_WIGLE = LOG._replace(
    optional=("type",), expected=(*_WIGLE_COLUMNS, "altitudemeters", "accuracymeters", "rcois", "mfgrid")
)
_TOO_MANY = "rows; export a single run"
_HEADER = Header(["time", "id", "rssi", "age"], [])
_ADDRESS, _TIME = r"(?P<id>(?:\w\w:){5}\w\w)", r"(?P<time>[^,]*)"
# airodump-ng quotes nothing, so a network's name may hold commas. These patterns step over it.
_LOG_ROW = re.compile(rf"{_TIME},.*,{_ADDRESS},(?P<rssi>-?\d+),[^,]*(?:,[^,]*){{4}},(?P<type>AP|Client)\s*")
_SUMMARY_ROW = re.compile(rf"{_ADDRESS},[^,]*,{_TIME},(?:[^,]*,){{5}} *(?P<rssi>-?\d+) *,.*", re.DOTALL)

_log = logging.getLogger(__name__)


def is_wigle(sheet: Sheet) -> bool:
    return any(key(line).startswith(("wiglewifi", "macssidauthmodefirstseen")) for line in sheet.head[:2])


def is_airodump(sheet: Sheet) -> bool:
    headers = ("localtimegpstimeessidbssidpower", "bssidfirsttimeseenlasttimeseen")
    return any(key(line).startswith(headers) and ", " in line for line in sheet.head[:3])


def read_wigle(sheet: Sheet, request: Request) -> Iterator[LogRow]:
    """One radio's rows. Despite its name, the column FirstSeen holds the time of each reading."""
    table = Sheet(sheet.path, ("\n" if "WigleWifi-" in line[:12] else line for line in sheet.lines()))
    rows, omitted = held_in_memory(sheet.path, rows_of([table], _WIGLE), _TOO_MANY), Omissions(sheet.path)
    counts = Counter(_WIGLE_RADIOS.get(row.text("type").upper()) for row in rows)
    radio = request.settings.radio
    if radio == "auto":
        radio = "wifi" if counts["wifi"] else "ble"
    kept = []
    for row in rows:
        if (its := _WIGLE_RADIOS.get(row.text("type").upper())) == radio:
            row.cells["age"] = "0" if radio == "wifi" else ""  # which marks a reading as Wi-Fi
            kept.append(row)
        elif its:
            omitted.add(f"of another radio, which --radio {its} would take", row.line)
        else:
            omitted.add("a mobile cell or a classic Bluetooth device", row.line)
    omitted.report()
    if not kept:
        raise InputError(
            f"{sheet.path}: this WiGLE log has no rows" + (f" of the radio {radio}" if rows else "")
        )
    _log.info("%s: a WiGLE log, read as %s", sheet.path, "Wi-Fi" if radio == "wifi" else "BLE")
    return _in_order(readings_of(sheet.path, iter(kept), request))


def read_airodump(sheet: Sheet, request: Request) -> Iterator[LogRow]:
    if not any("Last time seen" in line for line in sheet.head[:3]):
        return readings_of(sheet.path, _airodump_rows(sheet, _LOG_ROW), request)
    _log.warning(
        "%s: this summary has only the last reading of each access point, which makes a poor map; "
        "airodump-ng writes every reading to a file ending in .log.csv",
        sheet.path,
    )
    rows = held_in_memory(sheet.path, _airodump_rows(sheet, _SUMMARY_ROW), _TOO_MANY)
    return _in_order(readings_of(sheet.path, iter(rows), request))


def _airodump_rows(sheet: Sheet, pattern: re.Pattern[str]) -> Iterator[Row]:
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


def _in_order(readings: Iterable[LogRow]) -> Iterator[LogRow]:
    """These tools write in the order of their databases. Their times are dates, so all are one walk."""
    return iter(sorted((one._replace(robot="") for one in readings), key=lambda one: one.packet.time))
