"""Logs with a column for each beacon, such as the RSSI graph that nRF Connect for Android exports.

That app writes a line of names, a line of addresses, and then a line of levels for each half second,
with no times. Its graph keeps the newest first.
"""

import logging
from collections.abc import Iterator
from typing import NamedTuple

from lc_core.errors import InputError
from lc_core.landmarks import is_landmark
from lc_core.tables.blocks import in_blocks
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import spelling_of
from lc_core.tables.sheets import SEPARATORS, Sheet, split
from lc_sensing.logs.rows import LogRow, Request, held_in_memory, is_blank
from lc_sensing.logs.tabular import readings_of

_GRAPH_PERIOD = 0.5  # seconds
_LINES_SEARCHED = 3  # for the addresses, which may stand under a title

_log = logging.getLogger(__name__)


class Columns(NamedTuple):
    line: int
    separator: str
    cells: list[str]
    beacons: list[int]
    time: int | None


def find_columns(sheet: Sheet) -> Columns | None:
    """A line of addresses, either alone or beside a column of times."""
    for number, line in enumerate(sheet.head[:_LINES_SEARCHED], 1):
        for separator in SEPARATORS[:-1]:
            cells = split(line, separator)
            beacons = [place for place, cell in enumerate(cells) if is_landmark(cell)]
            time = next((place for place, cell in enumerate(cells) if spelling_of("time", cell)), None)
            if len(beacons) > 1 and (time is not None or len(beacons) == sum(map(bool, cells))):
                return Columns(number, separator, cells, beacons, time)
    return None


def read_wide(sheet: Sheet, columns: Columns, request: Request) -> Iterator[LogRow]:
    used = {*columns.beacons, columns.time}
    others = (cell for place, cell in enumerate(columns.cells) if place not in used)
    if unused := ", ".join(filter(None, others)):
        _log.info("%s: columns that are not used: %s", sheet.path, unused)
    rows = _rows(sheet, columns)
    if columns.time is None:
        _log.info("%s: an RSSI graph without times, read as nRF Connect's two rows a second", sheet.path)
        rows = _oldest_first(sheet, rows)
    return readings_of(sheet.path, in_blocks(rows), request)


def _rows(sheet: Sheet, columns: Columns) -> Iterator[Row]:
    spelling = None if columns.time is None else spelling_of("time", columns.cells[columns.time])
    unit = spelling.unit if spelling else _GRAPH_PERIOD
    header, width = Header(["time", "id", "rssi"], [], {"time": unit} if unit else {}), len(columns.cells)
    for number, line in enumerate(sheet.lines(columns.line), columns.line + 1):
        cells = split(line, columns.separator)
        if any(cells[width:]):
            raise InputError(f"{sheet.path}, line {number}: {len(cells)} cells under {width} columns")
        if cells != columns.cells:
            cells += [""] * width
            time = "" if columns.time is None else cells[columns.time]
            for place in columns.beacons:
                if not is_blank(cells[place]):
                    values = {"time": time, "id": columns.cells[place], "rssi": cells[place]}
                    yield Row(sheet.path, number, values, header)


def _oldest_first(sheet: Sheet, rows: Iterator[Row]) -> Iterator[Row]:
    held = held_in_memory(sheet.path, rows, "levels")
    for row in reversed(held):
        row.cells["time"] = str(held[-1].line - row.line)
        yield row
