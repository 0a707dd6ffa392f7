import subprocess
import sys

import pytest


def test_a_driving_controller_stands_and_exits_when_its_launch_is_killed(ros, monkeypatch):
    from geometry_msgs.msg import Twist
    from landmark_complex_msgs.action import RandomWalk

    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as launch:
        monkeypatch.setenv("LC_LAUNCH_PID", str(launch.pid))
        controller = ros.nodes.start("controller", {"contact": "none"}, "ada")
        ros.hearing("ada", "02:00:00:00:00:01")
        velocities = ros.listen(Twist, "ada/cmd_vel")
        ros.send(RandomWalk, "ada/random_walk")
        ros.until(lambda: velocities and velocities[-1] != Twist())
        launch.kill()
        ros.until(lambda: controller.poll() is not None and velocities[-1] == Twist(), 20)
    assert controller.returncode == 0


HANGING = """
import ctypes, os, signal
from lc_core.ros.node import BaseNode, run_node

class Hanging(BaseNode):
    def destroy_node(self):
        while True:
            ctypes.PyDLL(None).sleep(100)  # which keeps the interpreter's lock, as Fast DDS does

def make():
    os.kill(os.getpid(), signal.SIGTERM)
    return Hanging("hanging")

run_node(make)
"""


def test_a_node_ends_even_if_its_middleware_hangs_at_the_exit(ros):
    done = subprocess.run([sys.executable, "-c", HANGING], capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert "destroy_node" in done.stderr


HANGING_CLIENT = """
import ctypes, rclpy, rclpy.executors, rclpy.node
from lc_core.ros import teardown
from lc_navigation.ros.client import Commander

def hang(*_):
    ctypes.PyDLL(None).sleep(100)

teardown._LONGEST, rclpy.{} = 0.5, hang
Commander().close()
"""


@pytest.mark.parametrize(
    "step",
    ["node.Node.destroy_subscription", "executors.Executor.shutdown", "Context.try_shutdown"],
)
def test_a_script_ends_wherever_the_middleware_hangs_as_its_commander_closes(ros, step):
    command = [sys.executable, "-c", HANGING_CLIENT.format(step)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=30)
    assert (done.returncode, "in hang" in done.stderr) == (1, True)


def test_a_publisher_that_cannot_be_heard_is_named(ros):
    from geometry_msgs.msg import PoseStamped
    from rclpy.qos import qos_profile_sensor_data

    ros.node.create_publisher(PoseStamped, "/ada/goal_pose", qos_profile_sensor_data)
    ros.nodes.start("controller", {}, "ada")
    log = ros.nodes.log("ada.controller")
    ros.until(lambda: "/ada/goal_pose offers incompatible QoS" in log.read_text())
