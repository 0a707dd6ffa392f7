"""What a robot in Gazebo does and senses, through the bridge, when the test drives it."""

import pytest

pytest.importorskip("ros2launch", reason="the command ros2 launch is missing")
pytest.importorskip("ros_gz_interfaces", reason="Gazebo and ros_gz are missing")

import math
from itertools import pairwise

from geometry_msgs.msg import PoseStamped, Twist, Vector3
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

from lc_sim.measured import build_of
from support.gazebo import gazebo_launch
from support.sites import hall, save_floor


def seconds(stamp):
    return Time.from_msg(stamp).nanoseconds / 1e9


@pytest.fixture
def start(tmp_path):
    """Launch with controllers whose velocities go nowhere."""
    params = tmp_path / "params.yaml"
    params.write_text("/**/controller: {ros__parameters: {velocity_topic: unused}}")
    site = {"map": save_floor(hall(3, 3), tmp_path), "sensor": "measured", "seed": 0}
    return lambda robots: gazebo_launch(tmp_path, **site, robots=robots, headless=True, params=params)


def test_the_clock_goes_forward_and_does_not_flood_the_nodes(ros, start):
    ticks = ros.listen(Clock, "/clock")
    with start(robots=2):
        times = [seconds(tick.clock) for tick in ros.more(ticks, 40)]
    assert min(later - earlier for earlier, later in pairwise(times)) == pytest.approx(0.1, abs=0.01)


def test_measured_wheels_err_and_a_wall_presses_the_bumper_until_the_robot_leaves(ros, start):
    def drive(speed):
        wheels.publish(Twist(linear=Vector3(x=speed)))

    def place(message):
        return message.pose.position.x, message.pose.position.y

    poses, bumper = ros.listen(PoseStamped, "robot_0/true_pose"), ros.listen(Bool, "robot_0/bumper")
    wheels = ros.node.create_publisher(Twist, "robot_0/cmd_vel", 1)
    with start(robots=1):
        ros.until(lambda: poses and bumper and wheels.get_subscription_count())
        assert not any(message.data for message in ros.more(bumper, 5))
        origin = place(poses[-1])
        ros.until(lambda: drive(0.2) or math.dist(origin, place(poses[-1])) > 0.05)
        first, *_, last = ros.more(poses, 10)
        elapsed = seconds(last.header.stamp) - seconds(first.header.stamp)
        speed = math.dist(place(first), place(last)) / elapsed
        assert speed == pytest.approx(0.2 * build_of("robot_0", 0).speed_factor, rel=0.02)
        ros.until(lambda: bumper[-1].data)
        assert sum(message.data for message in ros.more(bumper, 20)) > 15
        drive(-0.1)
        ros.until(lambda: len(bumper) > 5 and not any(message.data for message in bumper[-5:]))
