"""Nav2's actions, and its own client, against a real controller."""

import math
import subprocess
import sys

import pytest

pytest.importorskip("nav2_msgs", reason="nav2_msgs is missing")

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Twist
from nav2_msgs import action as actions
from std_srvs.srv import SetBool, Trigger

from support.ros_plans import goal_at, planned_fleet

CLIENT = """
import rclpy
from geometry_msgs.msg import PoseStamped
from nav2_simple_commander.robot_navigator import BasicNavigator

def pose(x, y):
    goal = PoseStamped()
    goal.header.frame_id, goal.pose.position.x, goal.pose.position.y = "map", x, y
    return goal

def finish():
    feedback = None
    while not navigator.isTaskComplete():
        feedback = navigator.getFeedback() or feedback
    print(navigator.getResult().name, type(feedback).__name__)

rclpy.init()
navigator = BasicNavigator(namespace="robot_0")
navigator.waitUntilNav2Active()
navigator.goToPose(pose(7.0, 0.9))
finish()
navigator.goToPose(pose(1.0, 4.0))
navigator.cancelTask()
finish()
navigator.followWaypoints([pose(7.0, 4.5), pose(1.5, 0.9)])
finish()
"""


def test_upstreams_simple_commander_drives_the_robot(ros):
    pytest.importorskip("nav2_simple_commander", reason="nav2_simple_commander is missing")
    planned_fleet(ros)
    said = subprocess.run(
        [sys.executable, "-c", CLIENT], stdout=subprocess.PIPE, text=True, timeout=200
    ).stdout
    first, second, third = (line.split() for line in said.splitlines())
    assert (first, second[0], third) == (
        ["SUCCEEDED", "NavigateToPose_Feedback"],
        "CANCELED",
        ["SUCCEEDED", "FollowWaypoints_Feedback"],
    )
    assert math.dist(ros.true_place("robot_0"), (1.5, 0.9)) < 1.5


def test_a_waypoint_off_the_floor_is_missed_and_such_a_goal_fails(ros):
    planned_fleet(ros)
    poses = [goal_at(65, 2, 0), goal_at(7, 0.9, 0)]
    status, result = ros.result(ros.send(actions.FollowWaypoints, "robot_0/follow_waypoints", poses=poses))
    assert (status, [getattr(one, "index", one) for one in result.missed_waypoints]) == (
        GoalStatus.STATUS_SUCCEEDED,
        [0],
    )
    for goal in (poses[0], goal_at(2, 2, 0, "odom")):
        assert (
            ros.result(ros.send(actions.NavigateToPose, "robot_0/navigate_to_pose", pose=goal))[0]
            == GoalStatus.STATUS_ABORTED
        )


@pytest.mark.parametrize(
    ("kind", "service", "fields"), [(Trigger, "stop", {}), (SetBool, "robot_0/hold", {"data": True})]
)
def test_our_stops_end_nav2s_goals(ros, kind, service, fields):
    planned_fleet(ros, speed=3.0)
    wheels, poses = ros.listen(Twist, "robot_0/cmd_vel"), [goal_at(7, 0.9, 0), goal_at(1, 4, 0)]
    handle = ros.send(actions.FollowWaypoints, "robot_0/follow_waypoints", poses=poses)
    ros.until(lambda: wheels and wheels[-1].linear.x)
    ros.call(kind, service, **fields)
    assert ros.result(handle)[0] == GoalStatus.STATUS_ABORTED
    ros.more(ros.statuses, 2)
    assert wheels[-1] == Twist()
