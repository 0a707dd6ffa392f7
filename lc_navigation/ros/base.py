"""The robot's base: where velocities go, and where contact comes from."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

from lc_navigation.contact import MESSAGE_TYPES, ContactReader, ContactSettings
from lc_navigation.governor import Velocity
from lc_sensing.commands import VelocitySettings
from lc_sensing.errors import InputError
from lc_sensing.settings import setting


@dataclass(frozen=True)
class BaseSettings(VelocitySettings, ContactSettings):
    """The messages that the base speaks."""

    base_frame: str = setting("base_link", "the frame of a TwistStamped")


class Base:
    def __init__(self, node: Node, settings: BaseSettings, feel: Callable[[bool], None]) -> None:
        self._node, self._settings = node, settings
        package, name = MESSAGE_TYPES[settings.contact].split("/")
        try:
            kind = getattr(importlib.import_module(f"{package}.msg"), name)
        except ImportError:
            raise InputError(
                f"contact {settings.contact} needs the package {package}; install and source it"
            ) from None
        reader = ContactReader(settings)
        node.create_subscription(
            kind,
            settings.contact_topic,
            lambda message: feel(reader.touching(message)),
            qos_profile_sensor_data,
        )
        self._velocities = node.create_publisher(
            TwistStamped if settings.stamped else Twist, settings.velocity_topic, 1
        )

    def drive(self, velocity: Velocity) -> None:
        message = twist = Twist()
        twist.linear.x, twist.angular.z = map(float, velocity)
        if self._settings.stamped:
            message = TwistStamped(twist=twist)
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = self._settings.base_frame
        self._velocities.publish(message)
