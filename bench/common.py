"""What the benchmarks share. They need LC_DATA, and LC_JUDGE_PYTHON if this Python lacks numba."""

import json
import os
import pickle
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

RESULTS = Path(__file__).resolve().with_name("results")
RESULTS.mkdir(exist_ok=True)
RELEASE = "69d65f3"
SEEDS = range(int(os.environ.get("SEEDS", 5)))
PAPER_SENSOR = ("--range", 2, "--fov", 60, "--robot-radius", 0)
DEFAULT_SENSOR = ("--range", 4, "--fov", 360, "--robot-radius", 0.15)
PAPER_FLOORS = ("first", "second")
REAL_FLOORS = ("aws_small_house", "tb3_house", "nav2_depot", "willow", "aws_hospital")


def data():
    return Path(os.environ.get("LC_DATA") or sys.exit("set LC_DATA to the data set's folder")).resolve()


def floor(name):
    """A floor's map file, and the sensor that goes with it."""
    if name in PAPER_FLOORS:
        return data() / f"paper/{name}/map.yaml", PAPER_SENSOR
    return next((data() / "maps" / name).glob("*.yaml")), DEFAULT_SENSOR


@dataclass
class Run:
    result: dict
    cpu: float  # seconds
    wall: float
    megabytes: float


def measured(*command, folder=None):
    started, environment = time.monotonic(), os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    words = list(map(str, command))
    with subprocess.Popen(words, stdout=subprocess.PIPE, env=environment, cwd=folder) as process:
        output = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    return Run(
        json.loads(output),
        usage.ru_utime + usage.ru_stime,
        time.monotonic() - started,
        usage.ru_maxrss / 1024,
    )


def lc(*arguments):
    return measured(sys.executable, "-m", "lc_cli", *arguments, "--json")


def released():
    """A folder with the source of the last release, which costs are measured beside. It is made once."""
    folder = RESULTS / RELEASE
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=RESULTS.parents[1])
        folder.mkdir()
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        (folder / "COLCON_IGNORE").touch()
    return folder


def released_lc(*arguments):
    # Python looks for the module in its working folder first.
    return measured(sys.executable, "-m", "lc_cli", *arguments, "--json", folder=released())


def released_map(path, views, keyframes=()):
    """Have the last release write a map of views with their counts. Returns the CPU seconds of charting."""
    content = path.with_suffix(".pickle")
    content.write_bytes(pickle.dumps((list(views.items()), [tuple(one[:4]) for one in keyframes])))
    script = RESULTS.with_name("as_released.py")
    return measured(sys.executable, script, content, path, folder=released()).result


def radio_map(name, seed):
    """A floor's beacons and its map by the measured radio. They are made once."""
    beacons, database = RESULTS / f"{name}.radio.csv", RESULTS / f"{name}.radio.{seed}.db"
    if not database.exists():
        plan, sensor = floor(name)[0], ("--sensor", "measured")
        lc("place", plan, *sensor, "-o", beacons)
        lc("explore", plan, "--beacons", beacons, *sensor, "--seed", seed, "-o", database)
    return beacons, database


def judge(*arguments):
    return measured(os.environ.get("LC_JUDGE_PYTHON", sys.executable), data() / "judge.py", *arguments).result


def judged_trips(plan, sensor, beacons, database, seed, *options, count=200, within="inf"):
    """Make trips, drive them and score them."""
    trips, trace = database.with_suffix(".trips.csv"), database.with_suffix(".trial.csv")
    judge("make-trips", plan, beacons, trips, *sensor, "--seed", seed, "--count", count)
    lc(
        "trial",
        plan,
        "--beacons",
        beacons,
        "--complex",
        database,
        "--trips",
        trips,
        "--trace",
        trace,
        "--seed",
        seed,
        *sensor,
        *options,
    )
    return judge("trips", plan, beacons, trips, trace, *sensor, "--within", within)


def show(label, **figures):
    rounded = {
        name: float(f"{value:.4g}") if isinstance(value, float) else value for name, value in figures.items()
    }
    print(label, json.dumps(rounded), flush=True)


def show_medians(label, runs):
    """Each figure's median over the runs, with its least and greatest value."""
    columns = {name: [run[name] for run in runs if run.get(name) is not None] for name in runs[0]}
    show(
        label,
        **{
            name: f"{statistics.median(v):.5g} ({min(v):.5g} to {max(v):.5g})"
            for name, v in columns.items()
            if v
        },
    )
