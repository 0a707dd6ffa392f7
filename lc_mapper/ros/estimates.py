"""Each robot's estimate and way, in the messages that other ROS tools read."""

import importlib
import math
from itertools import pairwise
from typing import Any, NamedTuple

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Path
from rclpy.publisher import Publisher
from std_msgs.msg import Header

from lc_core.errors import InputError
from lc_core.ros.node import BaseNode
from lc_core.ros.poses import pose_message, transform_message
from lc_core.ros.teardown import exit_if_stuck
from lc_mapper.ros.robot_topics import robot_publisher
from lc_mapper.views.shapes import SceneSettings
from lc_mapper.views.whereabouts import Whereabouts
from lc_navigation.protocol import Belief

# Variance in rad² of a heading that is not known at all: that of a uniform angle.
_ANY_HEADING = math.pi**2 / 3
# Metres of driving from which a robot learns its heading; the position's doubt over this gives the heading's.
_HEADING_BASELINE = 1.5


class _Topics(NamedTuple):
    estimate: Publisher
    plan: Publisher


class Estimates:
    """Publishes each robot's pose and way. A message is made only while someone listens."""

    def __init__(self, node: BaseNode, whereabouts: Whereabouts) -> None:
        self._node, self._whereabouts, self._members = node, whereabouts, whereabouts.members
        self._canvas, self._settings = whereabouts.canvas, whereabouts.canvas.settings
        self._topics: dict[str, _Topics] = {}
        self._tf: Publisher | None = None
        node.every(0.5, self._publish)

    def _publish(self) -> None:
        self._follow_members()
        header = Header(stamp=self._node.get_clock().now().to_msg(), frame_id=self._canvas.frame_name)
        transforms = []
        for robot, topics in self._topics.items():
            member = self._members[robot]
            wanted = topics.estimate.get_subscription_count() or self._settings.publish_tf
            planned = topics.plan.get_subscription_count()
            self._canvas.watched |= bool(wanted or planned)
            if wanted and (estimate := self._whereabouts.estimate(robot, member)):
                topics.estimate.publish(message := _estimate_message(header, estimate))
                transforms.append(
                    transform_message(header, f"{robot}/estimate".lstrip("/"), message.pose.pose)
                )
            if planned:
                topics.plan.publish(_path_message(header, self._whereabouts.way(robot, member)))
        if self._settings.publish_tf and transforms:
            self._tf = self._tf or self._node.create_publisher(_tf_message(), "/tf", 100)
            self._tf.publish(_tf_message()(transforms=transforms))

    def _follow_members(self) -> None:
        for robot in self._topics.keys() - self._members.keys():
            for publisher in self._topics.pop(robot):
                with exit_if_stuck():
                    self._node.destroy_publisher(publisher)
        for robot in self._members.keys() - self._topics.keys():
            estimate = robot_publisher(self._node, PoseWithCovarianceStamped, robot, "estimate", 1)
            if estimate and (plan := robot_publisher(self._node, Path, robot, "plan", 1)):
                self._topics[robot] = _Topics(estimate, plan)


def check_tf(settings: SceneSettings) -> None:
    if settings.publish_tf:
        _tf_message()


def _tf_message() -> Any:
    try:
        return importlib.import_module("tf2_msgs.msg").TFMessage
    except ImportError:
        raise InputError("publish_tf needs the package tf2_msgs; install and source it") from None


def _estimate_message(header: Header, estimate: Belief) -> PoseWithCovarianceStamped:
    message = PoseWithCovarianceStamped(header=header)
    message.pose.pose, covariance = pose_message(*estimate[:3]), message.pose.covariance
    covariance[0] = covariance[7] = estimate.doubt**2 / 2
    turned = math.inf if math.isnan(estimate.heading) else (estimate.doubt / _HEADING_BASELINE) ** 2
    covariance[35] = min(turned, _ANY_HEADING)
    return message


def _path_message(header: Header, way: list[tuple[float, float]]) -> Path:
    headings = [math.atan2(y1 - y0, x1 - x0) for (x0, y0), (x1, y1) in pairwise(way)]
    poses = zip(way, headings + (headings[-1:] or [0.0]), strict=False)
    return Path(
        header=header, poses=[PoseStamped(header=header, pose=pose_message(*at, turn)) for at, turn in poses]
    )
