"""Explorations that are recorded once, so that the server's work can be measured by itself."""

import pickle
from collections import defaultdict, deque
from typing import NamedTuple

from common import RESULTS, floor, lc
from lc_mapper.map.file.store import write_map
from lc_placement.beacons import read_beacons
from lc_placement.floor_reader import read_floor
from lc_sim.scenario import Scenario

REPORTS_KEPT = 8000  # the last ones of each robot, which are of one tick each


class Recording(NamedTuple):
    database: object  # the path of the finished map
    keyframes: dict  # all that were made, by serial number
    reports: dict  # by robot


def recording(name, seed, body="ideal"):
    """Four robots explore a floor with the measured radio."""
    path = RESULTS / f"{name}.{body}.{seed}.recording"
    if not path.exists():
        path.write_bytes(pickle.dumps(tuple(_record(name, seed, body, path.with_suffix(".db")))))
    return Recording(path.with_suffix(".db"), *pickle.loads(path.read_bytes())[1:])


def _record(name, seed, body, database):
    plan, beacons = floor(name)[0], RESULTS / f"{name}.recorded.csv"
    if not beacons.exists():
        lc("place", plan, "--sensor", "measured", "-o", beacons)
    scenario = Scenario(read_floor(plan), read_beacons(beacons), {"sensor": "measured", "body": body})
    run = scenario.explore("default", seed)
    made = Recording(None, {}, defaultdict(lambda: deque(maxlen=REPORTS_KEPT)))
    site, record = run.site, run.site.record

    def keep(report, robot):
        before = site.places.last
        record(report, robot)
        made.reports[robot].append(report)
        for serial in range(before + 1, site.places.last + 1):
            made.keyframes[serial] = site.places.keyframes[serial]

    site.record = keep
    write_map(database, run.to_the_end())
    return made._replace(reports={robot: list(own) for robot, own in made.reports.items()})
