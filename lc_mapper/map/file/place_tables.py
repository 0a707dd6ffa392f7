"""The tables of `map.db` that hold places."""

import json
import sqlite3

from lc_mapper.charting.chart import Chart
from lc_mapper.charting.packing import READING, STEP, Packed
from lc_mapper.charting.plan_fit import plan_fit_from
from lc_mapper.map.keyframe_log import KeyframeLog
from lc_mapper.plans.floor_plan import unpack_plan
from lc_navigation.places.atlas import unpack_atlas
from lc_navigation.protocol import Belief


def load_places(database: sqlite3.Connection) -> KeyframeLog:
    """Raises ValueError or TypeError for a damaged row."""
    places, names = KeyframeLog(), dict[str, str]()
    for serial, robot, number, steps, readings, date in database.execute(
        "SELECT * FROM keyframes ORDER BY serial"
    ):
        blobs = isinstance(steps, bytes) and isinstance(readings, bytes)
        if not (blobs and steps) or len(steps) % STEP.itemsize or len(readings) % READING.itemsize:
            raise ValueError(f"keyframe {serial} is malformed")
        places.keyframes[serial] = Packed(
            names.setdefault(robot, str(robot)),
            int(number),
            steps,
            readings,
            None if date is None else float(date),
        )
    for charted, atlas, walks, fit in database.execute("SELECT * FROM chart"):
        places.charted = int(charted)
        if atlas is not None:
            costs = {(int(a), int(b)): float(cost) for a, b, cost in json.loads(walks)}
            places.chart = Chart(unpack_atlas(atlas), costs, plan_fit_from(fit) if fit else None)
    for description, cells in database.execute("SELECT * FROM plan"):
        places.plan = unpack_plan(description, cells)
    for robot, *numbers in database.execute("SELECT * FROM beliefs"):
        places.beliefs[str(robot)] = Belief(*map(float, numbers))
    return places


def chart_row(chart: Chart | None, charted: int) -> tuple[int, bytes | None, str | None, str | None]:
    if chart is None:
        return charted, None, None, None
    walks = json.dumps([[*pair, cost] for pair, cost in chart.walks.items()])
    return charted, chart.atlas.packed, walks, chart.plan_fit.text if chart.plan_fit else None
