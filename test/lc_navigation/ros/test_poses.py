"""A plan between real nodes, with the topics that Nav2's tools use."""

import cmath
import math

import numpy as np
import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import PointStamped, PoseStamped, PoseWithCovarianceStamped, Twist
from landmark_complex_msgs.action import Navigate
from landmark_complex_msgs.msg import Detections, Outcome, RobotState
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.qos import qos_profile_sensor_data

from lc_core.ros.node import LATCHED
from lc_core.ros.poses import planar_pose, pose_message
from lc_navigation.ros.client import Commander
from support.places import flat
from support.ros_plans import goal_at, planned_fleet, true_pose


def place_of(pose):
    return complex(*planar_pose(pose)[:2])


def test_pointed_goals_arrive_and_the_pose_is_published_in_the_plans_frame(ros):
    planned_fleet(ros)
    grids, poses = (
        ros.listen(OccupancyGrid, "map", LATCHED),
        ros.listen(PoseWithCovarianceStamped, "robot_0/amcl_pose"),
    )
    odometry = ros.listen(Odometry, "robot_0/odom", qos_profile_sensor_data)
    grid = ros.until(lambda: grids)[0]
    assert (grid.header.frame_id, grid.info.resolution) == ("map", pytest.approx(0.1))
    assert ((np.reshape(grid.data, (grid.info.height, grid.info.width)) == 0) == flat().free).all()
    for topic, goal in (("goal_pose", (7, 0.9, 2.0)), ("robot_0/goal_pose", (1.5, 0.9, -1.0))):
        publisher = ros.node.create_publisher(PoseStamped, topic, 1)
        ros.until(publisher.get_subscription_count)
        publisher.publish(goal_at(*goal))
        ros.until(lambda: ros.state_of("robot_0").activity != RobotState.IDLE)
        ros.until(lambda: ros.state_of("robot_0").activity == RobotState.IDLE, 120)
        x, y, heading = true_pose(ros)
        assert math.dist((x, y), goal[:2]) < 1.5
        assert abs(math.remainder(heading - goal[2], math.tau)) < 0.7
    assert poses[-1].header.frame_id == "map"
    assert abs(place_of(poses[-1].pose.pose) - complex(x, y)) < 1.5
    assert 0 < poses[-1].pose.covariance[0] < 1
    stamps = {str(one.header.stamp) for one in odometry}
    assert np.mean([str(one.header.stamp) in stamps for one in poses]) > 0.5


def test_points_off_the_floor_or_in_another_frame_move_no_robot(ros):
    planned_fleet(ros)
    wheels = ros.listen(Twist, "robot_0/cmd_vel")
    refusal = ros.outcome(Navigate, "navigate", goal="65,2")
    assert (refusal.code, refusal.message) == (Outcome.UNREACHABLE, "65,2 is outside the map")
    assert ros.outcome(Navigate, "robot_0/navigate", goal="66,2").message == "66,2 is outside the map"
    click, elsewhere = PointStamped(), goal_at(2, 2, 0, "odom")
    click.header.frame_id, click.point.x = "map", 67.0
    for topic, message in (
        ("clicked_point", click),
        ("goal_pose", elsewhere),
        ("robot_0/goal_pose", elsewhere),
    ):
        ros.steadily(topic, message, 0.5)
    ros.until(
        lambda: (
            "67,0 is outside the map" in (log := ros.nodes.log("complex_server").read_text())
            and "odom" in log
        )
    )
    ros.until(lambda: "odom" in ros.nodes.log("robot_0.controller").read_text())
    assert not any(one.linear.x or one.angular.z for one in wheels)


def test_the_client_takes_points(ros):
    planned_fleet(ros)
    with Commander() as commander:
        assert commander.name_point("desk", (7, 0.9, 1.0)).ok
        assert commander.keep_out((2.0, 4.0), radius=0.5).ok
        assert commander.go_to((2.1, 4.0)).code == Outcome.CLOSED
        assert commander.reopen((2.0, 4.0)).ok
        assert commander.follow([(1.5, 0.9), "desk"]).ok
    assert math.dist(ros.true_place("robot_0"), (7, 0.9)) < 1.5


def test_an_initial_pose_is_believed(ros):
    planned_fleet(ros, speed=2.0)
    poses = ros.listen(PoseWithCovarianceStamped, "robot_0/amcl_pose")
    x, y, heading = true_pose(ros)
    hint = PoseWithCovarianceStamped()
    hint.header.frame_id, hint.pose.pose = "map", pose_message(x, y, heading + 2)
    hint.pose.covariance[[0, 7, 35]] = 0.01
    ros.steadily("robot_0/initialpose", hint, 1.0)
    pose = ros.until(lambda: poses and poses[-1].pose.covariance[35] < 0.1 and poses[-1].pose.pose)
    assert abs(place_of(pose) - complex(x, y)) < 0.4
    assert abs(math.remainder(planar_pose(pose)[2] - heading - 2, math.tau)) < 0.2


@pytest.mark.parametrize("seeding", [False, True])
def test_the_localiser_alone_follows_a_robot_that_something_else_drives(ros, seeding):
    planned_fleet(ros, speed=6.0)
    own = {"odometry_topic": "/robot_0/odom", "velocity_topic": "/robot_0/cmd_vel", "seed_amcl": seeding}
    ros.nodes.start("localiser", {"use_sim_time": True, **own}, "own")
    relay = ros.node.create_publisher(Detections, "own/detections", 10)
    ros.node.create_subscription(Detections, "robot_0/detections", relay.publish, qos_profile_sensor_data)
    poses = ros.listen(PoseWithCovarianceStamped, "own/radio_pose" if seeding else "own/amcl_pose")
    seeds = ros.listen(PoseWithCovarianceStamped, "own/initialpose")
    ros.until(lambda: poses)
    # Nothing makes the simulator wait for this node, so on a busy machine it may miss part of a trip.
    for goal in ("1.5,0.9", "7,0.9") * 3:
        assert ros.outcome(Navigate, "navigate", goal=goal).code == Outcome.OK
        gap = abs(place_of(poses[-1].pose.pose) - complex(*ros.true_place("robot_0")))
        if goal == "7,0.9" and gap < 1.5 and bool(seeds) == seeding:
            break
    assert (gap < 1.5, bool(seeds)) == (True, seeding)
    assert "/own" not in {
        one.node_namespace for one in ros.node.get_publishers_info_by_topic("/robot_0/cmd_vel")
    }
    assert "takes no goals" in ros.outcome(Navigate, "navigate", goal="2,2", robot="own").message


def test_the_transform_leads_from_the_odometry_to_the_pose(ros):
    tf = pytest.importorskip("tf2_msgs.msg", reason="tf2_msgs is missing")
    planned_fleet(ros)
    transforms, odometry = (
        ros.listen(tf.TFMessage, "robot_0/tf"),
        ros.listen(Odometry, "robot_0/odom", qos_profile_sensor_data),
    )
    assert ros.outcome(Navigate, "navigate", goal="7,0.9").code == Outcome.OK
    last = ros.more(transforms, 3)[0].transforms[0]
    assert (last.header.frame_id, last.child_frame_id) == ("map", odometry[-1].header.frame_id)
    (same,) = (one for one in odometry if one.header.stamp == last.header.stamp)
    turn, shift = last.transform.rotation, last.transform.translation
    place = complex(shift.x, shift.y) + place_of(same.pose.pose) * cmath.rect(
        1, 2 * math.atan2(turn.z, turn.w)
    )
    assert abs(place - complex(*ros.true_place("robot_0"))) < 1.5
