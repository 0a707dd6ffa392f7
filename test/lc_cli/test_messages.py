"""Messages name the true cause, and Ctrl-C ends a command cleanly."""

import gzip
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from lc_mapper.map.file.store import write_map
from lc_sim.settings import LOOP_FLOOR
from support.logs import WALK, mac, plain_log
from support.sites import save_floor, site_of, two_rooms


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plain_log(Path("log.csv"))


def zipped(path, member):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(member, "text")


@pytest.mark.parametrize(
    ("make", "kind"),
    [
        (lambda path: write_map(path, site_of((1, 2))), "a landmark_complex map"),
        (lambda path: Image.new("L", (9, 9)).save(path, "PNG"), "an image"),
        (lambda path: Image.new("L", (9, 9)).save(path, "PDF"), "a PDF document"),
        (lambda path: path.write_bytes(gzip.compress(b"%PDF-1.4")), "a PDF document"),
        (lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(99)), "an old or encrypted Office file"),
        (lambda path: zipped(path, "word/document.xml"), "a Word document"),
        (lambda path: zipped(path, "list.csv"), "a zip archive"),
        (lambda path: path.write_bytes(bytes(range(256))), "a binary file"),
        (lambda path: path.write_text('[{"id": 1}]'), "a JSON document"),
        (lambda path: path.write_text("<!DOCTYPE html>"), "an HTML"),
        (Path.touch, "an empty file"),
        (Path.mkdir, "a folder"),
    ],
)
def test_a_wrong_file_is_said_to_be_what_it_is(lc, caplog, make, kind):
    make(wrong := Path("wrong.csv"))
    for arguments in (
        ("replay", wrong),
        ("replay", "log.csv", "--beacons", wrong),
        ("label", wrong, "log.csv"),
    ):
        assert f"wrong.csv: this is {kind}" in lc(*arguments, "-o", "out", status=2)
    assert kind.endswith("map") or f"wrong.csv: this is {kind}" in lc("holes", wrong, status=2)
    assert not caplog.text


def test_why_a_replay_hears_nothing(lc):
    Path("other.csv").write_text("id\n02:00:00:00:00:01\n")
    error = lc("replay", "log.csv", "--beacons", "other.csv", "-o", "m.db", status=2)
    assert f"none of its ids, such as {mac(1)}, is in other.csv" in error
    assert "the loudest reading is -50" in lc(
        "replay", "log.csv", "--weakest-ble", -40, "-o", "m.db", status=2
    )
    rows = "".join(f"{t},{mac(b)},{level},900\n" for t, b, level in WALK)
    Path("log.csv").write_text("time,id,rssi,age\n" + rows)
    assert "age must be in seconds" in lc("replay", "log.csv", "-o", "m.db", status=2)
    Path("log.csv").write_text("time,id,rssi,age_ms\n" + rows)
    assert lc("replay", "log.csv", "-o", "m.db")["landmarks"] == 5


def test_a_map_without_edges_is_no_success(lc):
    Path("log.csv").write_text("time,id,rssi\n" + "".join(f"{10 * n},{mac(n)},-60\n" for n in range(5)))
    result = lc("replay", "log.csv", "-o", "m.db", status=1)
    assert (result["landmarks"], result["edges"]) == (5, 0)
    assert "no edges" in result["notes"][0]


def test_the_map_does_not_depend_on_the_clock(lc):
    def export(start, per_second):
        rows = (f"{(start + t * 0.1) * per_second:.1f},{mac(b)},{level}\n" for t, b, level in WALK)
        Path("log.csv").write_text("time,id,rssi\n" + "".join(rows))
        lc("replay", "log.csv", "--period", 0.1, "--linger", 0.3, "-o", "m.db")
        lc("export", "m.db", "-o", "m.json")
        return Path("m.json").read_text()

    assert export(0, 1) == export(1_769_903_990, 1) == export(86_400.7, 10**9)


def test_column_flags(lc, caplog):
    Path("log.csv").write_text(Path("log.csv").read_text().replace("time,id,rssi", "when,who,rssi"))
    assert "found when, who, rssi; missing time, id" in lc("replay", "log.csv", "-o", "m.db", status=2)
    flags = "--column", "time=when", "--column", "ID = Who", "--column", "age=old"
    assert lc("replay", "log.csv", *flags, "-o", "m.db")["landmarks"] == 5
    assert [message for message in caplog.messages if "not used" in message] == [
        "warning: --column age=old was not used, since no table has that header"
    ]
    assert "NAME is one of" in lc("replay", "log.csv", "--column", "when=time", "-o", "m.db", status=2)
    assert "no encoding 'klingon'" in lc("replay", "log.csv", "--encoding", "klingon", "-o", "m.db", status=2)


def test_merging_warns_of_planned_ids_that_both_maps_use(lc):
    planned = 0x020000000000
    for name, view in {
        "a": (planned + 1, planned + 2, 7),
        "b": (planned + 2, 7),
        "c": (planned + 3, 7),
    }.items():
        write_map(Path(name), site_of(view))
    assert "same 1 planned ids (02:00:00:00:00:02" in lc("merge", "a", "b", "-o", "ab")["warnings"][0]
    assert lc("merge", "a", "c", "-o", "ac")["warnings"] == []


def test_place_can_number_from_anywhere_and_insist_on_a_certificate(lc, tmp_path):
    arguments = "place", save_floor(two_rooms(), tmp_path), "-o", "b.csv", "--first-number", 201
    assert lc(*arguments, "--require-certified")["certified"]
    assert Path("b.csv").read_text().splitlines()[1].startswith("02:00:00:00:02:01,")
    assert not lc(*arguments, "--budget", 1)["certified"]
    assert not lc(*arguments, "--budget", 1, "--require-certified", status=1)["certified"]


def test_a_trip_to_an_unknown_name_is_a_slip_in_its_list(lc, explored):
    Path("trips.csv").write_text("Robot,X,Y,Heading (deg),Destination\nada,1,2,90,attic\n")
    files = "--beacons", explored / "beacons.csv", "--complex", explored / "map.db", "--trips", "trips.csv"
    assert "trips.csv, line 2: 'attic' is" in lc("trial", LOOP_FLOOR, *files, status=2)


def has_begun(process):
    """Whether it is past the start of Python itself, and among its own imports."""
    return "numpy" in Path(f"/proc/{process.pid}/maps").read_text()


@pytest.mark.parametrize("delay", [0, 0.1, 0.4, 1.5])
def test_ctrl_c_at_any_moment(explored, delay):
    command = [sys.executable, "-m", "lc_cli", "explore", LOOP_FLOOR, "--beacons", explored / "beacons.csv"]
    command += ["--sensor", "measured", "-o", "m.db", "--trace", "t.csv"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while process.poll() is None and not has_begun(process):
            time.sleep(0.005)
        time.sleep(delay)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] in (b"lc: interrupted\n", b"lc explore: interrupted\n")
    assert process.returncode == 130
    assert [path.name for path in Path().iterdir()] == ["log.csv"]
