"""The robot's base: where velocities go, and where contact comes from."""

from collections.abc import Callable
from dataclasses import dataclass

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import Bool

from lc_navigation.governor import Velocity
from lc_sensing.settings import Settings, setting


@dataclass(frozen=True)
class BaseSettings(Settings):
    """The messages that the base speaks."""

    stamped: bool = setting(False, "publish TwistStamped instead of Twist")
    base_frame: str = setting("base_link", "the frame of a TwistStamped")


class Base:
    def __init__(self, node: Node, settings: BaseSettings, feel: Callable[[bool], None]) -> None:
        self._node, self._settings = node, settings
        self._velocities = node.create_publisher(TwistStamped if settings.stamped else Twist, "cmd_vel", 1)
        node.create_subscription(Bool, "bumper", lambda message: feel(message.data), qos_profile_sensor_data)

    def drive(self, velocity: Velocity) -> None:
        message = twist = Twist()
        twist.linear.x, twist.angular.z = map(float, velocity)
        if self._settings.stamped:
            message = TwistStamped(twist=twist)
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = self._settings.base_frame
        self._velocities.publish(message)
