import json
import sys

import yaml

from lc_mapper.map.file import read_map

LEFT, RIGHT, BEACON = "00:11:22:33:44:01", "00:11:22:33:44:02", "C0:00:00:00:00:01"


def test_scan_lists_adapters_and_shows_each_side(lc, bluez, tmp_path, monkeypatch):
    (tmp_path / "usb1/1-1/1-1.2/1-1.2:1.0/bluetooth/hci0").mkdir(parents=True)
    (tmp_path / "hci0").symlink_to(tmp_path / "usb1/1-1/1-1.2/1-1.2:1.0/bluetooth/hci0")
    monkeypatch.setattr("lc_sensing.adapters.SYSFS", tmp_path)
    bluez.plug("hci0", LEFT, {BEACON: -50})
    bluez.plug("hci1", RIGHT, {BEACON: -60})
    assert [(one["address"], one["port"]) for one in lc("scan")["ble"]] == [(LEFT, "1-1.2"), (RIGHT, "")]
    (row,) = lc("scan", "--left", "1-1.2", "--right", RIGHT, "--seconds", 3)["beacons"]
    assert (row["id"], row["side"], row["near"]) == (BEACON.lower(), "left", True)
    assert -51 <= row["left"]["rssi"] <= -50
    assert row["right"]["rate"] > 1
    assert "no adapter 9-9; plug it in" in lc("scan", "--left", "9-9", "--seconds", 2, status=2)


def test_calibrate_undoes_a_swap(lc, bluez, tmp_path, monkeypatch):
    bluez.plug("hci0", LEFT, {})
    bluez.plug("hci1", RIGHT, {})
    places = iter([(-60, -56), (-52, -64), (-70, -74)])  # the one named left is on the right, and 4 dB keener

    class Person:
        def readline(self):
            bluez.levels["hci0"][BEACON], bluez.levels["hci1"][BEACON] = next(places)
            return "\n"

    monkeypatch.setattr(sys, "stdin", Person())
    result = lc(
        "calibrate", BEACON, "--left", LEFT, "--right", RIGHT, "--seconds", 3, "-o", tmp_path / "d.yaml"
    )
    assert "swapped" in result["warnings"][0]
    assert result["accuracy"] > 0.8
    parameters = yaml.safe_load((tmp_path / "d.yaml").read_text())["/**/detector"]["ros__parameters"]
    assert (parameters["left"], parameters["right"]) == (RIGHT, LEFT)
    assert abs(parameters["side_offset"] + 4) < 1
    assert abs(parameters["near_rssi"] + 72.5) < 1.5


def corridor(path, address, age=""):
    """A walk past 30 beacons, two metres apart."""
    rows = ["time,id,rssi,age"]
    for second in range(120):
        rows += [
            f"{second},{address(n)},{-50 - 4 * abs(second / 2 - 2 * n)},{age}"
            for n in range(30)
            if abs(second / 2 - 2 * n) < 6
        ]
    path.write_text("\n".join(rows))
    return path


def test_a_replayed_walk_and_a_beacon_list(lc, tmp_path):
    log = corridor(tmp_path / "log.csv", lambda n: f"c0:00:00:00:01:{n:02}")
    assert lc("replay", log, "-o", tmp_path / "m.db")["landmarks"] == 30
    assert read_map(tmp_path / "m.db").by_radio
    (tmp_path / "b.csv").write_text("id,name\nc0:00:00:00:01:03,a\nc0:00:00:00:01:04,b\n")
    assert lc("replay", log, "--beacons", tmp_path / "b.csv", "-o", tmp_path / "few.db")["landmarks"] == 2
    assert len(lc("route", tmp_path / "few.db", "a", "b")["path"]) == 2


def test_an_access_point_is_exported_and_found_under_a_real_address(lc, tmp_path):
    log = corridor(tmp_path / "log.csv", lambda n: f"a8:00:00:00:{n:02}:07", age=0.5)
    lc("replay", log, "-o", tmp_path / "m.db")
    lc("export", tmp_path / "m.db", "-o", tmp_path / "m.json")
    assert json.loads((tmp_path / "m.json").read_text())["landmarks"][0]["id"] == "a8:00:00:00:00:07"
    assert (
        lc("route", tmp_path / "m.db", "a8:00:00:00:10:07", "ae:00:00:00:11:01")["path"][-1]
        == "02:00:00:00:11:00"
    )


def test_bad_logs(lc, tmp_path):
    for rows, message in (
        ("", "no rows"),
        ("1.74E+12,c00000000001,-60\n1.74E+12,c00000000001,-60\n", "within a second"),
        ("9,c00000000001,-60\n1,c00000000001,-60\n", "time runs backward"),
        ("1,c00000000001,60\n", "dBm"),
    ):
        (tmp_path / "log.csv").write_text("time,id,rssi\n" + rows)
        assert message in lc("replay", tmp_path / "log.csv", "-o", tmp_path / "m.db", status=2)
    assert not (tmp_path / "m.db").exists()
