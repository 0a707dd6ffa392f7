"""Trips under the ble profile. Name floors as arguments to run only those, or `gain` for the antennas."""

import sys

from common import RESULTS, floor, judged_trips, lc, show


def drive(name, gain=1.0, count=200):
    plan, sensor = floor(name)
    beacons, database = RESULTS / f"{name}.ble{gain}.csv", RESULTS / f"{name}.ble{gain}.db"
    placed = lc("place", plan, "--sensor", "ble", "-o", beacons).result
    radio = ("--sensor", "ble", "--antenna-gain", gain)
    explored = lc("explore", plan, "--beacons", beacons, *radio, "-o", database, "--force").result
    score = judged_trips(plan, sensor, beacons, database, 0, *radio, count=count)
    each = placed["area"] / placed["beacons"]
    show(
        f"{name} gain {gain}",
        beacons=placed["beacons"],
        m2_each=each,
        observations=explored["observations"],
        **score,
    )


for name in sys.argv[1:] or ("aws_small_house", "tb3_house", "nav2_depot", "aws_hospital", "gain"):
    if name == "gain":
        for gain in (0.5, 2.0, 4.0):
            drive("tb3_house", gain, count=100)
    else:
        drive(name)
