"""A simulated body's odometry and gyro, as messages."""

import math
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.node import Node
from sensor_msgs.msg import Imu

from lc_sim.bodies import Make
from lc_sim.physics import Senses


class MotionPublishers:
    """Publishes a robot's `odom` and `imu`, if its make has them."""

    def __init__(self, node: Node, robot: str, make: Make) -> None:
        self._pose, self._rate = Odometry(child_frame_id="base_link"), Imu()
        self._pose.header.frame_id, self._rate.header.frame_id = "odom", "base_link"
        # That says that the message has neither.
        self._rate.orientation_covariance[0] = self._rate.linear_acceleration_covariance[0] = -1.0
        self._poses = node.create_publisher(Odometry, f"{robot}/odom", 1) if make.odometry else None
        self._rates = node.create_publisher(Imu, f"{robot}/imu", 10) if make.gyro else None

    def publish(self, senses: Senses, stamp: Any) -> None:
        if self._poses and senses.odometry:
            self._pose.header.stamp, pose = stamp, self._pose.pose.pose
            pose.position.x, pose.position.y, yaw = senses.odometry
            pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
            self._poses.publish(self._pose)
        if self._rates and senses.gyro is not None:
            self._rate.header.stamp, self._rate.angular_velocity.z = stamp, senses.gyro
            self._rates.publish(self._rate)
