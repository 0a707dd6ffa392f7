import math
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Twist
from landmark_complex_msgs import msg, srv
from landmark_complex_msgs.action import Explore, Navigate, Walk
from landmark_complex_msgs.msg import Outcome
from std_srvs.srv import SetBool

from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_placement.beacons import read_beacons
from lc_sim.trace import read_poses
from support.sites import site_of

A, B, C, D, APART = map(format_landmark, (1, 2, 3, 4, 9))


@pytest.fixture
def square(ros):
    """A server with a square hole and a landmark apart, and a robot that hears A wherever it goes."""
    write_map(ros.database, site_of((1, 2), (2, 3), (3, 4), (1, 4), (1,), (2,), (4,), (9,)))
    ros.process = ros.server(robot_timeout=3)
    ros.controller = ros.nodes.start("controller", {"server_timeout": 3, "idle_zeros": True}, "r")
    ros.hearing("r", A)
    ros.bumper("r")
    ros.velocities = ros.listen(Twist, "r/cmd_vel")
    ros.until(lambda: ros.statuses and ros.statuses[-1].robots)
    return ros


def test_robots_explore_and_then_cross_the_floor(ros, explored):
    ros.server()
    ros.fleet(explored / "beacons.csv", robots=2)
    feedback, beacons = [], read_beacons(explored / "beacons.csv")
    status, result = ros.result(ros.send(Explore, "explore", feedback))
    assert (status, result.outcome.message) == (GoalStatus.STATUS_SUCCEEDED, "the map stopped growing")
    assert result.status.landmarks == len(read_map(ros.database).complex.landmarks) == len(beacons)
    assert feedback[0].status.observations < feedback[-1].status.observations
    for action, beacon in (("navigate", beacons[0]), ("robot_1/navigate", beacons[-1])):
        assert (
            ros.outcome(Navigate, action, goal=format_landmark(beacon.id), robot="robot_1").code == Outcome.OK
        )
        ros.more(ros.statuses, 2)
        x, y, _ = [pose for robot, pose in read_poses(ros.trace) if robot == "robot_1"][-1]
        assert math.dist((x, y), (beacon.x, beacon.y)) < 4.2


def test_the_papers_walks(ros, explored):
    ros.server(like=explored / "map.db", growth_window=200)
    ros.fleet(explored / "beacons.csv")
    before = ros.statuses[-1].observations
    for action in ("informed_walk", "homology_walk"):
        _, result = ros.result(ros.send(Walk, action, max_observations=1500))
        assert result.outcome.code == Outcome.OK
        assert result.status.observations >= before + 200
        before = result.status.observations


def test_an_empty_map_and_no_robots(ros):
    ros.server()
    assert ros.outcome(Navigate, "navigate", goal=A).code == Outcome.EMPTY_MAP
    assert ros.outcome(Walk, "homology_walk").code == Outcome.EMPTY_MAP
    for kind, name in (
        (srv.PlanRoute, "plan_route"),
        (srv.Locate, "locate"),
        (srv.NextFrontier, "next_frontier"),
    ):
        assert ros.call(kind, name).outcome == Outcome(
            code=Outcome.EMPTY_MAP, message="the map is empty; explore first"
        )
    assert ros.outcome(Explore, "explore").code == Outcome.UNKNOWN_ROBOT
    assert ros.outcome(Explore, "explore", policy="best").code == Outcome.INVALID_REQUEST


def test_each_bad_goal_has_its_own_code_and_message(square):
    status, result = square.result(square.send(Navigate, "navigate", goal="attic"))
    assert status == GoalStatus.STATUS_ABORTED
    assert result.outcome == Outcome(code=Outcome.UNKNOWN_LANDMARK, message="the map has no landmark 'attic'")
    assert square.outcome(Navigate, "r/navigate", goal="attic") == result.outcome
    unreachable = Outcome(code=Outcome.UNREACHABLE, message=f"the map has no path from here to {APART}")
    assert square.outcome(Navigate, "navigate", goal=APART) == unreachable
    assert square.outcome(Navigate, "r/navigate", goal=APART) == unreachable
    assert square.outcome(Navigate, "navigate", goal=A, robot="ghost").code == Outcome.UNKNOWN_ROBOT
    assert all(velocity == Twist() for velocity in square.velocities)


@pytest.mark.parametrize(
    ("kind", "name", "goal"), [(Navigate, "navigate", {"goal": C}), (Explore, "explore", {})]
)
def test_cancelling_stops_the_robot(square, kind, name, goal):
    feedback = []
    handle = square.send(kind, name, feedback, **goal)
    square.until(lambda: feedback and square.velocities[-1] != Twist())
    handle.cancel_goal_async()
    status, result = square.result(handle)
    assert (status, result.outcome.code) == (GoalStatus.STATUS_CANCELED, Outcome.CANCELED)
    square.more(square.velocities, 10)
    assert all(velocity == Twist() for velocity in square.more(square.velocities, 15))


