"""Poses in the plane, to and from `geometry_msgs/Pose`."""

import math

from geometry_msgs.msg import Pose
from transforms3d.euler import euler2quat

from lc_core.poses import planar_pose

__all__ = ["planar_pose", "pose_message"]


def pose_message(x: float, y: float, yaw: float) -> Pose:
    """A yaw that is not a number means that it is unknown, and gives no rotation."""
    pose = Pose()
    pose.position.x, pose.position.y = float(x), float(y)
    if not math.isnan(yaw):
        turn = pose.orientation
        turn.w, turn.x, turn.y, turn.z = euler2quat(0, 0, yaw).tolist()
    return pose
