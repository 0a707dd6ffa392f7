"""The one table reader."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from lc_core.errors import InputError
from lc_core.files.text import open_bytes
from lc_core.tables.blocks import Block, in_blocks
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import TableKind
from lc_core.tables.headers import Start, find_start, header_of
from lc_core.tables.hints import present_hints
from lc_core.tables.omissions import Omissions
from lc_core.tables.records import VALUE, batches_of
from lc_core.tables.robot_names import with_one_spelling
from lc_core.tables.sheets import Sheet, sheets_of, split

_TITLE, _COMMENT = "above the header", "a comment, starting with #"
_FREE_TEXT = ("robot", "goal")  # the required columns that hold neither an id nor a number
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_HEADER_WORD = re.compile(r"\D*[g-z#]", re.IGNORECASE)  # begins no number or id
_CELLS_REMEMBERED = 256  # more than there are whole levels in dBm, which are a log's typed column

_log = logging.getLogger(__name__)


def read_table(path: Path, kind: TableKind, otherwise: TableKind | None = None) -> Iterator[Row]:
    """The rows of a text file or a workbook. Whatever is left out is reported, except for blank rows."""
    with open_bytes(path, kind.title, kind.largest) as stream:
        sheets = sheets_of(stream, kind.title)
        if otherwise and not fits(sheets, kind) and fits(sheets, otherwise):
            kind = otherwise
        for block in blocks_of(sheets, kind):
            yield from block.rows()


def read_filled_table(path: Path, kind: TableKind, things: str) -> Iterator[Row]:
    """As `read_table`, but a table with no rows is refused. `things` says what its rows are."""
    rows = read_table(path, kind)
    if (first := next(rows, None)) is None:
        raise InputError(f"{path}: no {things} under the header")
    yield first
    yield from rows


def fits(sheets: Sequence[Sheet], kind: TableKind) -> bool:
    with suppress(InputError):
        return bool(find_start(sheets, kind))
    return False


def blocks_of(sheets: Sequence[Sheet], kind: TableKind) -> Iterator[Block]:
    start = find_start(sheets, kind)
    _report_unused(start, sheets, kind)
    return with_one_spelling(_Body(start, kind).blocks())


class _Body:
    """What stands under a table's header: rows of data, and perhaps comments, titles and headers again."""

    def __init__(self, start: Start, kind: TableKind) -> None:
        self._start, self._kind, self._path = start, kind, start.sheet.path
        self._header, self._omitted = start.header, Omissions(self._path)
        self._titles = _titles(start, self._omitted)
        self._typed = _typed_column(start.header, kind)

    def blocks(self) -> Iterator[Block]:
        for lines, records in batches_of(self._start, self._kind.most_lines):
            if block := self._all_data(lines, records):
                yield block
            else:
                yield from in_blocks(self._rows(lines, records))
        self._omitted.report()
        if self._omitted.counts.keys() & {_TITLE, _COMMENT}:
            present_hints().with_remarks.add(self._path)

    def _all_data(self, lines: Sequence[int], records: list[list[str]]) -> Block | None:
        """None if any record needs a closer look."""
        names = self._header.names
        if set(map(len, records)) != {len(names)}:
            return None
        columns = list(map(_stripped, zip(*records, strict=True)))
        if "#" in "".join(columns[0]) or any(map(_is_no_value, set(columns[self._typed]))):
            return None
        return Block(self._path, self._header, lines, dict(zip(names, columns, strict=True)))

    def _rows(self, lines: Sequence[int], records: list[list[str]]) -> Iterator[Row]:
        for line, record in zip(lines, records, strict=True):
            if not any(cells := list(map(str.strip, record))):
                continue
            if reason := self._why_left_out(cells):
                self._omitted.add(reason, line)
                continue
            names = self._header.names
            filled = cells + [""] * (len(names) - len(cells))
            row = Row(self._path, line, dict(zip(names, filled, strict=False)), self._header)
            if any(cells[len(names) :]):
                raise row.error(f"{len(cells)} cells under {len(names)} column names")
            yield row

    def _why_left_out(self, cells: list[str]) -> str:
        """Empty for a row of data. A header among the rows takes the place of the one before."""
        header = self._header
        if _ends_in_header(cells, header):
            self._header = Header(header.names, header.written, header.units)
            return "the header again"
        if len(cells) > self._typed and cells[0][:1] != "#" and not _is_no_value(cells[self._typed]):
            return ""
        if again := header_of(cells, self._kind):
            self._header, self._typed = again, _typed_column(again, self._kind)
            return "the header again"
        return _why_no_data(cells, header, self._kind, self._titles)


def _stripped(cells: Sequence[str]) -> Sequence[str]:
    joined = "".join(cells)
    has_no_space = joined.isprintable() and " " not in joined
    return cells if has_no_space else list(map(str.strip, cells))


def _ends_in_header(cells: list[str], header: Header) -> bool:
    """A device that lost power in the middle of a row writes its header right after that."""
    written = header.written
    if len(cells) < len(written) or len(written) == 1 or not written[0]:
        return cells == written
    first, *others = cells[-len(written) :]
    return others == written[1:] and first.endswith(written[0])


@lru_cache(maxsize=_CELLS_REMEMBERED)
def _is_no_value(cell: str) -> bool:
    return not cell or bool(_HEADER_WORD.match(cell))


def _typed_column(header: Header, kind: TableKind) -> int:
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
    return "" if all(VALUE.search(values.get(name, "")) for name in typed) else _COMMENT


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
