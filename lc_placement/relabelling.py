"""Putting the real beacons' addresses and names in place of the planned ones."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lc_placement.beacons import Beacon
from lc_sensing.errors import InputError
from lc_sensing.landmarks import format_landmark
from lc_sensing.tables import read_table


def relabel(beacons: Sequence[Beacon], path: Path) -> list[Beacon]:
    """Apply a table of `number`, as on the plan, with `id` or `name` or both. Blank cells change nothing."""
    result = list(beacons)
    lines: dict[int, int] = {}
    for row in read_table(path, ("number",)):
        number = row.number("number")
        if not (number.is_integer() and 1 <= number <= len(beacons)):
            raise row.error(f"number is {row.text('number')}, but the plan has beacons 1 to {len(beacons)}")
        if not {"id", "name"} & row.cells.keys() and not lines:
            raise row.error("there is neither an id nor a name")
        place = int(number) - 1
        if (first := lines.setdefault(place, row.line)) != row.line:
            raise row.error(f"beacon {place + 1} is already on line {first}")
        old = beacons[place]
        landmark = row.landmark("id") if row.text("id") else old.id
        result[place] = replace(old, id=landmark, name=row.text("name") or old.name)
    for keys in ([format_landmark(one.id) for one in result], [one.name.casefold() for one in result]):
        for key, times in Counter(filter(None, keys)).items():
            if times > 1:
                places = [place for place, other in enumerate(keys) if other == key]
                line = max(lines.get(place, 0) for place in places)
                raise InputError(
                    f"{path}, line {line}: beacons {places[0] + 1} and {places[1] + 1} would share {key!r}"
                )
    return result
