"""Reading ROS's poses and stamps. They may come from a node or from a recording, so this imports no ROS."""

import math
from typing import Any


def planar_pose(pose: Any) -> tuple[float, float, float]:
    """The x, y and yaw of a `geometry_msgs/Pose`, whatever its roll and pitch."""
    x, y, z, w = pose.orientation.x, pose.orientation.y, pose.orientation.z, pose.orientation.w
    return pose.position.x, pose.position.y, math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)


def seconds_of(header: Any) -> float:
    """The stamp of a `std_msgs/Header`."""
    return float(header.stamp.sec + header.stamp.nanosec / 1e9)
