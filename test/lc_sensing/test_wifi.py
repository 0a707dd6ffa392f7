import time
from contextlib import closing

import pytest

from lc_core.errors import InputError
from lc_core.health import Level
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT
from lc_sensing.sources import Listener, SourceSettings
from lc_sensing.wifi import WifiSource, parse_scan
from lc_sensing.wifi_channels import ChannelPlan
from support.waiting import wait_for

SCAN = (
    "BSS a8:c5:48:da:5d:67(on wlan0) -- associated\n\tlast seen: 12.5s [boottime]\n\tsignal: -49.00 dBm\n"
    "\tlast seen: 20 ms ago\n\tSSID: signal: -1.00 dBm\n\tBSS Load:\n"
    "BSS 74:98:47:8d:32:03 (on wlan0)\n\tsignal: -53.00 dBm\n\tlast seen: 25000 ms ago\n"
    "BSS 74:98:47:8d:33:03(on wlan0)\n\tsignal: 60/100\n"
)
HALL, OFFICE, STRANGER = "02:00:00:00:01:00", "02:00:00:00:02:00", "02:00:00:00:03:00"
# Notes its arguments, and prints the file of each channel that it is asked for, or else of all.
BY_CHANNEL = """echo "$*" >> calls; shift 3
if [ "$1" = freq ]; then shift; else set -- *.mhz; fi
for one; do cat "${one%.mhz}.mhz" 2>/dev/null; done; true"""


def packets_in(*scan):
    return [packet for packet, _ in parse_scan(*scan)]


def test_a_scan():
    assert packets_in(SCAN, 9, LEFT) == [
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


# One of the second capture's 26 entries has its address blanked out.
@pytest.mark.parametrize(("name", "entries"), [("scan0", 2), ("scan1", 26), ("scan2", 0), ("scan3", 6)])
def test_real_captures(data, iw, name, entries):
    capture = data / f"radio/iw/{name}.txt"
    packets = packets_in(capture.read_text(errors="replace"), 0)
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


def entry(address, channel, age=0):
    return f"BSS {address}(on wlan0)\n\tfreq: {channel}\n\tsignal: -50.00 dBm\n\tlast seen: {age} ms ago\n"


@pytest.fixture
def no_pause(monkeypatch):
    monkeypatch.setattr("lc_sensing.wifi._PAUSE", 0.01)


def calls(folder):
    return (folder / "calls").read_text().splitlines() if (folder / "calls").exists() else []


def test_an_access_point_outlasts_slow_scans_and_goes_after_two_misses(iw, tmp_path, no_pause):
    # The first and third scans hear it as they begin. The others miss it, and all hear another.
    (tmp_path / "hall").write_text(entry(HALL, 2412, age=200))
    (tmp_path / "office").write_text(entry(OFFICE, 2412))
    iw("echo >> calls; sleep .2; case $(wc -l < calls) in 1|3) cat hall;; esac; cat office")
    settings = SourceSettings(source="wifi", left="wlan0")
    with closing(Listener(settings, FilterSettings(expiry=0.1, wifi_stretch=1))) as listener:
        heard = []

        def gone():
            heard.extend(listener.take(now := time.monotonic()))
            present = listener.filter.percept(now).sides
            return 0x020000000200 in present and 0x020000000100 not in present

        wait_for(gone)
        assert sum(one.landmark == 0x020000000200 for one in heard) >= 5
        values = listener.health(0).values
        assert values["expiry"] > float(values["receiver scan time"]) >= 0.2


def test_sides_and_smoothing_follow_the_scans_but_not_for_ble():
    packets = [Packet(0, 16, -50, LEFT, 1), Packet(8, 16, -60, RIGHT, 1)]
    results = {}
    for radio, span in (("wifi", 0), ("wifi", 5), ("wifi", 18), ("ble", 18)):
        filter_ = DetectionFilter(FilterSettings(merge_bssids=False), radio)
        filter_.follow_scans(span)
        for packet in packets:
            filter_.add(packet)
        results[radio, span] = filter_.expiry, filter_.percept(9).sides[16], round(filter_.levels(9)[16])
    assert list(results.values()) == [(6, 0, -60), (6, 0, -60), (18, LEFT, -58), (3, 0, -60)]


def test_only_listed_channels_are_scanned_yet_a_moved_access_point_is_found(iw, tmp_path, no_pause):
    (tmp_path / "2412.mhz").write_text(entry(HALL, 2412))
    (tmp_path / "5180.mhz").write_text(entry(OFFICE, "5180.0"))
    (tmp_path / "2437.mhz").write_text(entry(STRANGER, 2437))
    (tmp_path / "list.csv").write_text(f"id\n{HALL}\n{OFFICE}\n")
    iw(BY_CHANNEL)
    settings = SourceSettings(
        source="wifi", left="wlan0", beacons=f"{tmp_path}/list.csv", full_scan_interval=0.3
    )
    with closing(Listener(settings, FilterSettings())):
        wait_for(lambda: "dev wlan0 scan freq 2412 5180" in calls(tmp_path))
        (tmp_path / "5180.mhz").unlink()
        (tmp_path / "5220.mhz").write_text(entry(OFFICE, 5220))
        wait_for(lambda: "5220" in "".join(calls(tmp_path)))
    assert calls(tmp_path)[0] == "dev wlan0 scan"
    assert "2437" not in "".join(calls(tmp_path))


def test_a_silent_channel_is_dropped_and_silence_on_all_brings_a_full_scan():
    plan = ChannelPlan(full_scan_interval=1000)
    plan.scanned(0, {2412, 5180}, full=True)
    plan.scanned(50, {2412}, full=False)
    assert (plan.next_scan(51), plan.next_scan(70)) == ([2412, 5180], [2412])
    plan.scanned(71, set(), full=False)
    assert plan.next_scan(71) == []


def test_a_channel_that_is_refused_brings_a_full_scan_and_no_failure(iw, tmp_path, no_pause):
    (tmp_path / "scan").write_text(entry(HALL, 5180))
    iw('echo "$*" >> calls; [ "$4" = freq ] && exit 234; cat scan')
    with closing(WifiSource("wlan0", "", full_scan_interval=1000)) as source:
        wait_for(lambda: len(calls(tmp_path)) >= 3)
        assert source.health(0).level is Level.OK
    assert calls(tmp_path)[:3] == ["dev wlan0 scan", "dev wlan0 scan freq 5180", "dev wlan0 scan"]


def test_aborted_scans_are_no_proof_that_nothing_is_there(iw, no_pause):
    iw("echo 'scan aborted!'")
    with closing(WifiSource("wlan0", "")) as source:
        wait_for(lambda: "scan aborted" in source.health(0).message)
        assert (source.health(0).level, source.scan_span(time.monotonic())) == (Level.ERROR, 0)
