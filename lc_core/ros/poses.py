"""Poses in the plane, to and from `geometry_msgs/Pose`."""

import math

from geometry_msgs.msg import Pose, PoseStamped, TransformStamped
from std_msgs.msg import Header
from transforms3d.euler import euler2quat

from lc_core.errors import InputError
from lc_core.points import Point, point_at
from lc_core.poses import planar_pose

__all__ = ["planar_pose", "point_of", "pose_message", "transform_message"]


def pose_message(x: float, y: float, yaw: float) -> Pose:
    """A yaw that is not a number means that it is unknown, and gives no rotation."""
    pose = Pose()
    pose.position.x, pose.position.y = float(x), float(y)
    if not math.isnan(yaw):
        turn = pose.orientation
        turn.w, turn.x, turn.y, turn.z = euler2quat(0, 0, yaw).tolist()
    return pose


def transform_message(header: Header, child: str, pose: Pose) -> TransformStamped:
    message = TransformStamped(header=header, child_frame_id=child)
    message.transform.translation.x, message.transform.translation.y = pose.position.x, pose.position.y
    message.transform.rotation = pose.orientation
    return message


def point_of(goal: PoseStamped, frame: str) -> Point:
    """Read a goal, which must be in this frame or name none. A quaternion of zeros asks for no heading."""
    if goal.header.frame_id.lstrip("/") not in ("", frame.lstrip("/")):
        raise InputError(f"a pose must be in the frame {frame}, not {goal.header.frame_id[:80]!r}")
    (x, y, heading), turn = planar_pose(goal.pose), goal.pose.orientation
    return point_at(x, y, heading if any((turn.x, turn.y, turn.z, turn.w)) else None)
