"""The beacon list: which beacon hangs where."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from lc_core.errors import InputError
from lc_core.landmarks import LAST_NUMBER, Landmark, folded_name, format_landmark
from lc_core.tables import BEACON_POSITIONS, Row, parse_number, read_filled_table
from lc_core.tables.columns import spelling_of
from lc_core.tables.writer import write_table
from lc_placement.beacon_columns import remark_on_columns
from lc_placement.floor import Floor, Points, values_at
from lc_placement.numbering import plan_numbers
from lc_placement.survey import surveyed

# Beacons in a list; far more than any floor needs, and bounds the memory that a wrong file takes.
MOST_BEACONS = 100_000
CEILING = 2.5  # metres above the floor at which a beacon hangs unless its row has a z: a usual ceiling
_HIGHEST = 50.0  # most metres that a beacon may hang above the floor; a greater height is in another unit
_COLUMNS = ("id", "x", "y", "near_obstacle", "name")  # the columns that every written list has
_NUMBER = "plan_number"  # the column for a beacon's number on the printed plan
# How a beacon list is read; unknown columns are kept.
_LIST = BEACON_POSITIONS._replace(optional=(*_COLUMNS[3:], "z", _NUMBER), keeps_others=True)


@dataclass(frozen=True)
class Beacon:
    """A beacon at its place in the floor's frame. Make one with `Beacon(parse_landmark(address), x, y)`."""

    id: Landmark
    x: float  # metres
    y: float  # metres
    near_obstacle: bool | None = None  # None if the list does not say
    name: str = ""  # what people call it; may be empty
    other_columns: dict[str, str] = field(default_factory=dict)
    number: int = field(default=0, compare=False)  # on the plan; 0 if only its row says which
    height_column: str = field(default="z", compare=False, repr=False)  # as its list names that column

    @property
    def address(self) -> str:
        """The id as text, such as `02:00:00:00:00:01`."""
        return format_landmark(self.id)

    @property
    def height(self) -> float:
        """Metres above the floor, from the column z. Only radio needs it, so only then is it checked."""
        text = self.other_columns.get("z", "")
        height = parse_number(text) if text else CEILING
        if height is None or not 0 <= height <= _HIGHEST:
            article = "an" if self.height_column[0].lower() in "aeiou" else "a"
            raise InputError(
                f"the beacon list gives {self.address} {article} {self.height_column} of {text[:40]!r}, "
                f"which is not a height from 0 to {_HIGHEST:g} metres above the floor; --column z= ignores it"
            )
        return height


def read_beacons(path: Path, floor: Floor | None = None) -> list[Beacon]:
    """Read a beacon list. Given the floor, also refuse a beacon that is not in free space."""
    beacons: list[Beacon] = []
    lines: dict[object, int] = {}  # on which each id, name and number first stands
    for row in read_filled_table(path, _LIST, "beacons"):
        if len(beacons) == MOST_BEACONS:
            raise row.error(f"more than {MOST_BEACONS:,} beacons")
        beacon = _beacon(row)
        if (first := lines.setdefault(beacon.id, row.line)) != row.line:
            raise row.error(f"the id {beacon.address} is already on line {first}")
        if beacon.name and (first := lines.setdefault(folded_name(beacon.name), row.line)) != row.line:
            raise row.error(f"the name {beacon.name!r} is already on line {first}")
        if beacon.number and (first := lines.setdefault((beacon.number,), row.line)) != row.line:
            raise row.error(f"the {_NUMBER} {beacon.number} is already on line {first}")
        beacons.append(beacon)
    remark_on_columns(path, row.header, [beacon.other_columns for beacon in beacons], CEILING)
    if floor is not None and (misplaced := _first_misplaced(beacons, floor)):
        outdoors = surveyed(floor).outdoors
        outside = outdoors is not None and values_at(outdoors, grid_points([misplaced], floor)).any()
        where = "outdoors on this floor" if outside else "inside a wall or off the map"
        raise InputError(
            f"{path}, line {lines[misplaced.id]}: {misplaced.address} at "
            f"({misplaced.x:g}, {misplaced.y:g}) is {where}"
        )
    return _numbered_by_their_owner(beacons)


