"""Real nodes on the small flat's plan."""

from geometry_msgs.msg import PoseStamped

from lc_core.ros.poses import pose_message
from lc_placement.starting import start_from_files
from lc_sim.trace import read_poses
from support.plans import papers


def planned_fleet(ros, speed=15.0, world=(), server=(), **controller):
    """A server and one robot with odometry."""
    floor, beacons = papers(ros.database.parent)
    start_from_files(ros.database, floor, beacons)
    ros.server(beacons=beacons, **dict(server))
    world = {"map": floor, "sensor": "measured", "body": "vacuum", **dict(world)}
    ros.fleet(beacons, 1, speed, world, backoff=0.03, **controller)


def goal_at(x, y, heading, frame="map"):
    goal = PoseStamped(pose=pose_message(float(x), float(y), float(heading)))
    goal.header.frame_id = frame
    return goal


def true_pose(ros):
    return [pose for _, pose in read_poses(ros.trace)][-1]
