"""A controller behind the real twist_mux."""

import subprocess
import time

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from ament_index_python.packages import get_packages_with_prefixes
from geometry_msgs.msg import Twist, Vector3
from landmark_complex_msgs.action import RandomWalk
from landmark_complex_msgs.msg import Outcome
from std_msgs.msg import Bool

INPUTS = {
    "topics.navigation": {"topic": "nav_vel", "timeout": 0.5, "priority": 10},
    "topics.joystick": {"topic": "joy_vel", "timeout": 0.5, "priority": 100},
    "locks.pause": {"topic": "pause", "timeout": 0.0, "priority": 50},
}


@pytest.fixture
def mux(ros):
    if not (prefix := get_packages_with_prefixes().get("twist_mux")):
        pytest.skip("the package twist_mux is missing")
    command = [
        f"{prefix}/lib/twist_mux/twist_mux",
        "--ros-args",
        "-r",
        "__ns:=/r",
        "-r",
        "cmd_vel_out:=cmd_vel",
    ]
    command += ["-p", "use_stamped:=false"]
    for group, values in INPUTS.items():
        command += [word for name, value in values.items() for word in ("-p", f"{group}.{name}:={value}")]
    with subprocess.Popen(command) as process:
        yield
        process.terminate()


@pytest.mark.usefixtures("mux")
def test_a_joystick_takes_the_robot_and_a_lock_holds_it(ros):
    ros.nodes.start(
        "controller", {"contact": "none", "velocity_topic": "nav_vel", "driven_topic": "cmd_vel"}, "r"
    )
    ros.hearing("r", "02:00:00:00:00:01")
    base, own = ros.listen(Twist, "r/cmd_vel"), ros.listen(Twist, "r/nav_vel")
    walk = ros.send(RandomWalk, "r/random_walk").get_result_async()
    ros.until(lambda: sum(one != Twist() for one in base) > 40)
    assert not walk.done()

    joystick = ros.steadily("r/joy_vel", pushed := Twist(linear=Vector3(x=0.123)))
    ros.until(walk.done)
    assert walk.result().result.outcome.code == Outcome.PREEMPTED
    ros.more(base, 3)
    own.clear()
    assert (ros.more(base, 15)[:15], own) == ([pushed] * 15, [])

    joystick.cancel()
    lock = ros.node.create_publisher(Bool, "r/pause", 1)
    ros.until(lock.get_subscription_count)
    lock.publish(Bool(data=True))
    settled = time.monotonic() + 1
    ros.until(lambda: time.monotonic() > settled)
    assert ros.outcome(RandomWalk, "r/random_walk").code == Outcome.HELD