def _first_misplaced(beacons: Sequence[Beacon], floor: Floor) -> Beacon | None:
    free = values_at(floor.free, grid_points(beacons, floor))
    return next((beacon for beacon, is_free in zip(beacons, free, strict=True) if not is_free), None)


def numbers_of(beacons: Sequence[Beacon]) -> list[int]:
    """The number that each beacon has on the plan."""
    return plan_numbers([beacon.id for beacon in beacons], [beacon.number for beacon in beacons])


def with_numbers(beacons: Sequence[Beacon]) -> list[Beacon]:
    """Each with its number written down, so that it keeps that in any order and under any id."""
    return [replace(one, number=number) for one, number in zip(beacons, numbers_of(beacons), strict=True)]


def _beacon(row: Row) -> Beacon:
    named = zip(row.header.names, row.header.written, strict=True)
    others = {name: row.text(name) for name, written in named if written or row.text(name)}
    with suppress(InputError):  # only radio needs a height, so only then is it refused
        height, unit = row.quantity("z")
        others |= {"z": f"{height * unit:g}"} if unit else {}
    number = row.number(_NUMBER) if row.text(_NUMBER) else 0.0
    if row.text(_NUMBER) and not (number.is_integer() and 0 < number <= LAST_NUMBER):
        raise row.error(
            f"{_NUMBER} is {row.text(_NUMBER)[:40]!r}, not a whole number from 1 to {LAST_NUMBER:,}"
        )
    return Beacon(
        row.landmark(),
        row.number("x"),
        row.number("y"),
        row.flag("near_obstacle"),
        row.text("name"),
        {name: text for name, text in others.items() if name not in (*_COLUMNS, _NUMBER)},
        int(number),
        row.header.as_written("z"),
    )


def _numbered_by_their_owner(beacons: list[Beacon]) -> list[Beacon]:
    """A list without our numbers may have a column of its own that counts its beacons."""
    column = next((name for name in beacons[0].other_columns if spelling_of("number", name)), "")
    numbers = [parse_number(beacon.other_columns.get(column, "")) or 0.0 for beacon in beacons]
    counts = len(set(numbers)) == len(numbers) and all(
        n.is_integer() and 0 < n <= LAST_NUMBER for n in numbers
    )
    if not counts or any(beacon.number for beacon in beacons):
        return beacons
    return [replace(beacon, number=int(number)) for beacon, number in zip(beacons, numbers, strict=True)]


def write_beacons(path: Path, beacons: Sequence[Beacon]) -> None:
    """Write a beacon list, keeping any columns that the beacons were read with."""
    others = list({column: None for beacon in beacons for column in beacon.other_columns})
    numbered = any(beacon.number for beacon in beacons)
    rows = (
        [
            format_landmark(beacon.id),
            round(beacon.x, 9),
            round(beacon.y, 9),
            "" if beacon.near_obstacle is None else int(beacon.near_obstacle),
            beacon.name,
            *(beacon.other_columns.get(column, "") for column in others),
            *([beacon.number or ""] if numbered else []),
        ]
        for beacon in beacons
    )
    write_table(path, [*_COLUMNS, *others, *([_NUMBER] if numbered else [])], rows)


def grid_spots(beacons: Sequence[Beacon], floor: Floor) -> Points:
    """Rows of grid x, grid y and metres of height."""
    return np.column_stack([grid_points(beacons, floor), [beacon.height for beacon in beacons]])


def grid_points(beacons: Sequence[Beacon], floor: Floor) -> Points:
    return floor.to_grid(np.reshape([(beacon.x, beacon.y) for beacon in beacons], (-1, 2)))
