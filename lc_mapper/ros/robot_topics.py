"""The server's publishers in a robot's namespace."""

from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.publisher import Publisher

from lc_navigation.protocol.ros.names import of_robot


def robot_publisher(node: Node, kind: Any, robot: str, name: str, depth: int) -> Publisher | None:
    """Create a publisher in a robot's namespace. Return None if its name makes no valid topic."""
    try:
        return node.create_publisher(kind, of_robot(robot, name), depth)
    except InvalidTopicNameException as error:
        node.get_logger().warning(f"cannot answer {robot!r}: {error}", throttle_duration_sec=10)
        return None
