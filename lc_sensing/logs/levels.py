"""A log's levels in dBm."""

from collections.abc import Callable
from pathlib import Path

from lc_core.errors import InputError
from lc_core.tables.cells import Row
from lc_core.tables.omissions import Omissions
from lc_sensing.logs.rows import is_blank
from lc_sensing.packets import is_level

# Radios give 0 and ±127, Wi-Fi drivers -1, and data sets 100 or -200 and the like.
_NO_READING = frozenset((0, -1, 127, -127, -128, 100, 255, -200, -255, -999, -9999))
# For each unit in which a tool may write its levels, the way from such a level to dBm.
_TO_DBM: dict[str, Callable[[float], float]] = {
    "dbm": lambda level: level,
    "negated": lambda level: -abs(level),
    "byte": lambda level: level - 256,
    "percent": lambda level: level / 2 - 100 if 0 < level <= 100 else 0,
    "tenths": lambda level: level / 10,
    "mbm": lambda level: level / 100,
}
_IMPOSSIBLE = "a level that no radio gives in dBm"


def why_no_level(number: float) -> str:
    """The reason for leaving out a reading with this number."""
    return f"a level of {number:g} means no reading" if number in _NO_READING else _IMPOSSIBLE


class Levels:
    def __init__(self, unit: str) -> None:
        self._unit, self._impossible = unit, 0.0

    def of_row(self, row: Row) -> float | None:
        """None if the row has no reading."""
        if is_blank(row.cells["rssi"]):
            return None
        level = _TO_DBM[self._unit](self._written_in(row))
        return level if is_level(level) else None

    def why_none(self, row: Row) -> str:
        if is_blank(row.cells["rssi"]):
            return "no level"
        if (number := self._written_in(row)) not in _NO_READING:
            self._impossible = number
        return why_no_level(number)

    def check(self, path: Path, omitted: Omissions, usable: int) -> None:
        """Refuse a log in which most levels are impossible, since the rest are then in another unit too."""
        if omitted.counts[_IMPOSSIBLE] > usable:
            units = "negated, percent or byte" if self._impossible > 0 else "tenths or mbm"
            raise InputError(
                f"{path}: most levels, such as {self._impossible:g}, cannot be dBm, "
                f"which lie between -127 and -1; give --level-unit {units}"
            )

    def _written_in(self, row: Row) -> float:
        if row.cells["rssi"].endswith("%"):
            if self._unit != "percent":
                raise row.error(f"rssi is {row.cells['rssi'][:40]!r}, not dBm; give --level-unit percent")
            row.cells["rssi"] = row.cells["rssi"].rstrip("% ")
        return row.number("rssi")
