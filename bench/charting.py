"""Charting after 30% more driving: as an extension, from scratch, and by the last release.

Arguments such as aws_hospital:ideal choose floors and bodies. Each map of ours then gets the same trips.
"""

import os
import sys
import time
from dataclasses import replace

import numpy as np
from recording import recording

from common import RESULTS, floor, judged_trips, released_map, show
from lc_mapper.charting.chart import make_chart
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_navigation.places.frames import fit_frame
from lc_placement.beacons import read_beacons

SEED, TRIPS = int(os.environ.get("SEED", 1)), int(os.environ.get("TRIPS", 100))


def misses(atlas, beacons):
    """The metres from the spots to their beacons, after the best shift, turn and scaling."""
    truth = {one.id: complex(one.x, one.y) for one in read_beacons(beacons)}
    places = np.array([truth[one] for one in atlas.index])
    gaps = abs(fit_frame(atlas.spots, places, scale=True).of(atlas.spots) - places)
    return {"median_miss": np.median(gaps), "p90_miss": np.percentile(gaps, 90)}


def compare(name, body):
    recorded, beacons = recording(name, SEED, body), RESULTS / f"{name}.recorded.csv"
    keyframes, site, path = recorded.keyframes, read_map(recorded.database), RESULTS / "charted.db"
    before = make_chart(dict(list(keyframes.items())[: round(len(keyframes) / 1.3)]), None, False).chart
    cpu = released_map(path, site.complex.views, keyframes.values())
    show(
        f"{name}, released", keyframes=len(keyframes), cpu=cpu, **misses(read_map(path).places.atlas, beacons)
    )
    for label, last in ("from scratch", None), ("extended", before.layout):
        started = time.process_time()
        chart = make_chart(keyframes, before.atlas, False, last).chart
        cpu, added = time.process_time() - started, chart.layout and chart.layout.added
        site.places = replace(site.places, chart=chart, beliefs={})
        write_map(path, site)
        plan, sensor = floor(name)
        trips = TRIPS and judged_trips(
            plan, sensor, beacons, path, SEED + 100, "--sensor", "measured", count=TRIPS, within=1.5
        )
        show(f"{name}, {label}", cpu=cpu, added=added, **misses(chart.atlas, beacons), **trips or {})


for case in sys.argv[1:] or ["aws_hospital:ideal"]:
    compare(*case.split(":"))
