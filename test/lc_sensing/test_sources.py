import gzip
import time
from contextlib import closing

import pytest

from lc_sensing.errors import InputError
from lc_sensing.health import Level
from lc_sensing.logs import read_log
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT
from lc_sensing.recorder import Recorder
from lc_sensing.wifi import WifiSource, parse_scan

LOG = """time,id,rssi,receiver
1700000000.5,02:00:00:00:00:01,-61,left
1700000001,02:00:00:00:00:02,-72.5,right
"""
PACKETS = [Packet(1700000000.5, 0x020000000001, -61, LEFT), Packet(1700000001, 0x020000000002, -72.5, RIGHT)]
SCAN = (
    "BSS a8:c5:48:da:5d:67(on wlan0) -- associated\n\tlast seen: 12.5s [boottime]\n\tsignal: -49.00 dBm\n"
    "\tlast seen: 20 ms ago\n\tSSID: signal: -1.00 dBm\n\tBSS Load:\n"
    "BSS 74:98:47:8d:32:03 (on wlan0)\n\tsignal: -53.00 dBm\n\tlast seen: 25000 ms ago\n"
    "BSS 74:98:47:8d:33:03(on wlan0)\n\tsignal: 60/100\n"
)


def timed(first, second):
    return LOG.replace("1700000000.5", first).replace("1700000001", second).encode()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(LOG.encode("utf-16")),
        LOG.upper().replace(",", ";").replace(".", ",").encode(),
        timed("2023-11-14T22:13:20.5Z", "2023-11-14 23:13:21+01:00"),
        timed("1700000000500", "1700000001000"),
        (LOG + "1700000002,02:00:0").encode(),
        (LOG + "1700000002,02:00:00:00:00:02,-7").encode(),
        gzip.compress(LOG.encode())[:-8],
    ],
)
def test_every_way_to_write_a_log_reads_the_same(tmp_path, content):
    (tmp_path / "log").write_bytes(content)
    assert [packet for _, packet in read_log(tmp_path / "log")] == PACKETS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-61", "inf", "rssi is 'inf'"),
        ("left", "top", "receiver is 'top'"),
        ("1700000000.5", "3/4/2023", "time is '3/4/2023'"),
    ],
)
def test_a_bad_row_in_the_middle_is_named(tmp_path, old, new, message):
    (tmp_path / "log").write_text(LOG.replace(old, new))
    with pytest.raises(InputError, match=f"line 2: {message}"):
        list(read_log(tmp_path / "log"))


def test_a_recording_reads_back_and_never_overwrites(tmp_path):
    with closing(Recorder(tmp_path / "log", "=r")) as recorder:
        recorder.write([Packet(1, 5, -60, LEFT), Packet(3, 6, -70, age=0.5)])
    rows = list(read_log(tmp_path / "log"))
    assert [(robot, *packet[1:]) for robot, packet in rows] == [
        ("=r", 5, -60, LEFT, None),
        ("=r", 6, -70, 0, 0.5),
    ]
    with pytest.raises(InputError, match="File exists"):
        Recorder(tmp_path / "log", "r")


def test_a_scan():
    assert parse_scan(SCAN, 9, LEFT) == [
        Packet(9, 0xA8C548DA5D67, -49, LEFT, 0.02),
        Packet(9, 0x7498478D3203, -53, LEFT, 25),
    ]


@pytest.fixture
def iw(tmp_path, monkeypatch):
    """Put a shell script in the place of iw."""

    def install(script):
        (tmp_path / "iw").write_text(f"#!/bin/sh\ncd '{tmp_path}'\n{script}\n")
        (tmp_path / "iw").chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=":")

    return install


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


# One of the second capture's 26 entries has its address blanked out.
@pytest.mark.parametrize(("name", "entries"), [("scan0", 2), ("scan1", 26), ("scan2", 0), ("scan3", 6)])
def test_real_captures(data, iw, name, entries):
    capture = data / f"radio/iw/{name}.txt"
    packets = parse_scan(capture.read_text(errors="replace"), 0)
    assert len(packets) == entries
    assert all(-100 < packet.rssi < -20 for packet in packets)
    iw(f"cat '{capture}'")
    with closing(WifiSource("wlan0", "")) as source:
        wait_for(lambda: source.health(0).level is Level.OK)
        assert {one.landmark for one in packets if one.age < 0.3} <= {one.landmark for one in source.poll(0)}


def test_a_busy_interface_is_tried_again_and_cached_entries_are_dropped(iw, tmp_path):
    (tmp_path / "scan").write_text(SCAN)
    iw('test -e "$2" || { touch "$2"; echo busy >&2; exit 240; }; cat scan')
    with closing(WifiSource("wlan0", "wlan1")) as source:
        wait_for(lambda: source.health(0).level is Level.OK)
        assert {(one.landmark, one.receiver) for one in source.poll(0)} == {
            (0xA8C548DA5D67, LEFT),
            (0xA8C548DA5D67, RIGHT),
        }


def test_missing_permission_says_how_to_get_it(iw):
    iw("echo 'command failed: Operation not permitted (-1)' >&2; exit 255")
    with closing(WifiSource("wlan0", "")) as source:
        wait_for(lambda: "setcap cap_net_admin" in source.health(0).message)
        assert source.health(0).level is Level.ERROR
    with pytest.raises(InputError, match="not the name of a Wi-Fi interface"):
        WifiSource("wlan0 scan; reboot", "")


def test_adapters_are_chosen_by_address_or_port_and_never_by_number(tmp_path, monkeypatch):
    adapters = pytest.importorskip("lc_sensing.adapters", reason="bleak is missing")
    twins = [adapters.Adapter(f"hci{n}", "00:1a:7d:da:71:13", f"1-1.{n + 2}", True) for n in (0, 1)]
    assert adapters.choose(twins, adapters.parse_selector("1-1.3")) is twins[1]
    with pytest.raises(InputError, match=r"choose by USB port \(1-1.2, 1-1.3\)"):
        adapters.choose(twins, adapters.parse_selector("00-1A-7D-DA-71-13"))
    with pytest.raises(InputError, match="hciN changes"):
        adapters.parse_selector("hci0")
    assert "usermod -aG bluetooth" in pytest.importorskip(
        "lc_sensing.bluez", reason="bleak is missing"
    ).explain(PermissionError("org.freedesktop.DBus.Error.AccessDenied"))
