"""Odometry and a gyro over real DDS."""

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import Twist
from landmark_complex_msgs.action import Navigate
from landmark_complex_msgs.msg import Outcome, Report
from landmark_complex_msgs.srv import DropDrives
from nav_msgs.msg import Odometry

from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_navigation import protocol
from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.protocol.ros.orders import order_message, reply_from
from lc_navigation.protocol.ros.reports import report_from, report_message
from lc_placement.beacons import write_beacons
from support.sites import save_floor


def test_a_controller_says_when_its_odometry_falls_silent(ros):
    ros.nodes.start("controller", {"odometry_topic": "wheels/odom", "server_timeout": 600}, "r")
    ros.server()
    ros.hearing("r", "02:00:00:00:00:01")
    ros.bumper("r")
    ros.listen(Twist, "r/cmd_vel")
    health, publisher, pose = (
        ros.health("/r/controller"),
        ros.node.create_publisher(Odometry, "r/wheels/odom", 1),
        Odometry(),
    )

    def publish():
        pose.header.stamp = ros.node.get_clock().now().to_msg()
        publisher.publish(pose)

    timer = ros.node.create_timer(0.05, publish)
    ros.until(lambda: publisher.get_subscription_count() and health() == (0, "idle"))
    ros.more(ros.statuses, 2)
    timer.cancel()
    ros.until(lambda: health() == (1, "the odometry has fallen silent; going by the commands"))
    timer.reset()
    ros.until(lambda: health() == (0, "idle"))


@pytest.mark.parametrize(("body", "source"), [("vacuum", Source.ODOMETRY), ("toy", Source.GYRO)])
def test_a_simulated_body_arrives_by_its_sensor_and_its_drives_can_be_dropped(ros, flat_site, body, source):
    folder = ros.database.parent
    write_map(ros.database, flat_site.site)
    write_beacons(folder / "beacons.csv", flat_site.beacons)
    ros.server()
    reports = ros.listen(Report, "reports")
    world = {"map": save_floor(flat_site.floor, folder), "sensor": "measured", "body": body}
    ros.fleet(folder / "beacons.csv", 1, 15.0, world, backoff=0.03)
    for x in (0, 9):
        assert ros.outcome(Navigate, "navigate", goal=flat_site.id_near(x, 1)).code == Outcome.OK
    sources = [one for report in reports for keyframe in report.keyframes for one in keyframe.sources]
    assert sources.count(source) > max(60, 0.8 * len(sources))
    assert 0 < read_map(ros.database).dynamics["robot_0"].lag < 0.8
    assert ros.call(DropDrives, "drop_drives", robot="robot_0").outcome.code == Outcome.OK
    assert sum(one.robot == "robot_0" for one in read_map(ros.database).places.keyframes.values()) <= 1
    assert ros.call(DropDrives, "drop_drives", robot="nobody").outcome.code == Outcome.UNKNOWN_ROBOT


def test_sources_stalls_touches_and_obstacles_survive_their_messages():
    steps = [MotionStep(0.5, 0.25, source=Source.BOTH), MotionStep(-1.5, 0.0, True, held=True)]
    news = {"keyframes": [protocol.Keyframe(3, steps, {})], "touches": [protocol.Touch(7, 1.5 + 2j)]}
    report = protocol.Report((), **news, dynamics=protocol.Dynamics(0.25, -0.125))
    message = report_message(protocol.Envelope("r", 1, 1, 1), report)
    back = report_from(message, 10, [])
    assert (back.keyframes, back.touches, back.dynamics) == (
        report.keyframes,
        report.touches,
        report.dynamics,
    )
    reply = protocol.Reply(1, obstacles=(protocol.Obstacle(1 + 2j, 0.5),), dynamics=report.dynamics)
    assert reply_from(order_message(reply)) == reply
