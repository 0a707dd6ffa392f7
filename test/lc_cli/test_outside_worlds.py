import csv

import numpy as np
import pytest

from lc_mapper.map.file import read_map
from support.sites import hall, save_floor

WORLD = """
from dataclasses import dataclass

@dataclass
class Tired:
    floor: object
    beacons: object
    seed: int

    def wheels(self, robot, speed, turn_rate):
        return speed / self.seed, turn_rate

    def packets(self, robot, x, y, theta, start, end):
        with open(self.beacons.with_name("calls.csv"), "a") as calls:
            print(robot, x, y, theta, start, end, sep=",", file=calls)
        return [(end, "C0-00-00-00-00-01", -50 - x, side) for side in (1, -1)]

class Mute(Tired):
    packets = None

class Garbled(Tired):
    def packets(self, *_):
        return [(0, "c00000000001", -50, 2)]

class Wild(Tired):
    def wheels(self, *_):
        return float("nan"), 0

def unready(*_):
    raise ValueError("trace the floor first")
"""


@pytest.fixture
def explore(lc, tmp_path):
    (tmp_path / "world.py").write_text(WORLD)
    (tmp_path / "broken.py").write_text("def (")
    (tmp_path / "beacons.csv").write_text("id,x,y\nc0:00:00:00:00:01,1,1\n")
    site = save_floor(hall(2, 2), tmp_path), "--beacons", tmp_path / "beacons.csv", "-o", tmp_path / "map.db"
    fleet = "--robots", 1, "--seed", 2, "--max-observations", 150
    return lambda world, *more, **status: lc(
        "explore", *site, *fleet, "--world", tmp_path / world, *more, **status
    )


def test_an_outside_world_gives_the_packets_and_moves_the_wheels(explore, tmp_path):
    explore("world.py:Tired", "--trace", tmp_path / "trace.csv", status=1)  # one beacon makes no edge
    rows = list(csv.DictReader((tmp_path / "trace.csv").read_text().splitlines()))
    poses = np.array([[float(row[name]) for name in ("x", "y", "theta")] for row in rows])
    calls = np.loadtxt(tmp_path / "calls.csv", delimiter=",")
    assert calls[:, 1:4] == pytest.approx(poses, abs=1e-6)
    assert calls[:3, [0, 4, 5]].tolist() == [[0, 0, 0.5], [0, 0.5, 1], [0, 1, 1.5]]
    steps = np.linalg.norm(np.diff(poses[:, :2], axis=0), axis=1)
    assert steps.max() == pytest.approx(0.05)
    bumped = np.array([row["bumped"] == "1" for row in rows[1:]])
    assert bumped.any()
    assert steps[bumped].max() < 0.045  # it drives up to the contact, and no farther
    assert list(read_map(tmp_path / "map.db").complex.landmarks) == [0xC00000000001]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["world.py"], "--world must be FILE.py:NAME"),
        (["missing.py:Tired"], "missing.py: no such Python file"),
        (["broken.py:Tired"], "broken.py: cannot be loaded: SyntaxError"),
        (["world.py:Fresh"], "has no function or class named Fresh"),
        (["world.py:unready"], "could not be made: ValueError: trace the floor first"),
        (["world.py:Mute"], "has no method packets"),
        (["world.py:Garbled"], "a receiver of 1, -1 or 0"),
        (["world.py:Wild"], "must return a speed and a turn rate"),
        (["world.py:Tired", "--sensor", "ble"], "give only one of them"),
        (["world.py:Tired", "--fov", 60], "fov must be 360"),
    ],
)
def test_a_bad_world_is_named(explore, tmp_path, arguments, cause):
    assert cause in explore(*arguments, status=2)
    assert not (tmp_path / "map.db").exists()


def test_the_trace_cannot_overwrite_the_world(explore, tmp_path):
    assert "is an input" in explore("world.py:Tired", "--trace", tmp_path / "world.py", status=2)
    assert (tmp_path / "world.py").read_text() == WORLD
