"""Real robots' logs, taught and located with no flags."""

import csv
import gzip
from random import Random

import numpy as np
import pytest

from support.places import fitted


def rows_of(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        return list(csv.DictReader(file))


def written(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def located(lc, folder, teach, test, truth):
    """The notes of the replay, each true position's error, and the doubt there."""
    notes = lc("replay", teach, "-o", folder / "map.db")["notes"]
    lc("locate", folder / "map.db", test, "-o", folder / "estimates.csv")
    estimates, real = (
        np.array([[float(row.get(name, 0)) for name in ("time", "x", "y", "doubt")] for row in rows_of(one)])
        for one in (folder / "estimates.csv", truth)
    )
    latest = estimates[np.searchsorted(estimates[:, 0], real[:, 0] + 1e-6) - 1]
    places = real[:, 1:3] @ [1, 1j]
    return notes, abs(fitted(latest[:, 1:3] @ [1, 1j], places) - places), latest[:, 3]


@pytest.mark.parametrize(("name", "metres"), [("loop", 1.2), ("corridor", 0.9)])
def test_wifi_with_odometry_needs_no_flag_and_its_doubts_are_honest(lc, data, tmp_path, name, metres):
    logs = (data / "radio" / name / one for one in ("teach.csv.gz", "test.csv.gz", "test_positions.csv"))
    notes, errors, doubts = located(lc, tmp_path, *logs)
    assert (notes, np.median(errors) < metres, np.mean(errors > 3 * doubts) < 0.08) == ([], True, True)


def tagged(rows):
    noise, firsts = Random(1), {(row["robot"], row["time"]): row for row in rows}
    tags = [row | {"id": "c2:00:00:00:09:09", "rssi": round(noise.gauss(-50, 4))} for row in firsts.values()]
    return sorted(rows + tags, key=lambda row: (row["robot"], float(row["time"])))


def twinned(rows):
    return [row | {"id": row["id"].replace("01:04", "01:01")} for row in rows]


def quieter(rows):
    return [row | {"rssi": int(row["rssi"]) - 12} for row in rows]


@pytest.mark.parametrize(
    ("teaching", "driving", "warning"),
    [
        (tagged, list, "c2:00:00:00:09:09 is equally loud everywhere"),
        (twinned, twinned, "02:00:00:00:01:01 seems to be two beacons"),
        (list, quieter, ""),
    ],
)
def test_a_bad_sender_or_dongle_does_not_spoil_the_flat(lc, data, tmp_path, teaching, driving, warning):
    flat = data / "radio/flat"
    teach = written(tmp_path / "teach.csv", teaching(rows_of(flat / "teach.csv")))
    test = written(tmp_path / "test.csv", driving(rows_of(flat / "test.csv")))
    notes, errors, _ = located(lc, tmp_path, teach, test, flat / "test_positions.csv")
    assert np.median(errors) < 1.2
    assert [warning in one for one in notes] == [True] * bool(warning)


def test_phones_do_not_become_landmarks(lc, tmp_path, caplog):
    fixed = [f"c2:00:00:00:00:0{number}" for number in (1, 2, 3)]
    rows = [
        {"time": time, "id": address, "rssi": -60}
        for time in range(120)
        for address in (*fixed, f"5e:00:00:00:00:{time // 10:02}")
    ]
    assert lc("replay", written(tmp_path / "log.csv", rows), "-o", tmp_path / "map.db")["landmarks"] == 3
    assert "left out 12 short-lived addresses" in caplog.text


def test_beacons_with_a_makers_address_in_the_private_range_are_kept(lc, tmp_path):
    rows = [
        {"time": time, "id": f"7c:00:00:00:{number:02}:00", "rssi": -60 - abs(time - 20 * number)}
        for time in range(120)
        for number in range(6)
        if abs(time - 20 * number) < 30
    ]
    assert lc("replay", written(tmp_path / "log.csv", rows), "-o", tmp_path / "map.db")["landmarks"] == 6
