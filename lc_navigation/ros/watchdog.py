"""The `watchdog` node: a command time-out for a base that has none."""

import math
from dataclasses import dataclass
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import NodeNameNonExistentError
from rclpy.qos import qos_profile_sensor_data

from lc_core.clocks import uptime
from lc_core.health import Health, Level
from lc_core.ros.node import BaseNode, run_node
from lc_core.settings import Settings, setting

_CHECK_PERIOD = 0.05  # seconds between checks; half the least velocity_timeout, so that a stop is hardly late
# The message types that a velocity may have, by name.
_KINDS = {"geometry_msgs/msg/Twist": Twist, "geometry_msgs/msg/TwistStamped": TwistStamped}


@dataclass(frozen=True)
class WatchdogSettings(Settings):
    """When the watchdog steps in."""

    live = True

    velocity_timeout: float = setting(
        0.5, "seconds after the last velocity at which a moving base is stopped", (0.1, 60)
    )


class Watchdog(BaseNode):
    """Stops the base if velocities cease. It takes their topic and type from the controller beside it."""

    def __init__(self) -> None:
        super().__init__("watchdog")
        self._settings = self.tuning.declare(WatchdogSettings)
        self._velocities: Any = None  # the publisher, once the controller has been found
        self._motion: Any = None  # the last velocity, unless that was zero
        self._heard_at, self._stops = -math.inf, 0
        self.every(_CHECK_PERIOD, self._check)

    def health(self) -> Health:
        if not self._velocities:
            return Health(Level.ERROR, f"there is no controller in {self.get_namespace()} to watch")
        return Health(Level.OK, f"watching {self._velocities.topic_name}", {"stops": self._stops})

    def close(self) -> None:
        """The launch ends when the controller dies, and may do so before the time-out."""
        self._stop()

    def _check(self) -> None:
        if not self._velocities:
            self._find_controller()
        elif self._motion and uptime() - self._heard_at > self._settings.velocity_timeout:
            self._stop()
            self.get_logger().warning(
                f"no velocity for {self._settings.velocity_timeout:g} s; stopped the base"
            )

    def _find_controller(self) -> None:
        try:
            topics = self.get_publisher_names_and_types_by_node("controller", self.get_namespace())
        except NodeNameNonExistentError:
            return
        for topic, (name, *_) in topics:
            if kind := _KINDS.get(name):
                self._velocities = self.create_publisher(kind, topic, 1)
                self.create_subscription(kind, topic, self._on_velocity, qos_profile_sensor_data)

    def _on_velocity(self, message: Any) -> None:
        moving = getattr(message, "twist", message) != Twist()
        self._motion, self._heard_at = message if moving else None, uptime()

    def _stop(self) -> None:
        if not self._motion:
            return
        zero = type(self._motion)()
        if isinstance(zero, TwistStamped):
            zero.header.frame_id = self._motion.header.frame_id
            zero.header.stamp = self.get_clock().now().to_msg()
        self._velocities.publish(zero)
        self._motion, self._stops = None, self._stops + 1


def main() -> int:
    return run_node(Watchdog)


if __name__ == "__main__":
    raise SystemExit(main())
