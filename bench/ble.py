"""Trips under the ble profile. Name floors as arguments to run those."""

import sys

from common import RESULTS, floor, judged_trips, lc, show

for name in sys.argv[1:] or ("tb3_house",):
    plan, sensor = floor(name)
    beacons, database = RESULTS / f"{name}.ble.csv", RESULTS / f"{name}.ble.db"
    placed = lc("place", plan, "--sensor", "ble", "-o", beacons).result
    explored = lc("explore", plan, "--beacons", beacons, "--sensor", "ble", "-o", database, "--force").result
    score = judged_trips(plan, sensor, beacons, database, 0, "--sensor", "ble")
    show(name, m2_each=placed["area"] / placed["beacons"], observations=explored["observations"], **score)
