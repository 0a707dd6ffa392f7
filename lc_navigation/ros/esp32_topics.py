"""An ESP32 robot's news, on the topics of any other base."""

import math
from typing import Any

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import BatteryState, Imu
from std_msgs.msg import Bool, Header

from lc_core.ros.poses import pose_message
from lc_navigation.esp32.motors import MotorSettings
from lc_navigation.esp32.reports import News
from lc_navigation.motion.dead_reckoning import DeadReckoning
from lc_navigation.motion.step import Velocity
from lc_navigation.ros.wheels import twist_of

_QUEUE = 10  # messages; a second's worth
_BATTERY_PERIOD = 2.0  # seconds between two states of the battery, which changes slowly
_NONE = -1.0  # the first covariance by which an Imu message says that it lacks a quantity
_BODY = "base_link"


class Esp32Topics:
    """A rate is the mean since the message before. A part that the robot lacks publishes nothing."""

    latest_only = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)

    def __init__(self, node: Node, motors: MotorSettings) -> None:
        self._node, self._motors = node, motors
        self._switches = [node.create_publisher(Bool, name, _QUEUE) for name in ("bumper", "cliff", "lift")]
        self._button = node.create_publisher(Bool, "button", _QUEUE)
        self._executed = node.create_publisher(TwistStamped, "cmd_vel_out", _QUEUE)
        self._imu = node.create_publisher(Imu, "imu", _QUEUE)
        self._odometry = node.create_publisher(Odometry, "odom", _QUEUE)
        self._battery = node.create_publisher(BatteryState, "battery_state", _QUEUE)
        self._reckoning, self._battery_at = DeadReckoning(), -math.inf
        self._rates = Imu()  # kept, since making one costs more than sending it
        self._rates.orientation_covariance[0] = self._rates.linear_acceleration_covariance[0] = _NONE

    def publish(self, news: News, age: float) -> None:
        stamp = (self._node.get_clock().now() - Duration(seconds=age)).to_msg()
        header = Header(stamp=stamp, frame_id=_BODY)
        for publisher, closed in zip(self._switches, news.feeling, strict=False):
            publisher.publish(Bool(data=closed))
        if news.pressed:
            self._button.publish(Bool(data=True))
        if math.isfinite(news.turn_rate):
            self._rates.header = header
            self._rates.angular_velocity.z = (
                -news.turn_rate if self._motors.gyro_upside_down else news.turn_rate
            )
            self._imu.publish(self._rates)
        if wheels := news.wheels(self._motors):
            self._odometry.publish(self._odometry_message(stamp, wheels, news.seconds))
        self._executed.publish(TwistStamped(header=header, twist=twist_of(news.executed)))
        if math.isfinite(news.volts) and news.time - self._battery_at >= _BATTERY_PERIOD:
            self._battery_at = news.time
            unknown = dict.fromkeys(("temperature", "current", "charge", "capacity", "percentage"), math.nan)
            self._battery.publish(BatteryState(header=header, voltage=news.volts, present=True, **unknown))

    def _odometry_message(self, stamp: Any, wheels: Velocity, seconds: float) -> Odometry:
        reckoning = self._reckoning
        reckoning.move(wheels.speed * seconds, wheels.turn_rate * seconds)
        message = Odometry(header=Header(stamp=stamp, frame_id="odom"), child_frame_id=_BODY)
        message.pose.pose = pose_message(reckoning.place.real, reckoning.place.imag, reckoning.heading)
        message.twist.twist = twist_of(wheels)
        return message
