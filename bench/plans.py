"""Starting from the owner's plan, with no exploration: trips, real logs, labelling and costs.

Trips need MuJoCo, and `brick` the ray tracer's Python in LC_SIONNA_PYTHON. Arguments such as tb3_house:toy,
logs, labels, cost or first choose the cases, and SEED draws the building's life, the robots and the goals.
"""

import csv
import os
import sys
import tempfile
from pathlib import Path
from random import Random

from floors import ten_hospitals

from common import RESULTS, SEEDS, data, floor, judge, lc, measured, show, show_medians
from radio import HOUSES, trace_rays

SEED = int(os.environ.get("SEED", 101))
SPARSE = 12  # m² for each beacon in the cases named sparse
ROBOTS = {
    "vacuum": ("--body", "vacuum"),
    "toy": ("--body", "toy"),
    "bare": ("--body", "bare", "--within", 1.5),
    "single": ("--radio", "single"),
    "brick": ("--radio", "brick"),
    "fleet": ("--robots", 4),
}
KINDS = [
    *(
        f"{body}{radio}{few}"
        for few in ("", "+sparse")
        for radio in ("", "+brick")
        for body in ("vacuum", "toy")
    ),
    *("vacuum+odometry", "toy+gyro", "vacuum+thin", "vacuum+single", "bare"),
]
CASES = [
    *(f"{name}:{kind}" for name in HOUSES for kind in KINDS),
    "aws_hospital:fleet",
    "logs",
    "labels",
    "cost",
    "first",
]


def placed(name, tag, *flags):
    beacons = RESULTS / f"{name}.{tag}.plan.csv"
    return beacons, lc(
        "place", floor(name)[0], "--sensor", "measured", *flags, "-o", beacons, "--force"
    ).result


def trips(name, kind):
    """`odometry` and `gyro` plan the beacons for such robots, and `thin` has half of `sparse`'s."""
    plan, words = floor(name)[0], kind.split("+")
    motion = "--motion", next((one for one in words if one in ("odometry", "gyro")), "commands")
    beacons, certificate = placed(name, kind, *motion)
    if share := ("sparse" in words) + 2 * ("thin" in words):
        motion = "--motion", "gyro" if "toy" in words else "odometry"
        beacons, certificate = placed(
            name, kind, *motion, "--budget", round(certificate["area"] / SPARSE / share)
        )
    if "brick" in words:
        trace_rays(plan, beacons, "brick")
    flags = [flag for one in words for flag in ROBOTS.get(one, ())]
    score = measured(
        sys.executable, data() / "referee.py", plan, beacons, "--plan", "--seed", SEED, *flags
    ).result
    show(f"{name}:{kind}", distinct=certificate["distinct"], certified=certificate["certified"], **score)


def logs(folder):
    for site in (data() / "radio" / name for name in ("flat", "hall")):
        lc("init", site / "plan.yaml", "--beacons", site / "beacons.csv", "-o", folder / f"{site.name}.db")
        for log in sorted(site.glob("te*[ht].csv*")):
            lc("locate", folder / f"{site.name}.db", log, "-o", folder / "estimates.csv")
            truth = site / f"{log.name.partition('.')[0]}_positions.csv"
            show(f"{site.name}/{log.name}", **judge("located", folder / "estimates.csv", truth))


def labels(folder):
    """One vacuum explores for 20 minutes for each 100 m², among beacons whose addresses are not listed."""
    for name in HOUSES:
        (beacons, certificate), plan, right, wrong = placed(name, "labels"), floor(name)[0], [], 0
        for seed in (SEED + one for one in SEEDS):
            real = [
                f"c0:00:00:00:00:{one:02x}" for one in Random(seed).sample(range(256), certificate["beacons"])
            ]
            (folder / "hung.csv").write_text(
                "number,id\n" + "".join(f"{n},{one}\n" for n, one in enumerate(real, 1))
            )
            lc("label", beacons, folder / "hung.csv", "-o", folder / "real.csv")
            robot = "--sensor", "measured", "--body", "vacuum", "--life", 1, "--robots", 1, "--seed", seed
            ticks = "--max-observations", round(24 * certificate["area"])
            lc(
                "explore",
                plan,
                "--beacons",
                folder / "real.csv",
                *robot,
                *ticks,
                "-o",
                folder / "first.db",
                "--force",
            )
            lc(
                "label",
                beacons,
                "--drive",
                folder / "first.db",
                "--map",
                plan,
                "--yes",
                "-o",
                folder / "found.csv",
            )
            found = [row["id"] for row in csv.DictReader((folder / "found.csv").read_text().splitlines())]
            right.append(sum(map(str.__eq__, found, real)))
            wrong += sum(one.startswith("c0") for one in found) - right[-1]
        show(f"{name}:labels", beacons=len(real), right=str(right), wrong=wrong)


def cost(folder):
    """`lc floor` is the baseline, since it only reads the plan."""
    plans = {name: floor(name)[0] for name in (*HOUSES, "nav2_depot", "aws_hospital")}
    for name, plan in (plans | {"ten hospitals": ten_hospitals()}).items():
        certificate = lc(
            "place", plan, "--sensor", "measured", "-o", beacons := folder / f"{name}.csv"
        ).result
        made, read = lc("init", plan, "--beacons", beacons, "-o", folder / f"{name}.db"), lc("floor", plan)
        figures = {"cpu": made.cpu, "megabytes": made.megabytes, "reading_cpu": read.cpu}
        show(f"{name}:init", area=certificate["area"], beacons=certificate["beacons"], **figures)


def first(folder):
    """The demo's one trip, which is the longest in the built-in flat, from a robot's being switched on."""
    runs = []
    for seed in range(SEED, SEED + 20):
        run = lc("demo", "--plan", "--seed", seed, "-o", folder / str(seed))
        last = (folder / str(seed) / "trace.csv").read_text().splitlines()[-1]
        runs.append(
            {"arrived": run.result["arrived"], "seconds": int(last.split(",")[1]) / 2, "cpu": run.cpu}
        )
    show("first trips", arrived=sum(one.pop("arrived") for one in runs), of=len(runs))
    show_medians("first trip", runs)


for case in sys.argv[1:] or CASES:
    with tempfile.TemporaryDirectory() as scratch:
        if ":" in case:
            trips(*case.split(":"))
        else:
            {"logs": logs, "labels": labels, "cost": cost, "first": first}[case](Path(scratch))
