"""A text file, or a workbook's sheet, as lines."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from lc_core.errors import InputError
from lc_core.files.kinds import FileKind, wrong_kind
from lc_core.files.text import LARGEST_LIST, Stream, check_size
from lc_core.tables.hints import present_hints

SEPARATORS = ",;\t| "
_HEAD_LINES = 50  # among which a header must be
_LONGEST_LINE = 100_000  # characters; a column for each of 5,000 beacons
_LARGEST_WORKBOOK = 100_000_000  # bytes of XML; 100,000 beacons with 15 columns
_MOST_COLUMNS = 5000  # in a sheet; enough for a log with a column for each beacon
_SAVE_AS = {FileKind.OLD_OFFICE, FileKind.OPEN_DOCUMENT}


class Sheet:
    """Lines that can be read once, with a look ahead at the first ones."""

    def __init__(self, path: Path, lines: Iterable[str], title: str = "") -> None:
        self.path, self.title, self._rest = path, title, iter(lines)
        self.head = list(islice(self._rest, _HEAD_LINES))

    def lines(self, skipped: int = 0) -> Iterator[str]:
        return chain(self.head[skipped:], self._rest)


def split(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line.rstrip()], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def quoted_line(cells: Iterable[str], separator: str) -> str:
    """One line, even if a cell has several."""
    quoted = (cell and '"' + cell.replace('"', '""').replace("\n", " ") + '"' for cell in cells)
    return separator.join(quoted) + "\n"


def sheets_of(stream: Stream, wanted: str) -> list[Sheet]:
    """One for a text file, and for a workbook all that have content."""
    if stream.kind in (FileKind.XLSX, FileKind.ZIP):
        return _workbook(stream, wanted)
    if stream.kind is not FileKind.TEXT:
        advice = "; save it as .xlsx or .csv" if stream.kind in _SAVE_AS else ""
        raise wrong_kind(stream.path, stream.kind, wanted + advice)
    return [text_sheet(stream)]


def text_sheet(stream: Stream) -> Sheet:
    return Sheet(stream.path, chain.from_iterable(_text_lines(stream)))


def _text_lines(stream: Stream) -> Iterator[list[str]]:
    """Many at a time, which is quicker."""
    file, count = stream.as_text(present_hints().encoding), 0
    while text := file.read(_LONGEST_LINE // 2) + file.readline(_LONGEST_LINE):
        lines = io.StringIO(text.replace("\0", "")).readlines()  # a power cut leaves zeros at a file's end
        count += len(lines)
        if lines and len(lines[-1]) >= _LONGEST_LINE:
            raise InputError(f"{stream.path}, line {count}: longer than {_LONGEST_LINE:,} characters")
        yield lines


def _workbook(stream: Stream, wanted: str) -> list[Sheet]:
    import openpyxl  # slow to import

    path, chosen = stream.path, present_hints().sheet.casefold()
    content = io.BufferedReader(stream).read(LARGEST_LIST + 1)
    check_size(path, len(content), LARGEST_LIST)
    with _explained(path):
        with closing(zipfile.ZipFile(io.BytesIO(content))) as archive:
            if not any(name.startswith("xl/") for name in archive.namelist()):
                raise wrong_kind(path, FileKind.ZIP, wanted)
            check_size(path, sum(one.file_size for one in archive.infolist()), _LARGEST_WORKBOOK)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    pages = sorted(book.worksheets, key=lambda page: page.sheet_state != "visible")
    if chosen and not (pages := [page for page in pages if page.title.casefold() == chosen]):
        raise InputError(f"{path}: no sheet is named {chosen!r}; it has {', '.join(book.sheetnames)}")
    sheets = [Sheet(path, _sheet_lines(path, page), page.title) for page in pages]
    if not (filled := [sheet for sheet in sheets if any(map(str.strip, sheet.head))]):
        raise InputError(f"{path}: the {'sheet' if chosen else 'workbook'} is empty")
    return filled


def _sheet_lines(path: Path, page: Any) -> Iterator[str]:
    page.reset_dimensions()  # some programs state them wrongly, which would hide rows
    rows = page.iter_rows(values_only=True)
    while True:
        with _explained(path):
            if (values := next(rows, None)) is None:
                return
        if len(values) > _MOST_COLUMNS and any(values[_MOST_COLUMNS:]):
            raise InputError(f"{path}: more than {_MOST_COLUMNS:,} columns")
        texts = ("" if one is None else " ".join(str(one).splitlines()) for one in values[:_MOST_COLUMNS])
        yield quoted_line(texts, "\t")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            yield
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise InputError(f"{path}: the workbook is damaged ({error})") from error
