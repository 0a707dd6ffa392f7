"""Teaching places from a log with commands, and following another log on them."""

import csv
from random import Random

import numpy as np
import pytest

from lc_cli.main import main
from lc_mapper.map.file import read_map
from lc_navigation.moves.walks import roam
from lc_navigation.state.robot import Robot
from lc_placement.optimiser import PlacementSettings
from lc_placement.planning import numbered_beacons, plan_spots
from lc_sensing.commands import CommandHistory
from lc_sensing.recorder import Recorder
from lc_sensing.settings import Footprint
from support.places import fitted
from support.sites import hall, simulation


def record(path, ticks):
    """Drive a simulated robot past the real recorder. Returns its true place after each tick."""
    floor, random = hall(7, 4), np.random.default_rng(0)
    spots = plan_spots(floor, Footprint(), "measured", floor.reachable, PlacementSettings(budget=8))
    sim = simulation(floor, numbered_beacons(spots, []), sensor="measured")
    body, robot = sim.world.add(2, 2, 0), Robot(sim.motion, sim.footprint, Random(ticks))
    commands, truth, body.name = CommandHistory(1.0), [], path.stem
    recorder = Recorder(path, "=ada", commands)
    for tick, (advance, turn) in zip(range(ticks), roam(robot), strict=False):
        sim.world.move(body, *sim.sensor.wheels(body, 2 * advance, 2 * turn))
        robot.percept = robot.percept._replace(bumped=body.bumped)
        commands.add(tick / 2, (2 * advance * (not body.bumped), 2 * turn))
        recorder.write(sorted(sim.sensor.packets(body, tick / 2, random)))
        truth.append(complex(*sim.world.pose(body)[:2]))
    recorder.close()
    return np.array(truth)


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture(scope="module")
def taught(tmp_path_factory):
    folder = tmp_path_factory.mktemp("taught")
    record(folder / "teach.csv", 2000)
    assert main(["replay", str(folder / "teach.csv"), "-o", str(folder / "map.db")]) == 0
    return folder, record(folder / "drive.csv", 400)


def test_a_drive_is_followed_on_a_map_that_another_taught(lc, taught, tmp_path):
    folder, truth = taught
    assert lc("locate", folder / "map.db", folder / "drive.csv", "-o", tmp_path / "e.csv")["robots"] == 1
    rows = table(tmp_path / "e.csv")
    times = np.array([float(row["time"]) for row in rows]) - float(table(folder / "drive.csv")[0]["time"])
    assert (rows[0]["robot"], times[0], np.diff(times).max() < 1) == ("'=ada", 0, True)
    places, true = [complex(float(row["x"]), float(row["y"])) for row in rows], truth[(times * 2).astype(int)]
    assert np.median(abs(fitted(places, true) - true)) < 0.8  # standing in the middle would give 2
    assert not read_map(folder / "map.db").placeless


def test_no_estimate_rests_on_a_later_row_also_across_a_silence(lc, taught, tmp_path):
    folder, _ = taught
    lines = (folder / "drive.csv").read_text().splitlines()
    results = []
    for name, kept in (("whole", lines[:2000] + lines[2200:3000]), ("cut", lines[:2000])):
        (tmp_path / f"{name}.csv").write_text("\n".join(kept))
        lc("locate", folder / "map.db", tmp_path / f"{name}.csv", "-o", tmp_path / "e.csv")
        results.append(table(tmp_path / "e.csv"))
    whole, cut = results
    assert whole[: len(cut)] == cut
    resumed = float(lines[2200].split(",")[1])
    silent = [row["x"] for row in whole[len(cut) :] if float(row["time"]) < resumed]
    assert (len(silent) > 3, set(silent)) == (True, {cut[-1]["x"]})


def test_without_commands_a_log_gives_the_same_complex_and_no_places(lc, taught, tmp_path):
    folder, _ = taught
    plain = [line.rsplit(",", 3)[0] for line in (folder / "teach.csv").read_text().splitlines()]
    (tmp_path / "plain.csv").write_text("\n".join(plain))
    assert lc("replay", tmp_path / "plain.csv", "-o", tmp_path / "plain.db")["places_area"] == 0
    assert read_map(tmp_path / "plain.db").evidence == read_map(folder / "map.db").evidence
    output = "-o", tmp_path / "e.csv"
    assert "the map has no places" in lc(
        "locate", tmp_path / "plain.db", folder / "drive.csv", *output, status=2
    )
    assert "speed and turn_rate" in lc("locate", folder / "map.db", tmp_path / "plain.csv", *output, status=2)
    assert not (tmp_path / "e.csv").exists()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,020000000001,-60,0.2,90", "line 2: speed 0.2 and turn_rate 90 must be in m/s and rad/s"),
        ("1,020000000001,-60,fast,0", "line 2: speed is 'fast', not a number"),
        ("1,c00000000009,-60,0.2,0", "no beacon that the map's places know"),
    ],
)
def test_a_log_that_cannot_be_followed_says_why(lc, taught, tmp_path, row, cause):
    (tmp_path / "log.csv").write_text(f"time,id,rssi,speed,turn_rate\n{row}\n2,c00000000009,-60,0,0\n")
    assert cause in lc(
        "locate", taught[0] / "map.db", tmp_path / "log.csv", "-o", tmp_path / "e.csv", status=2
    )


def test_the_real_robot_is_located(lc, data, tmp_path):
    flat = data / "radio/flat"
    lc("replay", flat / "teach.csv", "-o", tmp_path / "map.db")
    lc("locate", tmp_path / "map.db", flat / "test.csv", "-o", tmp_path / "e.csv")
    guessed, true = (
        {float(row["time"]): complex(float(row["x"]), float(row["y"])) for row in table(path)}
        for path in (tmp_path / "e.csv", flat / "test_positions.csv")
    )
    places = list(true.values())
    assert np.median(abs(fitted([guessed[time] for time in true], places) - places)) < 1.0
