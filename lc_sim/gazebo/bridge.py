"""The configuration of ros_gz_bridge."""

from lc_sim.gazebo.sdf import PREFIXES
from lc_sim.settings import robot_name


def bridge_topics(robots: int, release: str) -> list[dict[str, str]]:
    topics = [("/clock", "/world/floor/clock", "rosgraph_msgs/msg/Clock", "Clock", "GZ_TO_ROS")]
    for name in map(robot_name, range(robots)):
        topics += [
            (f"{name}/cmd_vel", f"/{name}/cmd_vel", "geometry_msgs/msg/Twist", "Twist", "ROS_TO_GZ"),
            (
                f"{name}/true_pose",
                f"/model/{name}/pose",
                "geometry_msgs/msg/PoseStamped",
                "Pose",
                "GZ_TO_ROS",
            ),
            (
                f"{name}/contacts",
                f"/{name}/contacts",
                "ros_gz_interfaces/msg/Contacts",
                "Contacts",
                "GZ_TO_ROS",
            ),
        ]
    return [
        {
            "ros_topic_name": ros,
            "gz_topic_name": gazebo,
            "ros_type_name": ros_type,
            "gz_type_name": f"{PREFIXES[release][2]}.{gazebo_type}",
            "direction": direction,
        }
        for ros, gazebo, ros_type, gazebo_type, direction in topics
    ]
