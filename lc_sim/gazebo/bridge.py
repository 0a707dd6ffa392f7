"""The configuration of ros_gz_bridge."""

from lc_sim.gazebo.sdf import PREFIXES
from lc_sim.settings import robot_name


def bridge_topics(robots: int, release: str, clock: bool = True) -> list[dict[str, str]]:
    def entry(ros: str, gazebo: str, kind: str, direction: str = "GZ_TO_ROS") -> dict[str, str]:
        name = kind.rpartition("/")[2].removesuffix("Stamped").replace("Imu", "IMU")
        return {
            "ros_topic_name": ros,
            "gz_topic_name": gazebo,
            "ros_type_name": kind,
            "gz_type_name": f"{PREFIXES[release].messages}.{name}",
            "direction": direction,
        }

    topics = [entry("/clock", "/world/floor/clock", "rosgraph_msgs/msg/Clock")] if clock else []
    for name in map(robot_name, range(robots)):
        topics += [
            entry(f"{name}/cmd_vel", f"/{name}/cmd_vel", "geometry_msgs/msg/Twist", "ROS_TO_GZ"),
            entry(f"{name}/true_pose", f"/model/{name}/pose", "geometry_msgs/msg/PoseStamped"),
            entry(f"{name}/odom", f"/{name}/odom", "nav_msgs/msg/Odometry"),
            entry(f"{name}/imu", f"/{name}/imu", "sensor_msgs/msg/Imu"),
            entry(f"{name}/contacts", f"/{name}/contacts", "ros_gz_interfaces/msg/Contacts"),
        ]
    return topics
