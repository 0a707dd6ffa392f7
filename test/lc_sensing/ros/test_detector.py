import csv
import sys
from statistics import fmean

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped, Vector3
from landmark_complex_msgs.msg import Detection, Detections

from lc_sensing.logs import read_log
from lc_sensing.verdicts import Condition, verdicts_in

LEFT, RIGHT = "00:11:22:33:44:01", "00:11:22:33:44:02"
WINDOW, DOOR, PHONE, MUTE = "C0:00:00:00:00:01", "C0:00:00:00:00:02", "40:00:00:00:00:03", "C0:00:00:00:00:04"
ON_THE_LEFT = {WINDOW: -55, DOOR: -82, PHONE: -40, MUTE: 127}
ON_THE_RIGHT = {WINDOW: -63, DOOR: -74, PHONE: -40, MUTE: -127}
TRUE_SIDES = {WINDOW.lower(): Detection.LEFT, DOOR.lower(): Detection.RIGHT}


def sides(message):
    return {one.id: one.side for one in message.detections}


def test_a_stall_an_unplug_and_a_renumbering_never_give_a_wrong_side(bluez, ros, tmp_path):
    bluez.plug("hci0", LEFT, ON_THE_LEFT)
    bluez.plug("hci1", RIGHT, ON_THE_RIGHT)
    ros.nodes.start(
        "detector", {"left": LEFT, "right": RIGHT, "stall_timeout": 1.5, "record": tmp_path / "log.csv"}
    )
    heard, reports = ros.listen(Detections, "detections"), ros.listen(DiagnosticArray, "/diagnostics")

    def until_health(level, text):
        reports.clear()
        ros.until(
            lambda: any(one.status[0].level == level and text in one.status[0].message for one in reports)
        )

    def until_well():
        ros.more(heard, 1)
        ros.until(lambda: sides(heard[-1]) == TRUE_SIDES)
        until_health(DiagnosticStatus.OK, "scanning")

    until_well()
    assert [one.id for one in heard[-1].detections if one.near] == [WINDOW.lower()]
    wanted = bluez.calls("hci0", "SetDiscoveryFilter")[0][0].value
    assert (wanted["DuplicateData"].value, wanted["RSSI"].value) == (True, -127)

    bluez.levels["hci1"] = {}
    until_health(DiagnosticStatus.WARN, "right: hci1 heard nothing")
    assert set(sides(heard[-1]).values()) == {Detection.UNKNOWN}
    ros.until(lambda: len(bluez.calls("hci1", "StartDiscovery")) > 1)
    bluez.levels["hci1"] = ON_THE_RIGHT
    until_well()

    bluez.unplug("hci0")
    until_health(DiagnosticStatus.WARN, f"left: no adapter {LEFT}; plug it in")
    bluez.unplug("hci1")
    until_health(DiagnosticStatus.ERROR, f"right: no adapter {RIGHT}")
    count = len(heard)
    ros.more(reports, 1)
    assert len(heard) == count  # so the controller halts
    bluez.plug("hci0", RIGHT, ON_THE_RIGHT)
    bluez.plug("hci1", LEFT, ON_THE_LEFT)
    until_well()

    assert all(
        side in (TRUE_SIDES[one], Detection.UNKNOWN)
        for message in heard
        for one, side in sides(message).items()
    )
    assert {packet.landmark for _, packet in read_log(tmp_path / "log.csv")} == {
        0xC00000000001,
        0xC00000000002,
    }


def test_dongles_over_hci_give_sides_and_their_rates_are_on_diagnostics(ros, tmp_path):
    dongles = pytest.importorskip("support.dongles", reason="Bumble is missing")
    parameters = {"source": "hci", "left": "1-1.2", "right": dongles.RIGHT_DONGLE}
    ros.nodes.start("detector", parameters, prefix=[sys.executable, dongles.__file__, str(tmp_path)])
    heard, reports = ros.listen(Detections, "detections"), ros.listen(DiagnosticArray, "/diagnostics")

    def verdicts():
        return verdicts_in({one.key: one.value for one in reports[-1].status[0].values}).values()

    ros.until(lambda: heard and sides(heard[-1]) == {dongles.BEACON: Detection.LEFT})
    ros.until(lambda: reports and [one.condition for one in verdicts()] == [Condition.GOOD] * 2)
    assert all(one.rate > 0 for one in verdicts())


def test_a_log_is_played_and_a_beacon_list_shuts_out_the_rest(ros, tmp_path):
    rows = (
        f"{tenth / 10},{one},{level},{side}"
        for tenth in range(600)
        for one in (WINDOW, DOOR)
        for level, side in ((-60, "left"), (-66, "right"))
    )
    (tmp_path / "log.csv").write_text("\n".join(["time,id,rssi,receiver", *rows]))
    (tmp_path / "b.csv").write_text(f"id\n{DOOR}\n")
    ros.nodes.start("detector", {"source": "log", "log": tmp_path / "log.csv", "beacons": tmp_path / "b.csv"})
    assert sides(ros.more(ros.listen(Detections, "detections"), 5)[-1]) == {DOOR.lower(): Detection.LEFT}


def test_a_recording_has_what_the_base_drove_and_not_what_was_asked(ros, tmp_path):
    bases = {0.22: {"base_max_speed": 0.22}, 0.1: {"executed_topic": "cmd_vel_out"}}  # by the speed driven
    (tmp_path / "log.csv").write_text("time,id,rssi\n" + "".join(f"{n / 2},{DOOR},-60\n" for n in range(600)))
    ros.steadily("nav_vel", Twist(linear=Vector3(x=0.05)))
    ros.steadily("cmd_vel", Twist(linear=Vector3(x=1.0)))
    ros.steadily("cmd_vel_out", executed := TwistStamped(twist=Twist(linear=Vector3(x=0.1))), 0.02)
    ros.node.create_timer(
        0.02, lambda: setattr(executed.header, "stamp", ros.node.get_clock().now().to_msg())
    )
    shared = {
        "source": "log",
        "log": tmp_path / "log.csv",
        "velocity_topic": "nav_vel",
        "driven_topic": "cmd_vel",
    }
    for speed, base in bases.items():
        ros.nodes.start("detector", {**shared, **base, "record": tmp_path / f"{speed}.csv"})

    def speeds(expected):
        recorded = tmp_path / f"{expected}.csv"
        rows = csv.DictReader(recorded.read_text().splitlines()[:-1]) if recorded.exists() else ()
        return [float(row["speed"]) for row in rows if row["speed"]]

    ros.until(lambda: all(len(speeds(one)) > 8 for one in bases))
    assert [fmean(speeds(one)[2:]) for one in bases] == pytest.approx(list(bases), abs=0.02)
