"""Odometry in logs."""

import csv
import time

import pytest

from lc_core.errors import InputError
from lc_sensing.commands import CommandHistory
from lc_sensing.logs import read_rows
from lc_sensing.packets import Packet
from lc_sensing.recorder import Recorder


def recorded(path, pose_at, rate_at=None):
    """The rows of 6 s in which the base is told 0.2 m/s. The sensors have a clock of their own."""
    history, start = CommandHistory(1.0), time.monotonic()
    recorder = Recorder(path, "ada", history)
    for tenth in range(61):
        now, seconds = start + tenth / 10, tenth / 10
        history.add(now, (0.2, 0.0))
        if rate_at:
            history.odometry.add_rate(50 + seconds, rate_at(seconds))
        if pose := pose_at(seconds):
            history.odometry.add_pose(now - 0.02, 50 + seconds, *pose)
        if tenth % 10 == 0:
            recorder.write([Packet(now, 0xC00000000001, -60)])
    recorder.close()
    return [(*(round(one, 2) for one in row.command), row.odometry) for row in list(read_rows(path))[1:]]


def test_a_recording_has_odometry_while_that_lasts_and_commands_otherwise(tmp_path):
    rows = recorded(tmp_path / "log.csv", lambda time: (0.18 * time, 0, 0) if time <= 3 else None)
    assert rows[:3] + rows[4:] == [(0.18, 0, True)] * 3 + [(0.2, 0, False)] * 2


def test_a_reset_of_the_odometry_is_not_recorded_as_motion(tmp_path):
    rows = recorded(tmp_path / "log.csv", lambda time: (0.18 * time + 40 * (time < 2.5), 0, 0))
    assert rows == [(0.18, 0, True)] * 2 + [(0.2, 0, False)] + [(0.18, 0, True)] * 3


def test_a_gyro_gives_the_turns_once_a_rest_has_shown_its_bias(tmp_path):
    rows = recorded(
        tmp_path / "log.csv",
        lambda time: (0, 0, 0.5 * max(time - 2, 0)),
        lambda time: 0.05 + 0.45 * (time > 2),
    )
    assert rows == [(0, 0, True)] * 2 + [(0, 0.45, True)] * 4


@pytest.mark.parametrize(
    ("cell", "odometry"), [("odometry", True), (" Odometry", True), ("COMMANDS", False), ("", False)]
)
def test_the_column_motion_is_read_in_any_letter_case(tmp_path, cell, odometry):
    with (path := tmp_path / "log.csv").open("w", newline="") as file:
        rows = [(second, "c0:00:00:00:00:01", -60, 0.2, 0, cell) for second in range(3)]
        csv.writer(file).writerows([("time", "id", "rssi", "speed", "turn_rate", "Motion"), *rows])
    assert [row.odometry for row in read_rows(path)] == [odometry] * 3


def test_an_unknown_kind_of_motion_is_refused(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "time,id,rssi,speed,turn_rate,motion\n0,c00000000001,-60,0,0,lidar\n"
    )
    with pytest.raises(InputError, match=r"line 2.*motion is 'lidar', not commands or odometry"):
        list(read_rows(path))
