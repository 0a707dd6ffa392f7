"""The floor and the true poses, for RViz to show under the map. No robot or server subscribes."""

import math
from array import array
from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import Pose, PoseArray
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node

from lc_placement.floor import Floor
from lc_sensing.ros.lifecycle import LATCHED

_FRAME = "map"


class TruthDisplay:
    def __init__(self, node: Node, floor: Floor) -> None:
        grid = OccupancyGrid(data=array("b", np.where(floor.free, 0, 100).astype(np.int8).tobytes()))
        grid.header.frame_id = _FRAME
        grid.info.height, grid.info.width = floor.free.shape
        grid.info.resolution, grid.info.origin = floor.resolution, _pose(*floor.origin)
        node.create_publisher(OccupancyGrid, "floor", LATCHED).publish(grid)
        self._poses = node.create_publisher(PoseArray, "true_poses", 1)

    def show(self, poses: Iterable[tuple[float, float, float]]) -> None:
        if self._poses.get_subscription_count():
            message = PoseArray(poses=[_pose(*pose) for pose in poses])
            message.header.frame_id = _FRAME
            self._poses.publish(message)


def _pose(x: float, y: float, yaw: float) -> Pose:
    pose = Pose()
    pose.position.x, pose.position.y = float(x), float(y)
    pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return pose
