"""The CSV files of the WiGLE app, and of the many small devices that imitate them."""

import logging
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from lc_core.errors import InputError
from lc_core.tables.blocks import Block
from lc_core.tables.columns import ID_COLUMNS, key
from lc_core.tables.omissions import Omissions
from lc_core.tables.reader import blocks_of
from lc_core.tables.sheets import Sheet
from lc_sensing.logs.mending import ADDRESS_AT_END, CUT_OFF, with_mended_rows
from lc_sensing.logs.rows import DISORDER, MOST_SORTED, LogRow, Request
from lc_sensing.logs.tabular import LOG, readings_of

_RADIOS = {"wifi": "wifi", "": "wifi", "ble": "ble"}
_OTHER_RADIOS = ("bt", "gsm", "cdma", "wcdma", "umts", "lte", "nr")
_UNREAD = ("ssid", "authmode", "channel", "frequency", "currentlatitude", "currentlongitude", "type")
_WIGLE = LOG._replace(
    optional=("date", "type"), expected=(*_UNREAD, "altitudemeters", "accuracymeters", "rcois", "mfgrid")
)
_TITLE = "WigleWifi-"  # begins the line that a device writes above the header, each time that it starts
_LINES_SEARCHED = 10  # for that line or the header, which may stand under a person's own title
_LONGEST_HEADER = 400  # characters; WiGLE's has fewer than half as many
# Seconds since 1970, from 2001 to 2079. Clocks that were never set begin in 1970, 1980, 2000 or 2080.
_REAL_TIMES = 978_307_200, 3_471_292_800
_LONGEST_PAUSE = 60.0  # seconds between two scans; a greater step of a clock that was never set is a restart

_log = logging.getLogger(__name__)


def is_wigle(sheet: Sheet) -> bool:
    lines = [key(line[:_LONGEST_HEADER]) for line in sheet.head[:_LINES_SEARCHED]]
    return any(one.startswith("wiglewifi") or ("authmode" in one and "firstseen" in one) for one in lines)


def read_wigle(sheet: Sheet, request: Request) -> Iterator[LogRow]:
    """One radio's rows. Despite its name, the column FirstSeen holds the time of each reading."""
    path, omitted = sheet.path, Omissions(sheet.path)
    table = with_mended_rows(Sheet(path, _without_titles(sheet, omitted), sheet.title), _WIGLE)
    blocks, types = list[Block](), Counter[str]()
    for block in blocks_of([table], _WIGLE):
        read = block.columns.keys() & {*ID_COLUMNS, *_WIGLE.required, *_WIGLE.optional}
        block.columns = {name: list(map(sys.intern, block.columns[name])) for name in read}  # to save memory
        blocks.append(block)
        types.update(_types_in(block))
        if types.total() > MOST_SORTED:
            raise InputError(f"{path}: more than {MOST_SORTED:,} rows; export a single run")
    usually_typed = 2 * types[""] < types.total()  # and then a row with no type was cut off
    radio = request.settings.radio
    if radio == "auto":
        radio = "ble" if types["ble"] and usually_typed and not types["wifi"] else "wifi"
    kept = [one for block in blocks if (one := _of_radio(block, radio, usually_typed, omitted))]
    omitted.report()
    if not kept:
        raise InputError(f"{path}: this WiGLE log has no rows" + (f" of the radio {radio}" if blocks else ""))
    _log.info("%s: a WiGLE log, read as %s", path, "Wi-Fi" if radio == "wifi" else "BLE")
    return _in_order(path, readings_of(path, iter(kept), request, forgiving=True))


def _without_titles(sheet: Sheet, omitted: Omissions) -> Iterator[str]:
    for number, line in enumerate(sheet.lines(), 1):
        before, title, after = line.partition(_TITLE)
        is_title = bool(title) and ("appRelease" in after or not before.strip('\ufeff"'))
        if is_title and before.strip('\ufeff"# '):
            omitted.add(CUT_OFF, number)
        yield "\n" if is_title else line


def _types_in(block: Block) -> list[str]:
    return list(map(key, block.columns.get("type", [""] * len(block))))


def _of_radio(block: Block, radio: str, usually_typed: bool, omitted: Omissions) -> Block:
    wanted = []
    for line, kind in zip(block.lines, _types_in(block), strict=True):
        its = None if usually_typed and not kind else _RADIOS.get(kind)
        wanted.append(its == radio)
        if kind in _OTHER_RADIOS:
            omitted.add("a mobile cell or a classic Bluetooth device", line)
        elif not its:
            omitted.add(f"{CUT_OFF}, or of a type that we do not know", line)
        elif its != radio:
            omitted.add(f"of another radio, which --radio {its} would take", line)
    kept = block.where(wanted)
    kept.columns["age"] = ["0" if radio == "wifi" else ""] * len(kept)  # an age marks a reading as Wi-Fi
    if "id" in kept.columns:  # a serial console puts a count before it, and a power cut a piece of a row
        found = map(ADDRESS_AT_END.search, ids := kept.columns["id"])
        kept.columns["id"] = [one[0] if one else cell for one, cell in zip(found, ids, strict=True)]
    return kept


def _in_order(path: Path, readings: Iterable[LogRow]) -> Iterator[LogRow]:
    """The app writes in the order of its database, and a device's clock may start anew with the device.

    Readings with real times are one walk, unless the same times come again under a further header.
    """
    ordered, stuck, walks = list[LogRow](), 0, 0
    taken = list[tuple[float, float]]()  # the spans of time in the first walk
    for part in _parts(readings):
        first, last = min(one.packet.time for one in part), max(one.packet.time for one in part)
        if first == last and not _is_real(first):
            stuck += len(part)
            continue
        if any(first < end - DISORDER and last > start + DISORDER for start, end in taken) or (
            taken and not _is_real(first)
        ):
            walks += 1
            name = f"({walks + 1})"
        else:
            taken.append((first, last))
            name = ""
        ordered += (one._replace(robot=name) if one.robot != name else one for one in part)
    if stuck:
        _log.warning("%s: left out %s readings that were made before the clock ran", path, f"{stuck:,}")
    return iter(sorted(ordered, key=lambda one: one.packet.time))


def _parts(readings: Iterable[LogRow]) -> list[list[LogRow]]:
    """The readings of each run of a clock. Those with real times stay together, however they are sorted."""
    real, unset = dict[str, list[LogRow]](), list[list[LogRow]]()
    for one in readings:
        if _is_real(one.packet.time):
            real.setdefault(one.robot, []).append(one)
        elif unset and -DISORDER <= one.packet.time - unset[-1][-1].packet.time <= _LONGEST_PAUSE:
            unset[-1].append(one)
        else:
            unset.append([one])
    return [*real.values(), *unset]


def _is_real(time: float) -> bool:
    return _REAL_TIMES[0] <= time < _REAL_TIMES[1]
