"""Places between real nodes."""

import math
import time

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import TwistStamped
from landmark_complex_msgs import msg
from landmark_complex_msgs.action import Navigate
from landmark_complex_msgs.srv import GetAtlas
from rclpy.serialization import deserialize_message, serialize_message
from visualization_msgs.msg import MarkerArray

from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.protocol import Belief, Envelope, Hearing, Keyframe, Report
from lc_navigation.protocol.ros.reports import report_from, report_message
from lc_placement.beacons import write_beacons
from lc_sensing.logs import read_rows
from lc_sensing.percept import Reading
from lc_sensing.ros.conversions import percept_from
from lc_sim.trace import read_poses
from support.places import flat
from support.sites import save_floor


def test_keyframes_and_a_belief_survive_the_message():
    keyframe = Keyframe(
        7,
        [
            MotionStep(0.125, -0.25, False),
            MotionStep(0, 0.5, True),
            MotionStep(0, 0, True, cliff=True),
            MotionStep(-0.5, 0, True, source=Source.BOTH, held=True),
        ],
        {2**47: Reading(-60.5, 0, 3, 0)},
    )
    report = Report(
        (5,),
        [],
        [],
        [],
        hearing=Hearing.RADIO_PLACES,
        keyframes=[keyframe],
        belief=Belief(1, 2, 3, 0.5),
        atlas=9,
        touches=[],
    )
    message = deserialize_message(
        serialize_message(report_message(Envelope("a", 1, 1, 1), report)), msg.Report
    )
    assert report_from(message, 9, faults := []) == report
    message.keyframes[0].turns.pop()
    assert report_from(message, 9, faults) == report._replace(keyframes=[])
    assert faults == ["the lists of one of its keyframes differ in length"]


def test_impossible_levels_are_left_out():
    levels = [
        msg.Level(id="c00000000001", left=-60.0, right=math.nan, left_packets=2),
        msg.Level(id="c00000000002", left=math.nan, left_packets=1),
        msg.Level(id="c00000000003", left=-60.0),
        msg.Level(id="kitchen", left=-60.0, left_packets=1),
    ]
    assert percept_from(msg.Detections(levels=levels)).levels == {0xC00000000001: Reading(-60, 0, 2, 0)}


def test_a_new_robot_fetches_the_atlas_arrives_and_is_drawn_where_it_is(ros, learnt, tmp_path):
    write_map(ros.database, learnt.site)
    write_beacons(tmp_path / "beacons.csv", learnt.beacons)
    ros.server(beacons=tmp_path / "beacons.csv", surveyed=True)
    files = {"map": save_floor(flat(), tmp_path), "beacons": tmp_path / "beacons.csv", "trace": ros.trace}
    ros.nodes.start("simulator", {**files, "robots": 1, "speed": 30.0, "sensor": "measured"})
    ros.nodes.start("controller", {"use_sim_time": True, "backoff": 0}, "robot_0")
    ros.until(lambda: ros.statuses and ros.statuses[-1].robots)
    part = ros.call(GetAtlas, "get_atlas")
    assert (part.version, part.size) == (
        learnt.site.places.atlas.version,
        len(learnt.site.places.atlas.packed),
    )
    for action, goal in (
        ("navigate", learnt.beacon_near(9, 1)),
        ("robot_0/navigate", learnt.beacon_near(0, 4)),
    ):
        assert ros.outcome(Navigate, action, goal=format_landmark(goal.id)).code == msg.Outcome.OK
        *_, (_, pose) = read_poses(ros.trace)
        assert math.dist(pose[:2], (goal.x, goal.y)) < 1.5

    arrays = ros.listen(MarkerArray, "markers")
    layers = {}
    ros.until(
        lambda: (
            layers.update({one.ns: one for array in arrays for one in array.markers})
            or {"doubts", "places"} <= layers.keys()
        )
    )
    drawn = layers["robots"].points[0]
    assert math.dist((drawn.x, drawn.y), pose[:2]) < 1
    assert read_map(ros.database).places.last > learnt.site.places.last + 15


def test_the_detector_sends_levels_and_records_whoever_drives(ros, tmp_path):
    rows = (
        f"{tenth / 10},c00000000001,{rssi},{side}"
        for tenth in range(900)
        for rssi, side in ((-60, "l"), (-70, "r"))
    )
    (tmp_path / "log.csv").write_text("time,id,rssi,receiver\n" + "\n".join(rows))
    files = {"log": tmp_path / "log.csv", "record": tmp_path / "new.csv"}
    ros.nodes.start("detector", {"source": "log", **files, "stamped": True, "velocity_topic": "wheels"})
    heard, wheels, command = (
        ros.listen(msg.Detections, "detections"),
        ros.node.create_publisher(TwistStamped, "wheels", 1),
        TwistStamped(),
    )
    command.twist.linear.x, command.twist.angular.z = 0.2, -0.5
    ros.node.create_timer(0.1, lambda: wheels.publish(command))
    level = ros.until(lambda: heard and heard[-1].levels)[0]
    assert (level.id, level.left, level.right) == ("c0:00:00:00:00:01", -60, -70)
    deadline = time.monotonic() + 30
    while [row.command for row in read_rows(files["record"])][-1] != pytest.approx((0.2, -0.5), abs=0.01):
        assert time.monotonic() < deadline
        ros.more(heard, 5)
