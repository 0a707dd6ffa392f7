"""The one table reader."""

import csv
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from lc_core.errors import InputError
from lc_core.files.text import open_bytes
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import TableKind
from lc_core.tables.headers import Start, find_start, header_of
from lc_core.tables.hints import present_hints
from lc_core.tables.omissions import Omissions
from lc_core.tables.sheets import Sheet, sheets_of, split

_TITLE, _COMMENT = "above the header", "a comment, starting with #"
_FREE_TEXT = ("robot", "goal")  # the required columns that hold neither an id nor a number
_VALUE = re.compile(r"\d|^[a-f:.-]{12,}$", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_HEADER_WORD = re.compile(r"\D*[g-z#]", re.IGNORECASE)  # begins no number or id
_CELLS_REMEMBERED = 256  # more than there are whole levels in dBm, which is what a log is probed by

_log = logging.getLogger(__name__)


def read_table(path: Path, kind: TableKind, otherwise: TableKind | None = None) -> Iterator[Row]:
    """The rows of a text file or a workbook. Whatever is left out is reported, except for blank rows."""
    with open_bytes(path, kind.title, kind.largest) as stream:
        sheets = sheets_of(stream, kind.title)
        if otherwise and not _fits(sheets, kind) and _fits(sheets, otherwise):
            kind = otherwise
        yield from rows_of(sheets, kind)


def read_filled_table(path: Path, kind: TableKind, things: str) -> Iterator[Row]:
    """As `read_table`, but a table with no rows is refused. `things` says what its rows are."""
    rows = read_table(path, kind)
    if (first := next(rows, None)) is None:
        raise InputError(f"{path}: no {things} under the header")
    yield first
    yield from rows


def _fits(sheets: Sequence[Sheet], kind: TableKind) -> bool:
    with suppress(InputError):
        return bool(find_start(sheets, kind))
    return False


def rows_of(sheets: Sequence[Sheet], kind: TableKind) -> Iterator[Row]:
    start = find_start(sheets, kind)
    path, header, omitted = start.sheet.path, start.header, Omissions(start.sheet.path)
    titles = _titles(start, omitted)
    _report_unused(start, sheets, kind)
    probe = _probe(header, kind)
    for number, cells in _records(start, kind):
        # Only a row that may be something else is looked at closely, which keeps long logs quick.
        if len(cells) <= probe or cells[0][:1] == "#" or _is_no_value(cells[probe]):
            if again := header if cells == header.written else header_of(cells, kind):
                header = Header(again.names, again.written, again.units)
                probe = _probe(header, kind)
            if reason := "the header again" if again else _why_no_data(cells, header, kind, titles):
                omitted.add(reason, number)
                continue
        row = Row(path, number, dict(zip(header.names, cells, strict=False)), header)
        if len(cells) < len(header.names):
            row.cells = dict.fromkeys(header.names, "") | row.cells
        elif len(cells) > len(header.names) and any(cells[len(header.names) :]):
            raise row.error(f"{len(cells)} cells under {len(header.names)} column names")
        yield row
    omitted.report()
    if omitted.counts.keys() & {_TITLE, _COMMENT}:
        present_hints().with_remarks.add(path)


@lru_cache(maxsize=_CELLS_REMEMBERED)
def _is_no_value(cell: str) -> bool:
    return not cell or bool(_HEADER_WORD.match(cell))


def _records(start: Start, kind: TableKind) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with its line."""
    lines, path, number = start.sheet.lines(start.skipped), start.sheet.path, start.skipped
    reader = csv.reader(lines, delimiter=start.separator, skipinitialspace=True)
    try:
        for raw in reader:
            first, number = number + 1, start.skipped + reader.line_num
            if number > kind.most_lines:
                raise InputError(f"{path}: more than {kind.most_lines:,} lines")
            if number > first and any(_swallows(cell, start) for cell in raw):
                raise InputError(
                    f"{path}, line {first}: a quotation mark is not closed, and hides the next row"
                )
            if any(cells := list(map(str.strip, raw))):
                yield first, cells
    except csv.Error as error:
        raise InputError(f"{path}, line {number + 1}: {error}; is a quotation mark not closed?") from None


def _swallows(cell: str, start: Start) -> bool:
    """Whether a cell of several lines holds what looks like a row."""
    following = split(cell.partition("\n")[2].partition("\n")[0], start.separator)
    return (
        len(following) >= len(start.header.names) and sum(bool(_VALUE.search(one)) for one in following) > 1
    )


def _probe(header: Header, kind: TableKind) -> int:
    """A column in which data never looks like a header."""
    typed = [name for name in kind.required if name not in _FREE_TEXT and name in header.names]
    return header.names.index(typed[-1]) if typed else 0


def _why_no_data(cells: list[str], header: Header, kind: TableKind, titles: set[tuple[str, ...]]) -> str:
    if tuple(cell.lstrip("\ufeff") for cell in cells if cell) in titles:
        return "a title again"
    if not cells[0].startswith("#") or _SPREADSHEET_ERROR.fullmatch(cells[0]):
        return ""
    if header.names[0] == "number" and re.fullmatch(r"# ?\d+", cells[0]):
        cells[0] = cells[0].lstrip("# ")
        return ""
    # A name may begin with the sign, and then the rest of the row is as complete as any other.
    values = dict(zip(header.names[1:], cells[1:], strict=False))
    typed = (name for name in kind.required if name not in _FREE_TEXT and name in header.names)
    return "" if all(_VALUE.search(values.get(name, "")) for name in typed) else _COMMENT


def _titles(start: Start, omitted: Omissions) -> set[tuple[str, ...]]:
    """The rows above the header, which come again where files were joined."""
    above = start.sheet.head[: max(start.skipped - 1, 0)]
    for number, line in enumerate(above, 1):
        if line.strip('\n "' + start.separator) and not line.lower().startswith(("sep=", '"sep=')):
            omitted.add(_TITLE, number)
    return {tuple(filter(None, split(line, start.separator))) for line in above}


def _report_unused(start: Start, sheets: Sequence[Sheet], kind: TableKind) -> None:
    path, title = start.sheet.path, start.sheet.title
    if others := ", ".join(repr(sheet.title) for sheet in sheets if sheet is not start.sheet):
        _log.warning("%s: read the sheet %r and left out %s; --sheet chooses", path, title, others)
    header, rows = start.header, [split(line, start.separator) for line in start.sheet.head[start.skipped :]]
    unused = [
        header.written[place][:30] or f"number {place + 1}"
        for place in header.unused
        if header.written[place] or any(any(row[place : place + 1]) for row in rows)
    ]
    if unused and not kind.keeps_others:
        _log.info("%s: columns that are not used: %s", path, ", ".join(unused))
