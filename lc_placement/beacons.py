"""The beacon list: which beacon hangs where."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lc_placement.floor import Floor, Points, values_at
from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark, format_landmark
from lc_sensing.tables import Row, as_text_cell, parse_number, read_table
from lc_sensing.text_files import replacing

MOST_BEACONS = 100_000
CEILING = 2.5  # metres; where a beacon hangs unless its row has a z
_HIGHEST = 50.0  # metres; a greater height is in another unit
_COLUMNS = ("id", "x", "y", "near_obstacle", "name")


@dataclass(frozen=True)
class Beacon:
    """A beacon at x, y metres in the map's frame."""

    id: Landmark
    x: float
    y: float
    near_obstacle: bool | None = None  # None if the list does not say
    name: str = ""
    other_columns: dict[str, str] = field(default_factory=dict)

    @property
    def height(self) -> float:
        """Metres above the floor, from the column z. Only radio needs it, so only then is it checked."""
        text = self.other_columns.get("z", "")
        height = parse_number(text) if text else CEILING
        if height is None or not 0 <= height <= _HIGHEST:
            raise InputError(
                f"the beacon list gives {format_landmark(self.id)} a z of {text[:40]!r}, "
                f"which is not a height from 0 to {_HIGHEST:g} metres"
            )
        return height


def read_beacons(path: Path, floor: Floor | None = None) -> list[Beacon]:
    """Read a beacon list. Given the floor, also refuse a beacon that is not in free space."""
    beacons: list[Beacon] = []
    lines: dict[Landmark | str, int] = {}
    for row in read_table(path, _COLUMNS[:3]):
        if len(beacons) == MOST_BEACONS:
            raise row.error(f"more than {MOST_BEACONS:,} beacons")
        beacon = _beacon(row)
        if (first := lines.setdefault(beacon.id, row.line)) != row.line:
            raise row.error(f"the id {format_landmark(beacon.id)} is already on line {first}")
        if beacon.name and (first := lines.setdefault(beacon.name.casefold(), row.line)) != row.line:
            raise row.error(f"the name {beacon.name!r} is already on line {first}")
        beacons.append(beacon)
    if not beacons:
        raise InputError(f"{path}: no beacons under the header")
    if floor is not None:
        for number in np.flatnonzero(values_at(floor.free, grid_points(beacons, floor)) == 0)[:1]:
            beacon = beacons[number]
            raise InputError(
                f"{path}, line {lines[beacon.id]}: {format_landmark(beacon.id)} at "
                f"({beacon.x:g}, {beacon.y:g}) is inside a wall or off the map"
            )
    return beacons


def _beacon(row: Row) -> Beacon:
    return Beacon(
        row.landmark("id"),
        row.number("x"),
        row.number("y"),
        row.flag("near_obstacle"),
        row.text("name"),
        {column: row.text(column) for column in row.cells if column and column not in _COLUMNS},
    )


def write_beacons(path: Path, beacons: Sequence[Beacon]) -> None:
    """Write a beacon list, keeping any columns that the beacons were read with."""
    others = list({column: None for beacon in beacons for column in beacon.other_columns})
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*_COLUMNS, *map(as_text_cell, others)])
        for beacon in beacons:
            flag = "" if beacon.near_obstacle is None else int(beacon.near_obstacle)
            texts = [beacon.name, *(beacon.other_columns.get(column, "") for column in others)]
            place = [round(beacon.x, 9), round(beacon.y, 9)]
            writer.writerow([format_landmark(beacon.id), *place, flag, *map(as_text_cell, texts)])


def grid_spots(beacons: Sequence[Beacon], floor: Floor) -> Points:
    """Rows of grid x, grid y and metres of height."""
    return np.column_stack([grid_points(beacons, floor), [beacon.height for beacon in beacons]])


def grid_points(beacons: Sequence[Beacon], floor: Floor) -> Points:
    return floor.to_grid(np.reshape([(beacon.x, beacon.y) for beacon in beacons], (-1, 2)))
