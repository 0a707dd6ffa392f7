"""Levels from the filter, and commands in a recording."""

import pytest

from lc_sensing.commands import CommandHistory
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.logs import read_rows
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, Reading
from lc_sensing.recorder import Recorder


def test_each_packet_is_in_the_levels_of_exactly_one_percept():
    filter_ = DetectionFilter(FilterSettings(side_offset=2))
    for packet in (0, 1, -60, LEFT), (0, 1, -64, LEFT), (0, 1, -70, RIGHT), (0, 2, -93), (0, 3, 127):
        filter_.add(Packet(*packet))
    assert filter_.percept(0.1).levels == {1: Reading(-63, -69, 2, 1), 2: Reading(-93, 0, 1, 0)}
    assert filter_.percept(0.2).levels == {}


def test_levels_are_of_the_strongest_beacons_and_of_fresh_scans():
    filter_ = DetectionFilter(FilterSettings(merge_bssids=False), "wifi")
    for number in range(1, 41):
        filter_.add(Packet(0, number, -40 - number, age=5.0 if number == 1 else 0.5))
    assert filter_.percept(0).levels.keys() == set(range(2, 26))


def test_a_recording_has_the_mean_command_since_the_time_before(tmp_path):
    commands = CommandHistory(timeout=1.0)
    recorder = Recorder(tmp_path / "log.csv", "ada", commands)
    commands.add(10.0, (0.2, 0.0))
    commands.add(10.75, (0.0, 1.0))
    recorder.write([Packet(time, 1, -60) for time in (9.0, 10.5, 11.0, 11.0, 10.9, 13.0)])
    recorder.close()
    recorded = [row.command for row in read_rows(tmp_path / "log.csv")]
    assert recorded[:2] == [None, None]
    assert recorded[2:] == [pytest.approx(one, abs=0.002) for one in [(0.1, 0.5)] * 3 + [(0, 0.375)]]
