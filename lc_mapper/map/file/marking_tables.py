"""The tables of `map.db` that hold spots, closures and ailing beacons."""

import json
import sqlite3
from collections.abc import Iterable

from lc_core.points import point_at
from lc_mapper.charting.spot_drives import drive_from
from lc_mapper.map.markings import Closure, Place, Spot, key_of
from lc_navigation.protocol import LocalMap


def spot_row(spot: Spot) -> tuple[str, str, str, str | None, bool, str]:
    rest = spot.drive, json.dumps(spot.point) if spot.point else None, spot.dock, spot.home_of
    if not (local_map := spot.local_map):
        return spot.name, "null", *rest
    points = {name: [(one.real, one.imag) for one in getattr(local_map, name)] for name in ("places", "way")}
    heading = {} if local_map.heading is None else {"heading": local_map.heading}
    return spot.name, json.dumps({"landmarks": local_map.landmarks, **points, **heading}), *rest


def closure_row(closure: Closure) -> tuple[str, float, float]:
    return json.dumps(closure.ends), closure.radius, closure.until


def load_spots(database: sqlite3.Connection) -> dict[str, Spot]:
    """Raises ValueError, TypeError or LookupError for a damaged row."""
    spots = {}
    for name, text, drive, point, dock, home_of in database.execute(
        "SELECT name, sketch, drive, point, dock, home_of FROM spots ORDER BY key"
    ):
        drive_from(drive)
        local_map = None
        if (parts := json.loads(text)) is not None:
            local_map = LocalMap(
                tuple(map(int, parts["landmarks"])),
                _points(parts["places"]),
                _points(parts["way"]),
                parts.get("heading"),
            )
            if not local_map.sound:
                raise ValueError(f"the spot {name!r} is malformed")
        spots[key_of(str(name))] = Spot(
            str(name),
            local_map,
            drive,
            point_at(*json.loads(point)) if point else None,
            bool(dock),
            str(home_of or ""),
        )
    return spots


def load_closures(database: sqlite3.Connection, now: float, date_step: float) -> tuple[Closure, ...]:
    """Read the closures that have not run out. The date has stepped by so much since they were saved."""
    return tuple(
        Closure(tuple(map(_place, json.loads(ends))), float(radius), float(until) + date_step)
        for ends, radius, until in database.execute(
            "SELECT * FROM closures WHERE until > ?", [now - date_step]
        )
    )


def _place(value: str | int | list[float]) -> Place:
    if isinstance(value, list):
        return point_at(*value)
    return value if isinstance(value, str) else int(value)


def _points(pairs: Iterable[tuple[float, float]]) -> tuple[complex, ...]:
    return tuple(complex(x, y) for x, y in pairs)
