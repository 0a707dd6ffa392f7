"""The `detector` node: radio packets in, detections out."""

import math
import time
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from landmark_complex_msgs.msg import Detections
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Imu

from lc_core.health import Health, Level
from lc_core.poses import planar_pose, seconds_of
from lc_core.ros.node import BaseNode, run_node
from lc_core.ros.parameters import declare
from lc_sensing.commands import CommandHistory, RecordedCommands
from lc_sensing.filter import FilterSettings
from lc_sensing.ros.conversions import detections_message
from lc_sensing.sources import Listener, SourceSettings

_PERIOD = 0.1  # seconds between detections; a third of the controller's default detection_timeout


class Detector(BaseNode):
    """Publishes nothing while no receiver works, which makes the controller halt."""

    def __init__(self, **options: Any) -> None:
        super().__init__("detector", **options)
        robot = self.get_namespace().strip("/")
        source, base = declare(self, SourceSettings), declare(self, RecordedCommands)
        self._commands = CommandHistory(base.command_timeout)
        self._listener = Listener(source, self.tuning.declare(FilterSettings), robot, self._commands)
        self._limits = base.base_max_speed, base.base_max_turn_rate
        if source.record:
            commands = "" if base.executed_topic else base.driven_topic or base.velocity_topic
            for kind, topic, take in (
                (TwistStamped if base.stamped else Twist, commands, self._on_command),
                (TwistStamped, base.executed_topic, self._on_executed),
                (Odometry, base.odometry_topic, self._on_pose),
                (Imu, base.gyro_topic, self._on_rate),
            ):
                if topic:
                    self.create_subscription(kind, base.base_topic(topic), take, qos_profile_sensor_data)
        self._detections = self.create_publisher(Detections, "detections", 1)
        self._reported = ""
        self.every(_PERIOD, self._publish)

    def health(self) -> Health:
        return self._listener.health(time.monotonic())

    def close(self) -> None:
        self._listener.close()

    def _on_command(self, message: Twist | TwistStamped) -> None:
        twist = getattr(message, "twist", message)
        if math.isfinite(twist.linear.x + twist.angular.z):
            asked = zip((twist.linear.x, twist.angular.z), self._limits, strict=True)
            speed, turn_rate = (math.copysign(min(abs(rate), limit), rate) for rate, limit in asked)
            self._commands.add(time.monotonic(), (speed, turn_rate))

    def _on_executed(self, message: TwistStamped) -> None:
        mean = message.twist.linear.x, message.twist.angular.z
        self._commands.add_executed(time.monotonic(), seconds_of(message.header), mean)

    def _on_pose(self, message: Odometry) -> None:
        now = time.monotonic()
        self._commands.odometry.add_pose(
            now, seconds_of(message.header) or now, *planar_pose(message.pose.pose)
        )

    def _on_rate(self, message: Imu) -> None:
        self._commands.odometry.add_rate(
            seconds_of(message.header) or time.monotonic(), message.angular_velocity.z
        )

    def _publish(self) -> None:
        now = time.monotonic()
        self._listener.take(now)
        health, percept = self._listener.source.health(now), self._listener.filter.percept(now)
        if health.message != self._reported:
            self._reported = health.message
            if health.level is Level.OK:
                self.get_logger().info(health.message)
            else:
                self.get_logger().warning(health.message)
        if health.level is not Level.ERROR:
            self._detections.publish(detections_message(percept, self.get_clock().now().to_msg()))


def main() -> int:
    return run_node(Detector)


if __name__ == "__main__":
    raise SystemExit(main())
