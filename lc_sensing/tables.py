"""CSV files as spreadsheets and scripts write them."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO

from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark, parse_landmark
from lc_sensing.text_files import open_text

_SEPARATORS = ",;\t|"
_LINES_BEFORE_HEADER = 20
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_FLAGS = {"": None, "0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}
# A spreadsheet would run a cell that starts with one of these as a formula.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@dataclass(slots=True)
class Row:
    """One row, by lower-case column name. Its errors name the file, the line and the column."""

    path: Path
    line: int
    cells: dict[str, str]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {cause}")

    def text(self, column: str) -> str:
        cell = self.cells.get(column, "")
        return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell

    def number(self, column: str) -> float:
        if (number := parse_number(self.text(column))) is None:
            raise self.error(f"{column} is {self.text(column)[:40]!r}, not a number")
        return number

    def flag(self, column: str) -> bool | None:
        """None if the cell is blank."""
        try:
            return _FLAGS[re.sub(r"[.,]0+$", "", self.text(column).lower())]
        except KeyError:
            raise self.error(f"{column} is {self.text(column)[:40]!r}, not 0 or 1") from None

    def landmark(self, column: str) -> Landmark:
        try:
            return parse_landmark(self.text(column))
        except InputError as error:
            raise self.error(f"{column}: {error}") from None


def parse_number(text: str) -> float | None:
    """A finite number with a decimal point or comma; None for any other text."""
    text = text.replace(",", ".").replace("\N{MINUS SIGN}", "-")
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def as_text_cell(text: str) -> str:
    """Quote text so that a spreadsheet does not run it. `Row.text` undoes this."""
    return "'" + text if _FORMULA.match(text) else text


def read_table(path: Path, required: Sequence[str]) -> Iterator[Row]:
    """The rows under the first line that names all `required` columns, without blank ones."""
    with open_text(path) as file:
        header_line, separator, header = _find_header(path, file, required)
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=False)
        try:
            for raw in reader:
                cells = [cell.strip() for cell in raw]
                if not any(cells) or cells[0].startswith("#"):
                    continue
                row = Row(path, header_line + reader.line_num, dict(zip(header, cells, strict=False)))
                if any(cells[len(header) :]):
                    raise row.error(f"{len(cells)} cells under {len(header)} column names")
                yield row
        except csv.Error as error:
            raise InputError(f"{path}, line {header_line + reader.line_num}: {error}") from None


def _find_header(path: Path, file: IO[str], required: Sequence[str]) -> tuple[int, str, list[str]]:
    lines = iter(lambda: file.readline(10_000).replace("\0", ""), "")
    for number, line in enumerate(islice(lines, _LINES_BEFORE_HEADER), 1):
        for separator in _SEPARATORS:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            header = [cell.strip().lower().replace(" ", "_") for cell in cells]
            if set(required) <= set(header):
                if twice := [name for name in header if name and header.count(name) > 1]:
                    raise InputError(f"{path}, line {number}: two columns are named {twice[0]}")
                return number, separator, header
    raise InputError(f"{path}: no header line with the columns {', '.join(required)}")
