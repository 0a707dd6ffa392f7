"""A table's rows, and what their cells mean."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lc_core.errors import InputError
from lc_core.landmarks import Landmark, eddystone_landmark, ibeacon_landmark, parse_landmark
from lc_core.tables.columns import EDDYSTONE, IBEACON, UNITS, key

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
# Groups of thousands, where they cannot be decimals: 1,234.5 and 1.234.567 and 1 234, but not 1,234.
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:([ '\xa0\u202f\u2019])|([.,])(?=\d{3}[.,]))\d{3}(?:(?:\1|\2)\d{3})*")
_UNIT = re.compile(r"(.*[\d.,])\s*([^\d.,\s]+)")
_DASHES = str.maketrans("\u2212\u2013\u2011", "---")
_FLAGS: dict[str, bool | None] = {"": None, **dict.fromkeys(("0", "false", "no", "n", "falsch"), False)}
_FLAGS |= dict.fromkeys(("1", "true", "yes", "y", "x", "wahr"), True)
# A spreadsheet would run a cell that starts with one of these as a formula.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports keep a spreadsheet from changing an id


@dataclass(frozen=True, eq=False)
class Header:
    names: list[str]  # ours for the columns that we read, and any other in lower case
    written: list[str]
    units: Mapping[str, float] = field(default_factory=dict)  # stated ones, as multiples of ours
    unused: tuple[int, ...] = ()

    def as_written(self, name: str) -> str:
        """What the file calls one of the columns, for a message."""
        return dict(zip(self.names, self.written, strict=False)).get(name, "")[:40] or name


@dataclass(slots=True)
class Row:
    """One row, by column name. Its errors name the file, the line and the column."""

    path: Path
    line: int
    cells: dict[str, str]
    header: Header

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {cause}")

    def text(self, column: str) -> str:
        cell = self.cells.get(column, "")
        return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell

    def quantity(self, column: str) -> tuple[float, float | None]:
        """The number as it is written, and the size of any unit that the cell or the header states."""
        text = _bare(self.text(column))
        if (number := parse_number(text)) is not None:
            return number, self.header.units.get(column)
        if (parts := _UNIT.fullmatch(text[:100])) and (number := parse_number(parts[1])) is not None:  # noqa: SIM102
            if unit := UNITS.get(column, {}).get(key(parts[2])):
                return number, unit
        raise self.error(f"{self.header.as_written(column)} is {text[:40]!r}, not a number")

    def number(self, column: str) -> float:
        """In metres, seconds and radians."""
        number, unit = self.quantity(column)
        return number if unit in (None, 1) else round(number * (unit or 1), 12)

    def flag(self, column: str) -> bool | None:
        """None if the cell is blank."""
        try:
            return _FLAGS[re.sub(r"[.,]0+$", "", self.text(column).lower())]
        except KeyError:
            written = self.header.as_written(column)
            raise self.error(f"{written} is {self.text(column)[:40]!r}, not 0 or 1") from None

    def names_a_landmark(self) -> bool:
        return any(self.cells.get(column) for column in ("id", IBEACON[0], EDDYSTONE[0]))

    def landmark(self, column: str = "id") -> Landmark:
        """Where `id` is blank or missing, iBeacon's or Eddystone's columns stand in for it."""
        try:
            if column == "id" and not self.cells.get("id"):
                if self.cells.get(IBEACON[0]) and IBEACON[1] in self.cells:
                    return ibeacon_landmark(*(_bare(self.text(one)) for one in IBEACON))
                if self.cells.get(EDDYSTONE[0]):
                    return eddystone_landmark(*(_bare(self.text(one)) for one in EDDYSTONE))
            return parse_landmark(_bare(self.text(column)))
        except InputError as error:
            mangled = parse_number(self.text(column)) is not None and len(self.text(column)) > 7
            hint = "; a spreadsheet may have taken it for a number, so write it with colons"
            raise self.error(f"{self.header.as_written(column)}: {error}{hint if mangled else ''}") from None


def _bare(text: str) -> str:
    return kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(text)) else text.removeprefix("'")


def parse_number(text: str) -> float | None:
    """A finite number with a decimal point or comma; None for any other text.

    >>> parse_number("1,5"), parse_number("1.234,5"), parse_number("nan")
    (1.5, 1234.5, None)
    """
    text = text.translate(_DASHES)
    if (grouped := _GROUPED.match(text)) and (mark := grouped[1] or grouped[2]) not in text[grouped.end() :]:
        text = text.replace(mark, "")
    text = text.replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def as_text_cell(text: str) -> str:
    """Quote text so that a spreadsheet does not run it. `Row.text` undoes this."""
    return "'" + text if _FORMULA.match(text) else text
