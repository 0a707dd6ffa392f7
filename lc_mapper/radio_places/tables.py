"""The tables of `map.db` that hold places."""

import json
import sqlite3

from lc_mapper.radio_places.charting import Chart
from lc_mapper.radio_places.keyframe_log import KeyframeLog
from lc_mapper.radio_places.packing import READING, STRIDE, Packed
from lc_navigation.hearing.radio_places.atlas import unpack_atlas
from lc_navigation.protocol import Belief


def load_places(database: sqlite3.Connection) -> KeyframeLog:
    """Raises ValueError or TypeError for a damaged row."""
    places, names = KeyframeLog(), dict[str, str]()
    for serial, robot, number, strides, readings in database.execute(
        "SELECT * FROM keyframes ORDER BY serial"
    ):
        blobs = isinstance(strides, bytes) and isinstance(readings, bytes)
        if not (blobs and strides) or len(strides) % STRIDE.itemsize or len(readings) % READING.itemsize:
            raise ValueError(f"keyframe {serial} is malformed")
        places.keyframes[serial] = Packed(names.setdefault(robot, str(robot)), int(number), strides, readings)
    for charted, atlas, walks in database.execute("SELECT * FROM chart"):
        places.charted = int(charted)
        if atlas is not None:
            costs = {(int(a), int(b)): float(cost) for a, b, cost in json.loads(walks)}
            places.chart = Chart(unpack_atlas(atlas), costs)
    for robot, *numbers in database.execute("SELECT * FROM beliefs"):
        places.beliefs[str(robot)] = Belief(*map(float, numbers))
    return places


def write_keyframes(database: sqlite3.Connection, places: KeyframeLog) -> None:
    kept = [
        (serial, *places.keyframes[serial]) for serial in sorted(places.unsaved) if serial in places.keyframes
    ]
    dropped = [(serial,) for serial in places.unsaved if serial not in places.keyframes]
    database.executemany("REPLACE INTO keyframes VALUES (?, ?, ?, ?, ?)", kept)
    database.executemany("DELETE FROM keyframes WHERE serial = ?", dropped)


def write_beliefs(database: sqlite3.Connection, places: KeyframeLog) -> None:
    database.execute("DELETE FROM beliefs")
    rows = [(robot, *belief) for robot, belief in places.beliefs.items()]
    database.executemany("INSERT INTO beliefs VALUES (?, ?, ?, ?, ?)", rows)


def write_chart(database: sqlite3.Connection, places: KeyframeLog) -> None:
    atlas = walks = None
    if chart := places.chart:
        atlas, walks = chart.atlas.packed, json.dumps([[*pair, cost] for pair, cost in chart.walks.items()])
    database.execute("DELETE FROM chart")
    database.execute("INSERT INTO chart VALUES (?, ?, ?)", (places.charted, atlas, walks))
