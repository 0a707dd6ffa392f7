"""Place, explore and drive by realistic radio. Arguments such as tb3_house:brick choose the cases.

The worlds are those of the outside data set. LC_SIONNA_PYTHON names a Python that can run its ray
tracer. BUILDING draws the radio's fixed errors and SEED all else; the product was developed with 0.
"""

import os
import subprocess
import sys

from common import RESULTS, data, floor, judged_trips, lc, show

BUILDING, SEED = int(os.environ.get("BUILDING", 2)), int(os.environ.get("SEED", 2))
HOUSES, TRACED = ("tb3_house", "aws_small_house"), ("plasterboard", "brick")
CASES = [
    *(f"{name}:{world}" for name in HOUSES for world in ("measured", "aged", *TRACED, "slow", "single")),
    "nav2_depot:measured",
    "aws_hospital:measured",
]


def world_option(world):
    path = RESULTS / f"{world}_{BUILDING}.py"
    path.write_text(
        f"import functools, runpy\nworlds = runpy.run_path({str(data().resolve() / 'worlds.py')!r})\n"
        f"world = functools.partial(worlds[{world!r}], building={BUILDING})\n"
    )
    return "--world", f"{path}:world"


def trace_rays(plan, beacons, material):
    tracer = os.environ.get("LC_SIONNA_PYTHON", sys.executable), data() / "raytrace.py"
    subprocess.run([*tracer, plan, beacons, "--material", material], check=True, stdout=subprocess.DEVNULL)


def drive(name, world):
    """`aged` drives on the map of `measured`, which must have run before it."""
    plan, sensor = floor(name)
    beacons = RESULTS / f"{name}.{world}.csv"
    database = RESULTS / f"{name}.{world.replace('aged', 'measured')}.{BUILDING}.{SEED}.db"
    placed = lc("place", plan, "--sensor", "measured", "-o", beacons).result
    figures = {"m2_each": placed["area"] / placed["beacons"]}
    if world in TRACED:
        trace_rays(plan, beacons, world)
    if world != "aged":
        options = *world_option(world), "--seed", SEED, "-o", database, "--force"
        explored = lc("explore", plan, "--beacons", beacons, *options)
        figures |= {
            "observations_per_m2": explored.result["observations"] / placed["area"],
            "cpu": explored.cpu,
        }
    # With another seed, the trips' robots have other wheels and receivers than those that explored.
    score = judged_trips(plan, sensor, beacons, database, SEED + 100, *world_option(world), within=1.5)
    show(f"{name} {world}", **figures, **score)


if __name__ == "__main__":
    for case in sys.argv[1:] or CASES:
        drive(*case.split(":"))