def test_questions_about_the_map(square):
    assert square.call(srv.PlanRoute, "plan_route", goal=B).path == [A, B]
    assert square.call(srv.PlanRoute, "plan_route", goal=B, start=[C]).path == [C, B]
    assert square.call(srv.Locate, "locate", robot="/r").landmarks == [A]
    frontier = square.call(srv.NextFrontier, "next_frontier")
    assert (frontier.landmark, frontier.hops, frontier.observations) == (C, 2, 2)
    found = square.call(srv.FindHoles, "find_holes")
    assert (found.components, [sorted(hole.cycle) for hole in found.holes]) == (2, [[A, B, C, D]])
    assigned = square.call(srv.AssignHoles, "assign_holes")
    assert (assigned.robots, assigned.holes) == (["r"], found.holes)
    whole = square.call(srv.GetComplex, "get_complex")
    assert [one.id for one in whole.landmarks] == [A, B, C, D, APART]
    assert [list(one.landmarks) for one in whole.simplices] == [[0, 1], [0, 3], [1, 2], [2, 3], [4]]


def test_edits_survive_a_kill(square):
    assert square.call(srv.NameLandmark, "name_landmark", landmark=C, name="Küche").outcome.code == Outcome.OK
    assert square.call(srv.ForgetLandmark, "forget_landmark", landmark=B).outcome.code == Outcome.OK
    assert square.call(srv.PlanRoute, "plan_route", goal="küche").path == [A, D, C]
    square.process.kill()
    square.process.wait()
    site = read_map(square.database)
    assert (site.find("küche"), sorted(site.complex.landmarks)) == (3, [1, 3, 4, 9])


def test_a_trip_ends_when_its_robot_is_gone(square):
    handle = square.send(Navigate, "navigate", goal=C)
    square.controller.kill()
    assert square.result(handle)[1].outcome.code == Outcome.ROBOT_SILENT


def test_robots_stop_when_the_server_is_gone_and_go_on_when_it_is_back(square):
    square.send(Explore, "explore")
    square.until(lambda: square.velocities[-1] != Twist() and square.statuses[-1].exploring)
    square.more(square.statuses, 1)
    square.process.kill()
    square.until(lambda: all(velocity == Twist() for velocity in square.velocities[-40:]))
    restarted = square.server()
    square.until(lambda: square.velocities[-1] != Twist())
    restarted.send_signal(signal.SIGINT)
    assert restarted.wait(30) == 0
    square.more(square.velocities, 30)
    square.statuses.clear()
    square.server()
    assert not square.until(lambda: square.statuses)[-1].exploring  # it was ended on purpose


def test_a_second_server_and_a_twin_robot_are_reported(square):
    assert square.server().wait(60) == 2
    assert "another server" in square.nodes.log("complex_server.2").read_text()
    square.nodes.start("controller", {}, "r")
    assert square.until(lambda: square.statuses[-1].duplicate_names) == ["r"]


def test_the_fleets_hold_stops_every_goal_and_outlasts_a_restart(square):
    handle = square.send(Explore, "explore")
    assert square.call(SetBool, "hold", data=True).success
    assert square.result(handle)[1].outcome.code == Outcome.HELD
    square.until(lambda: not square.statuses[-1].robots)
    assert square.outcome(Navigate, "r/navigate", goal=C).code == Outcome.HELD
    square.process.kill()
    square.process.wait()
    square.statuses.clear()
    square.server()
    square.until(lambda: len(square.statuses) > 2)
    assert (square.statuses[-1].held, square.statuses[-1].exploring) == (True, False)


def test_refusals_are_counted_and_the_server_goes_on(square):
    reports = square.node.create_publisher(msg.Report, "reports", 10)
    square.until(reports.get_subscription_count)
    for fields in (
        {"robot": "x" * 1000},
        {"robot": "a b"},
        {"heard": 5},
        {"landmarks": range(1, 100), "heard": 99},
    ):
        reports.publish(msg.Report(**{"robot": "bad", "session": 1, "batch": 1} | fields))
    square.until(lambda: square.statuses[-1].refused == 4)
    assert square.call(srv.PlanRoute, "plan_route", goal=B, robot="r").path == [A, B]


def test_the_example(ros, explored):
    ros.server(like=explored / "map.db")
    ros.fleet(explored / "beacons.csv", robots=2, speed=300.0)
    example = Path(__file__).parents[3] / "examples/tour.py"
    lines = subprocess.check_output([sys.executable, example], text=True).splitlines()
    assert (lines[0], lines[2]) == ("the map stopped growing", "arrived at 02:00:00:00:00:05")
    assert lines[1].startswith("robot_0 is near 02:")


def test_a_batch_past_a_limit_is_reported_at_both_ends_and_the_rest_arrives(ros):
    ros.server(max_landmarks=1)
    server, robot = ros.health("/complex_server"), ros.health("/r/controller")
    ros.nodes.start("controller", {"contact": "none"}, "r")
    ros.hearing("r", A, B)
    ros.until(lambda: server() == (1, "refused a report from 'r': max_landmarks is 1"))
    ros.until(lambda: robot() == (1, "the server refused part of a report: max_landmarks is 1"))
    status = ros.more(ros.statuses, 3)[-1]
    assert (status.landmarks, status.refused, list(read_map(ros.database).complex.landmarks)) == (1, 1, [1])
