"""The topic on which a base takes velocities."""

from collections.abc import Callable
from dataclasses import dataclass

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

from lc_core.settings import setting
from lc_navigation.motion.step import Velocity
from lc_sensing.commands import VelocitySettings

# Our own nodes, which listen to velocities but are not a base.
_ONLOOKERS = ("controller", "detector", "localiser", "watchdog")


@dataclass(frozen=True)
class WheelSettings(VelocitySettings):
    """How velocities are sent."""

    base_frame: str = setting(
        "base_link", "the frame_id of velocity commands when stamped is true", fixed=True
    )


class Wheels:
    """Publishes velocities to the base, and checks who else uses that topic."""

    def __init__(self, node: Node, settings: WheelSettings) -> None:
        self._node, self._settings = node, settings
        self.kind = TwistStamped if settings.stamped else Twist
        self._publisher = node.create_publisher(self.kind, settings.base_topic(settings.velocity_topic), 1)
        self.topic: str = self._publisher.topic_name

    @property
    def listeners(self) -> int:
        return int(self._publisher.get_subscription_count())

    def listen(self, driven_topic: str, seen: Callable[[Velocity], None]) -> None:
        """Call `seen` with each velocity on a multiplexer's output or, with none, on the base's own topic."""
        listen_to_velocities(self._node, self._settings, driven_topic or self.topic, seen)

    def drive(self, velocity: Velocity) -> None:
        message = twist = twist_of(velocity)
        if self._settings.stamped:
            message = TwistStamped(twist=twist)
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = self._settings.base_frame
        self._publisher.publish(message)

    def rivals(self) -> list[str]:
        """The namespaces of other robots' controllers that publish here."""
        own = self._node.get_namespace()
        return sorted(
            one.node_namespace
            for one in self._node.get_publishers_info_by_topic(self.topic)
            if one.node_name == "controller" and one.node_namespace != own
        )

    def mismatch(self) -> str:
        """Why no base hears the velocities, or nothing."""
        listeners = self._node.get_subscriptions_info_by_topic(self.topic)
        types = {one.topic_type for one in listeners if one.node_name not in _ONLOOKERS}
        if f"geometry_msgs/msg/{self.kind.__name__}" in types:
            return ""
        if not types:
            return (
                f"no base listens on {self.topic}; start its driver, or set base_namespace or velocity_topic"
            )
        fix = f"; set stamped to {str(not self._settings.stamped).lower()}" if "Twist" in min(types) else ""
        return f"the base takes {min(types)} on {self.topic}, not {self.kind.__name__}{fix}"


def twist_of(velocity: Velocity) -> Twist:
    twist = Twist()
    twist.linear.x, twist.angular.z = map(float, velocity)
    return twist


def listen_to_velocities(
    node: Node, base: VelocitySettings, topic: str, seen: Callable[[Velocity], None]
) -> None:
    def take(message: Twist | TwistStamped) -> None:
        twist = getattr(message, "twist", message)
        seen(Velocity(twist.linear.x, twist.angular.z))

    kind = TwistStamped if base.stamped else Twist
    node.create_subscription(kind, base.base_topic(topic), take, qos_profile_sensor_data)
