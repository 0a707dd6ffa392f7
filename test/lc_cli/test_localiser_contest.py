"""Simulated logs with their true poses, and localisers scored on them."""

import csv
from pathlib import Path

import numpy as np
import pytest

from lc_cli.main import main
from support.places import FORMAT_3
from support.plans import beacons, papers

EXAMPLE = Path(__file__).parents[2] / "examples/plugins.py"


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    floor, listed = papers(folder)
    site = [str(floor), "--beacons", str(listed)]
    assert main(["init", *site, "-o", str(folder / "map.db")]) == 0
    fleet = ["--sensor", "measured", "--body", "vacuum", "--robots", "2", "--max-observations", "600"]
    assert main(["explore", *site, *fleet, "--log", str(folder / "log.csv"), "-o", str(folder / "x.db")]) == 0
    return folder


@pytest.mark.parametrize(
    ("body", "motion"), [("ideal", "commands"), ("toy", "commands"), ("vacuum", "odometry")]
)
def test_a_trips_log_has_the_robots_own_motion_and_its_true_poses_beside_it(lc, run, tmp_path, body, motion):
    (tmp_path / "trips.csv").write_text(
        f"robot,x,y,theta,goal\n=a,7,2,0,{min(beacons(), key=lambda b: b.x).address}\n"
    )
    site = run / "floor.yaml", "--beacons", run / "beacons.csv", "--complex", run / "map.db"
    flags = "--trips", tmp_path / "trips.csv", "--sensor", "measured", "--body", body
    lc("trial", *site, *flags, "--log", tmp_path / "log.csv", "--trace", tmp_path / "trace.csv")
    log, poses, trace = (table(tmp_path / name) for name in ("log.csv", "log_positions.csv", "trace.csv"))
    assert [float(row["x"]) for row in poses] == pytest.approx([float(row["x"]) for row in trace], abs=1e-4)
    assert ({row["robot"] for row in log}, log[-1]["motion"]) == ({"'=a"}, motion)
    logged = sum(abs(speed) for speed in {row["time"]: float(row["speed"]) for row in log}.values()) / 2
    true = abs(np.diff([complex(float(row["x"]), float(row["y"])) for row in poses])).sum()
    assert logged == pytest.approx(true, rel=0.25)
    assert logged != pytest.approx(true, rel=1e-3)


def test_a_log_needs_packets(lc, run, tmp_path):
    flags = "--beacons", run / "beacons.csv", "--log", tmp_path / "log.csv", "-o", tmp_path / "map.db"
    assert "--log needs packets" in lc("explore", run / "floor.yaml", *flags, status=2)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("on_plan", [True, False])
def test_ours_is_scored_beside_the_others(lc, run, on_plan):
    entrants = "--with", "nearest", "--with", f"{EXAMPLE}:weighted_centroid"
    scores = lc("compare", "localiser", run / "map.db" if on_plan else FORMAT_3, run / "log.csv", *entrants)[
        "scores"
    ]
    ours, *others = (one["median_error"] for one in scores)
    assert [one["located"] > 0.98 for one in scores] == [True] * 3
    assert ours < 0.6
    assert ours < min(others) <= max(others) < 2


def test_the_score_is_the_distance_to_the_truth_and_silence_is_infinitely_wrong(lc, run, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def fixed(known): return lambda moment: (3, 4)\n"
        "def late(known): return lambda moment: (3, 4) if moment.time > 100 else None\n"
    )
    (tmp_path / "truth.csv").write_text(
        "robot;time;x;y\n" + "".join(f"0;{time};0;0\n" for time in range(1, 121))
    )
    entrants = (f"--with={tmp_path}/mine.py:{name}" for name in ("fixed", "late"))
    files = run / "map.db", run / "log.csv", "--positions", tmp_path / "truth.csv"
    _, fixed, late = lc("compare", "localiser", *files, *entrants)["scores"]
    assert (fixed["located"], fixed["median_error"], fixed["p90_error"]) == (1, 5, 5)
    assert (late["located"], late["median_error"]) == (20 / 120, None)


@pytest.mark.parametrize(
    ("answer", "cause"), [("1 / 0", "ZeroDivisionError"), ("7", "TypeError"), ("(1e999, 0)", "inf")]
)
def test_a_plug_in_that_fails_is_named(lc, run, tmp_path, answer, cause):
    (tmp_path / "mine.py").write_text(f"def bad(known): return lambda moment: {answer}\n")
    message = lc(
        "compare", "localiser", FORMAT_3, run / "log.csv", "--with", f"{tmp_path}/mine.py:bad", status=2
    )
    assert "mine.py:bad failed" in message
    assert cause in message


def test_positions_of_another_drive_are_refused(lc, run, tmp_path):
    (tmp_path / "truth.csv").write_text("robot,time,x,y\n0,9000,0,0\n")
    files = FORMAT_3, run / "log.csv", "--positions", tmp_path / "truth.csv"
    assert "no row has the robot and the time" in lc(
        "compare", "localiser", *files, "--with", "nearest", status=2
    )
