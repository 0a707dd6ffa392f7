"""A robot's pose in the messages that Nav2's tools read, and `initialpose`."""

import cmath
import importlib
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.duration import Duration
from rclpy.time import Time
from std_msgs.msg import Header

from lc_core.errors import InputError
from lc_core.points import Point
from lc_core.ros.node import LATCHED, BaseNode
from lc_core.ros.poses import planar_pose, point_of, pose_message, transform_message
from lc_core.settings import Settings, setting
from lc_navigation.brain.pilot import Pilot
from lc_navigation.places.frames import Frame, frame_name
from lc_navigation.places.pose import PoseEstimate
from lc_navigation.ros.motion_sensors import MotionSensors
from lc_navigation.server_link.own_poses import mapped_pose, odometry_frame, take_hint

_PLANAR = np.ix_([0, 1, 5], [0, 1, 5])  # x, y and yaw among the six rows and columns of a ROS covariance


@dataclass(frozen=True)
class PoseSettings(Settings):
    """How a robot publishes its own pose."""

    map_frame: str = setting("map", "the frame_id of the robot's pose, and of the goals that it takes")
    pose_topic: str = setting("amcl_pose", "the topic of the robot's pose; empty publishes none")
    tf_topic: str = setting(
        "tf", "the base's topic for the transform from the map to its odometry; empty publishes none"
    )
    transform_tolerance: float = setting(
        0.0, "seconds by which that transform is dated ahead of the odometry, as AMCL does by 1", (0, 10)
    )


class Poses:
    """Publishes the pose at each tick of the pilot, and the transform at each new odometry."""

    def __init__(
        self, node: BaseNode, settings: PoseSettings, pilot: Pilot, sensors: MotionSensors, hints: bool = True
    ) -> None:
        self._node, self._settings, self._pilot, self._sensors = node, settings, pilot, sensors
        self._ticks, self._sent = 0, sensors.odometry
        self._correction: Frame | None = None
        self.latest: PoseEstimate | None = None
        self._stamp = node.get_clock().now().to_msg()
        topic = settings.pose_topic
        self._poses = node.create_publisher(PoseWithCovarianceStamped, topic, LATCHED) if topic else None
        self._tf_message: Any = _tf_message() if settings.tf_topic else None
        self._tf: Any = None
        if hints:
            node.create_subscription(PoseWithCovarianceStamped, "initialpose", self._on_hint, 1)

    @property
    def frame(self) -> str:
        return frame_name(self._settings.map_frame, self._pilot.map.atlas)

    def update(self) -> None:
        """Call it right after the driver, which has then taken all odometry up to the latest message."""
        odometry, live = self._sensors.odometry, self._sensors.odometry_live
        if self._ticks != self._pilot.ticks:
            self._ticks, self.latest = self._pilot.ticks, mapped_pose(self._pilot)
            self._stamp = self._sensors.stamp
            if self.latest and odometry and live:
                self._correction = odometry_frame(self.latest, planar_pose(odometry.pose.pose))
            if self.latest and self._poses:
                self._poses.publish(self.message(self.latest))
        if self._tf_message and self._correction and odometry and live and odometry is not self._sent:
            self._sent = odometry
            self._broadcast(self._correction, odometry.header.frame_id or "odom")

    def message(self, pose: PoseEstimate) -> PoseWithCovarianceStamped:
        message, covariance = PoseWithCovarianceStamped(header=self._header()), np.zeros((6, 6))
        covariance[_PLANAR] = pose.covariance
        message.pose.pose = pose_message(pose.place.real, pose.place.imag, pose.heading)
        message.pose.covariance = covariance.ravel()
        return message

    def stamped(self) -> PoseStamped:
        """The latest pose, or an empty one."""
        pose = self.latest
        return (
            PoseStamped(header=self._header(), pose=self.message(pose).pose.pose) if pose else PoseStamped()
        )

    def goal_in(self, goal: PoseStamped) -> Point:
        return point_of(goal, self.frame)

    def _header(self) -> Header:
        return Header(stamp=self._stamp, frame_id=self.frame)

    def _broadcast(self, correction: Frame, child: str) -> None:
        stamp = Time.from_msg(self._sensors.stamp) + Duration(seconds=self._settings.transform_tolerance)
        header, shift = Header(stamp=stamp.to_msg(), frame_id=self.frame), correction.shift
        pose = pose_message(shift.real, shift.imag, cmath.phase(correction.factor))
        topic = self._sensors.topics.base_topic(self._settings.tf_topic)
        self._tf = self._tf or self._node.create_publisher(self._tf_message, topic, 10)
        self._tf.publish(self._tf_message(transforms=[transform_message(header, child, pose)]))

    def _on_hint(self, hint: PoseWithCovarianceStamped) -> None:
        pose, covariance, log = planar_pose(hint.pose.pose), hint.pose.covariance, self._node.get_logger()
        if not (any(pose) or any(covariance)):  # Nav2's BasicNavigator sends this while it waits
            return
        variances = float(max(covariance[0], covariance[7])), float(covariance[35])
        try:
            point_of(PoseStamped(header=hint.header, pose=hint.pose.pose), self.frame)
            if not all(0 <= one < math.inf for one in variances):
                raise InputError("its covariance is not a number")
            if not take_hint(self._pilot, pose, variances):
                raise InputError("the robot has no map with places yet")
        except InputError as error:
            log.warning(f"initialpose is ignored: {error}")


def _tf_message() -> Any:
    """Every ROS installation has it, but not the community's wheels."""
    try:
        return importlib.import_module("tf2_msgs.msg").TFMessage
    except ImportError:
        return None
