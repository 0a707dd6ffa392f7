"""A closed node leaves nothing on its DDS domain, which goes straight to another test.

An executor that last served an action holds all that it waited on, publishers too, until it is shut down.
"""

from contextlib import closing

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from landmark_complex_msgs.action import RandomWalk
from rclpy.action import ActionClient
from std_msgs.msg import Bool

from lc_core.ros.node import LATCHED
from lc_core.ros.private_node import PrivateNode
from support.ros import Session


@pytest.mark.parametrize("kind", ["a test's", "a program's"])
def test_a_node_that_closes_after_an_action_leaves_no_publisher(ros, tmp_path, kind):
    ros.nodes.start("controller", {}, "r")
    earlier = Session(ros.nodes, tmp_path) if kind == "a test's" else PrivateNode("program")
    until = earlier.until if kind == "a test's" else earlier.spin_until
    with closing(earlier):
        earlier.node.create_publisher(Bool, "held", LATCHED)
        ros.until(lambda: ros.node.count_publishers("held"))
        client = ActionClient(earlier.node, RandomWalk, "r/random_walk")
        assert until(client.server_is_ready, 60)
        assert until(client.send_goal_async(RandomWalk.Goal()).done, 60)
        client.destroy()
    ros.until(lambda: not ros.node.count_publishers("held"), 10)
