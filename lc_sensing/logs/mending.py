"""Mending the rows of a device that writes the names of networks as they come.

Such a name may hold separators, quotation marks and line breaks. We do not use it, so a row is rebuilt from
the cells before the name and those after it.
"""

import csv
import re
from collections.abc import Iterator

from lc_core.landmarks import is_landmark
from lc_core.tables.cells import Header
from lc_core.tables.columns import TableKind, key
from lc_core.tables.headers import Start, find_start, header_of
from lc_core.tables.omissions import Omissions
from lc_core.tables.sheets import Sheet, quoted_line, split

ADDRESS_AT_END = re.compile(r"(?:[0-9A-Fa-f]{2}:){5}[0-9A-Fa-f]{2}$")
CUT_OFF = "not a whole row"
_NAME_COLUMNS = ("ssid", "essid", "networkname", "network", "devicename", "localname", "name")
_MOST_LINES = 8  # over which one name may be broken; it bounds the work for lines that are no rows at all
_LEVEL = re.compile(r"[-\u2212]\d[\d.,]*(?:[eE]\+?\d+)?\s*(?i:dbm)?")


def with_mended_rows(sheet: Sheet, kind: TableKind) -> Sheet:
    """The same lines under the same numbers. What cannot be mended becomes a blank line, with a note."""
    start = find_start([sheet], kind)
    if sheet.title or start.separator == " " or _name_column(start.header) is None:
        return sheet
    return Sheet(sheet.path, _Mender(start, kind).lines())


def _name_column(header: Header) -> int | None:
    places = {key(name): place for place, name in enumerate(header.names)}
    return next((places[name] for name in _NAME_COLUMNS if name in places), None)


class _Mender:
    def __init__(self, start: Start, kind: TableKind) -> None:
        self._start, self._kind, self._omitted = start, kind, Omissions(start.sheet.path)
        self._layout = _Layout(start.header, start.separator)
        self._held: list[tuple[int, str]] = []  # lines that may begin a row, with their numbers

    def lines(self) -> Iterator[str]:
        sheet, skipped = self._start.sheet, self._start.skipped
        yield from sheet.head[:skipped]
        for number, line in enumerate(sheet.lines(skipped), skipped + 1):
            if not self._held and self._layout.is_sound(line):
                yield line
                continue
            self._held.append((number, line))
            yield from self._mend_held()
        yield from self._give_up(len(self._held))
        self._omitted.report()

    def _mend_held(self) -> Iterator[str]:
        """Find a row that ends with the latest line, and that takes as few lines as possible."""
        lines = [line for _, line in self._held]
        for first in reversed(range(len(lines))):
            if cells := self._layout.row_in("".join(lines[first:])):
                yield from self._release(first, cells)
                return
        if header := self._header_in(lines[-1]):
            yield from self._release(len(lines) - 1, header.written)
            self._layout = _Layout(header, self._start.separator)
        elif len(lines) == _MOST_LINES:
            yield from self._give_up(1)

    def _header_in(self, line: str) -> Header | None:
        """It may follow what is left of a row that was cut off."""
        header, cells = self._start.header, split(line, self._start.separator)
        if cells[1 - len(header.written) :] == header.written[1:]:
            return header
        return header_of(cells, self._kind)

    def _release(self, first: int, cells: list[str]) -> Iterator[str]:
        """Give a row in place of the held lines from `first` on."""
        yield from self._give_up(first)
        yield quoted_line(cells, self._start.separator)
        yield from ["\n"] * (len(self._held) - 1)
        self._held.clear()

    def _give_up(self, count: int) -> Iterator[str]:
        for number, line in self._held[:count]:
            if self._layout.cells_in(line):
                yield line  # the reader of its cells can say better what is wrong with it
                continue
            if line.strip(f'\n "{self._start.separator}'):
                self._omitted.add(CUT_OFF, number)
            yield "\n"
        del self._held[:count]


class _Layout:
    """The columns under one header."""

    def __init__(self, header: Header, separator: str) -> None:
        self._names, self._separator, self._width = header.names, separator, len(header.names)
        name, self._level = _name_column(header), header.names.index("rssi")
        self._name = self._width if name is None else name

    def cells_in(self, line: str) -> list[str]:
        """Empty unless a line has a cell for each column, and leaves no quotation open."""
        cells = self._quoted_cells(line) if '"' in line else line.split(self._separator)
        return cells if len(cells) == self._width else []

    def is_sound(self, line: str) -> bool:
        cells = self.cells_in(line)
        return bool(cells) and cells[self._level].strip()[:1] in "-0123456789"

    def row_in(self, text: str) -> list[str]:
        """The cells of a reading, with a blank name; none if the text is not one."""
        unquoted = [cell.strip().strip('"') for cell in text.split(self._separator)]
        for cells in (self._quoted_cells(text), unquoted):
            padded = (cells + [""] * self._width)[: self._width]
            if not any(cells[self._width :]) and self._is_reading(padded):
                return self._around_name(padded)
            if len(cells) > self._width and self._is_reading(row := self._around_name(cells)):
                return row
        return []

    def _around_name(self, cells: list[str]) -> list[str]:
        if self._name == self._width:
            return cells if len(cells) == self._width else []
        after_name = self._name + 1 + len(cells) - self._width
        before, pieces = cells[: self._name], cells[self._name : after_name]
        addresses = [found[0] for piece in pieces[:-1] if (found := ADDRESS_AT_END.search(piece))]
        if addresses:  # a row was cut off, and this address belongs to the next one
            if self._names[: self._name] != ["id"]:
                return []
            before = addresses[-1:]
        return [*before, "", *cells[after_name:]]

    def _is_reading(self, cells: list[str]) -> bool:
        row = dict(zip(self._names, cells, strict=False))
        if not _LEVEL.fullmatch(row.get("rssi", "")):
            return False
        if self._name > self._level:  # and then the name has moved nothing before the level
            return True
        has_time = not row.get("time") or any(map(str.isdigit, row["time"]))
        return has_time and ("id" not in row or is_landmark(row["id"]))

    def _quoted_cells(self, text: str) -> list[str]:
        try:
            reader = csv.reader([text], delimiter=self._separator, skipinitialspace=True, strict=True)
            return [cell.strip() for cell in next(reader, [])]
        except csv.Error:
            return []
