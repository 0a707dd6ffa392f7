"""Robots that are only an ESP32, from a plan, through the real client and the real nodes.

The outside referee runs and scores them, in real time. Run it with ./run exec; it needs MuJoCo. Arguments
such as tb3_house:2:bad choose a floor, the receivers and the network, and tb3_house:cost runs twenty robots.
The case firmware needs ESPHome. SEED draws the first of COPIES copies of the building,
which run side by side.
"""

import math
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean, median

from refereeing import refereed

from common import RESULTS, floor, lc, show
from radio import HOUSES

SEED = int(os.environ.get("SEED", 101))
COPIES = int(os.environ.get("COPIES", 5))
TRIPS = 100 // COPIES  # by the two robots of each copy
CASES = [
    *(f"{name}:{receivers}:bad" for name in HOUSES for receivers in (2, 1)),
    "tb3_house:2:perfect",
    "aws_hospital:cost",
    "firmware",
]


def run_boards(name, receivers, network, seed, *flags, seconds=math.inf):
    files = floor(name)[0], RESULTS / f"{name}.esp32.csv"
    options = "--body", "toy", "--radio", "measured" if receivers == "2" else "single", "--seed", seed
    return refereed(
        "esp32_site", *files, *options, *flags, LC_RECEIVERS=receivers, LC_NETWORK=network, LC_SECONDS=seconds
    )


def trips(name, receivers, network):
    with ThreadPoolExecutor(COPIES) as pool:
        runs = list(
            pool.map(
                lambda copy: run_boards(name, receivers, network, SEED + copy, "--trips", TRIPS),
                range(COPIES),
            )
        )
    means = ("success", "median_stretch", "mean_contacts", "world_late_share")
    return {
        "beacons": runs[0]["beacons"],
        "trips": COPIES * TRIPS,
        **{figure: fmean(run[figure] or 0 for run in runs) for figure in means},
        "false_arrivals": sum(run["false_arrivals"] for run in runs),
        "latest_deadline": max(run["latest_deadline"] for run in runs),
        "failures": [run["failures"] for run in runs if run["failures"]],
    }


def firmware(trials=100):
    """Milliseconds for which the real firmware, on ESPHome's host platform, obeys its last command."""
    sys.path.append(str(Path(__file__).parents[1] / "test"))
    from lc_sensing.esphome.devices import Device
    from lc_sensing.esphome.link import Link
    from support.esphome import build_for_host, running

    forward, times, reports = {"left": 0.5, "right": 0.5, "speed": 0.2, "turn_rate": 0, "hazards": 0}, [], []
    with tempfile.TemporaryDirectory() as folder, running(build_for_host(Path(folder))) as robot:
        link = Link(Device("host-robot", "127.0.0.1", robot.port), reports.append)
        while len(times) < trials:
            changes = len(robot.motors)
            link.drive(forward, 0.28)
            time.sleep(0.537)  # out of step with the firmware's loop
            if changes and len(robot.motors) == changes + 2:
                times.append(robot.motors[-1][0] - robot.motors[-2][0])
        link.close()
    return {"median": median(times), "worst": max(times)}


for case in sys.argv[1:] or CASES:
    if case == "firmware":
        show(case, **firmware())
        continue
    name, *kind = case.split(":")
    lc("place", floor(name)[0], "--sensor", "measured", "-o", RESULTS / f"{name}.esp32.csv", "--force")
    if kind == ["cost"]:
        for robots in (1, 20):
            flags = "--robots", robots, "--trips", 1000, "--life", 0
            show(case, robots=robots, **run_boards(name, "2", "bad", SEED, *flags, seconds=180))
    else:
        show(case, **trips(name, *kind))
