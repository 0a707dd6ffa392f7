import signal

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Twist
from landmark_complex_msgs import msg
from landmark_complex_msgs.action import ExecuteStt, Navigate, RandomWalk
from landmark_complex_msgs.msg import Outcome
from rcl_interfaces.srv import DescribeParameters
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from lc_core.ros.node import LATCHED
from lc_mapper.holes import HoleKind
from lc_navigation.protocol import Code, TaskKind

BEACON = "02:00:00:00:00:01"


@pytest.fixture
def robot(ros):
    """A controller in real time, hearing one beacon, and with no server."""
    ros.process = ros.nodes.start(
        "controller", {"detection_patience": 1.5, "server_timeout": 1, "idle_zeros": True}, "r"
    )
    ros.detector, ros.velocities = ros.hearing("r", BEACON), ros.listen(Twist, "r/cmd_vel")
    ros.bumper("r")
    ros.more(ros.velocities, 8)
    return ros


def start_walking(robot, feedback=None):
    handle = robot.send(RandomWalk, "r/random_walk", feedback)
    robot.until(lambda: robot.velocities[-1].linear.x > 0)
    return handle


def stands(robot):
    robot.more(robot.velocities, 2)  # may have been on their way
    return all(velocity == Twist() for velocity in robot.more(robot.velocities, 5))


@pytest.mark.parametrize(("enum", "message"), [(Code, Outcome), (TaskKind, msg.Order), (HoleKind, msg.Hole)])
def test_the_messages_constants_match_the_code(enum, message):
    constants = {
        name: getattr(message, name) for name in dir(type(message)) if name.isupper() and name[0] != "_"
    }
    constants.pop("UNSET", None)
    assert constants == {member.name: member.value for member in enum}


def test_it_stands_until_told_and_then_drives_the_arc(robot):
    assert all(velocity == Twist() for velocity in robot.velocities)
    goal = {"turn_radius": 1.0, "arc_length": 0.3, "side": ExecuteStt.Goal.RIGHT}
    status, result = robot.result(robot.send(ExecuteStt, "r/execute_stt", **goal))
    assert (status, result.outcome.code) == (GoalStatus.STATUS_SUCCEEDED, Outcome.OK)
    assert max(velocity.linear.x for velocity in robot.velocities) == pytest.approx(0.2)
    assert min(velocity.angular.z for velocity in robot.velocities) == pytest.approx(-0.2)
    assert stands(robot)
    refused = robot.outcome(ExecuteStt, "r/execute_stt", **goal | {"turn_radius": 9.0})
    assert (refused.code, "turn_radius" in refused.message) == (Outcome.INVALID_REQUEST, True)


def test_cancel_stop_and_preemption(robot):
    feedback = []
    handle = start_walking(robot, feedback)
    robot.until(lambda: feedback and feedback[-1].ticks > 0)
    handle.cancel_goal_async()
    status, result = robot.result(handle)
    assert (status, result.outcome.code) == (GoalStatus.STATUS_CANCELED, Outcome.CANCELED)
    assert stands(robot)
    first, second = start_walking(robot), start_walking(robot)
    assert robot.result(first)[1].outcome.code == Outcome.PREEMPTED
    assert robot.call(Trigger, "r/stop").success
    assert robot.result(second)[1].outcome.code == Outcome.CANCELED
    assert stands(robot)


def test_a_silent_detector_stops_it(robot):
    handle = start_walking(robot)
    robot.detector.cancel()
    assert robot.result(handle)[1].outcome.code == Outcome.STALE_DETECTIONS
    assert all(velocity == Twist() for velocity in robot.velocities[-5:])


def test_navigating_without_a_server_ends(robot):
    assert robot.outcome(Navigate, "r/navigate", goal="kitchen").code == Outcome.SERVER_SILENT


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_its_last_word_is_zero(robot, number):
    result = start_walking(robot).get_result_async()
    robot.more(robot.velocities, 2)
    robot.process.send_signal(number)
    robot.until(lambda: result.done() and robot.process.poll() is not None)
    assert (robot.process.returncode, robot.velocities[-1]) == (0, Twist())
    assert result.result().result.outcome.code == Outcome.SHUT_DOWN


@pytest.mark.parametrize(
    ("value", "message"),
    [(9.0, "max_speed must be from 0.01 to 2"), ("fast", "max_speed must be of type float")],
)
def test_a_bad_parameter_is_refused_by_name(ros, value, message):
    assert ros.nodes.start("controller", {"max_speed": value}).wait(60) == 2
    assert message in ros.nodes.log("controller").read_text()


def test_parameters_describe_their_ranges(robot):
    speed, patience = robot.call(
        DescribeParameters, "r/controller/describe_parameters", names=["max_speed", "patience"]
    ).descriptors
    assert (speed.description, speed.floating_point_range[0].to_value) == ("top speed, in m/s", 2)
    assert patience.integer_range[0].from_value == 10


def test_a_hold_lasts_until_it_is_released(robot):
    handle = start_walking(robot)
    assert robot.call(SetBool, "r/hold", data=True).success
    assert robot.result(handle)[1].outcome.code == Outcome.HELD
    assert robot.outcome(RandomWalk, "r/random_walk").code == Outcome.HELD
    assert stands(robot)
    robot.call(SetBool, "r/hold", data=False)
    assert robot.outcome(RandomWalk, "r/random_walk", arcs=1).code == Outcome.OK


def test_it_publishes_whether_the_fleet_holds_it(robot):
    held, reports = robot.listen(Bool, "r/held", LATCHED), robot.listen(msg.Report, "reports")
    order = msg.Order(session=robot.until(lambda: held and reports)[-1].session, hold=True)
    robot.steadily("r/orders", order)
    robot.until(lambda: held[-1].data)
    order.hold = False
    robot.until(lambda: not held[-1].data)
    assert [one.data for one in held] == [False, True, False]


def test_a_vendors_missing_package_is_named(ros, tmp_path, monkeypatch):
    (tmp_path / "kobuki_ros_interfaces.py").write_text("raise ImportError")  # in case it is installed
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    assert ros.nodes.start("controller", {"contact": "kobuki"}).wait(60) == 2
    assert "needs the package kobuki_ros_interfaces" in ros.nodes.log("controller").read_text()
