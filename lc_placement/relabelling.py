"""Putting the real beacons' addresses and names in place of the planned ones."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lc_core.errors import InputError
from lc_core.landmarks import folded_name, format_landmark
from lc_core.tables import Row, TableKind, read_table
from lc_core.tables.columns import EDDYSTONE, IBEACON
from lc_core.tables.omissions import Omissions
from lc_placement.beacons import Beacon, with_numbers
from lc_placement.numbering import known_numbers

# A table that finds each beacon by its number on the plan.
_BY_NUMBER = TableKind("a table of what was hung where", ("number",), ("id", "name"))
_BY_NAME = _BY_NUMBER._replace(required=("name", "id"), optional=())  # one that finds it by its name

_log = logging.getLogger(__name__)


def relabel(beacons: Sequence[Beacon], path: Path) -> list[Beacon]:
    """Apply a table of `number`, as on the plan, with `id` or `name` or both. Blank cells change nothing.

    A table without numbers finds each beacon by the name that it has already.
    """
    result, lines = with_numbers(beacons), dict[int, int]()
    finder, omitted = _Finder(beacons, result), Omissions(path)
    for row in read_table(path, _BY_NUMBER, _BY_NAME):
        if not {"id", "name", IBEACON[0], EDDYSTONE[0]} & row.cells.keys():
            found = ", ".join(filter(None, row.header.written))
            raise InputError(f"{path}: the table needs a column id or name; found {found}")
        if not (row.names_a_landmark() or row.text("name")):
            omitted.add("neither an id nor a name", row.line)
            continue
        place = finder.place_of(row)
        old = result[place]
        if (first := lines.setdefault(place, row.line)) != row.line:
            raise row.error(f"beacon {old.number} is already on line {first}")
        frame = {name: row.text(name) for name in (*IBEACON, *EDDYSTONE) if row.text(name)}
        result[place] = replace(
            old,
            id=row.landmark() if row.names_a_landmark() else old.id,
            name=row.text("name") if row.text("name") and "number" in row.cells else old.name,
            other_columns=old.other_columns | frame,
        )
    omitted.report()
    if not lines:
        raise InputError(f"{path}: no row gives an id or a name")
    _refuse_doubles(path, result, lines)
    if finder.counted:
        _log.warning(
            "the list has no plan numbers for %d of these beacons, so its rows were counted; "
            "that is wrong if it was sorted after the plan was printed",
            finder.counted,
        )
    return result


class _Finder:
    def __init__(self, beacons: Sequence[Beacon], numbered: Sequence[Beacon]) -> None:
        self._known = known_numbers([one.id for one in beacons], [one.number for one in beacons])
        self._numbered: dict[float, int] = {one.number: n for n, one in enumerate(numbered)}
        self._named = {folded_name(one.name): place for place, one in enumerate(beacons) if one.name}
        self._sorted = any(number not in (0, row) for row, number in enumerate(self._known, 1))
        self._guessing = self._known.count(0) > 1 and not any(one.number for one in beacons)
        self.counted = 0  # beacons that only their rows have told apart

    def place_of(self, row: Row) -> int:
        if "number" not in row.cells:
            if (place := self._named.get(folded_name(row.text("name")))) is None:
                raise row.error(f"no beacon is named {row.text('name')[:40]!r}; give a column of numbers")
            return place
        if (place := self._numbered.get(row.number("number"))) is None:
            first, last = min(self._numbered), max(self._numbered)
            gaps = ", but not that one" if first < row.number("number") < last else ""
            raise row.error(
                f"number is {row.text('number')}, but the plan has beacons {first} to {last}{gaps}"
            )
        if self._guessing and not self._known[place]:
            if self._sorted:
                raise row.error(
                    "the list has been sorted, and does not say which real address was beacon "
                    f"{row.text('number')}; give it a column plan_number"
                )
            self.counted += 1
        return place


def _refuse_doubles(path: Path, beacons: list[Beacon], lines: dict[int, int]) -> None:
    for keys in ([format_landmark(one.id) for one in beacons], [folded_name(one.name) for one in beacons]):
        for key, times in Counter(filter(None, keys)).items():
            if times > 1:
                places = [place for place, other in enumerate(keys) if other == key]
                line = max(lines.get(place, 0) for place in places)
                first, second = (beacons[place].number for place in places[:2])
                raise InputError(f"{path}, line {line}: beacons {first} and {second} would share {key!r}")
