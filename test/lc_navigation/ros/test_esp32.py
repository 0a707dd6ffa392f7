"""Fake ESP32 robots behind the real client and bridge."""

import signal
import time
from functools import partial

import pytest
import yaml

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import Twist, TwistStamped, Vector3
from landmark_complex_msgs.action import Navigate, RandomWalk, TryMotors
from landmark_complex_msgs.msg import Outcome
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters
from sensor_msgs.msg import BatteryState, Imu
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from lc_core.poses import seconds_of
from lc_core.ros.node import LATCHED
from lc_navigation.esp32.motors import MotorSettings
from lc_placement.starting import start_from_files
from lc_sim.esp32.firmware import CLIFF
from lc_sim.esp32.network import Network
from lc_sim.esp32.wiring import Build
from support.bodies import physical
from support.esp32 import BAD_WIFI, SimulatedBody, fake_robots
from support.places import flat
from support.plans import beacons, papers
from support.ros import doctor, preset

FORWARD = Twist(linear=Vector3(x=0.2))


def start_bridge(ros, stage, **parameters):
    health, board = ros.health("/ada/esp32_bridge"), stage.robots[0].boards[0]
    ros.nodes.start("esp32_bridge", {"device": board.address, "secrets": stage.secrets, **parameters}, "ada")
    ros.until(lambda: health() == (0, "connected"))
    return board, health


def start_robots(ros, stage):
    return ros.nodes.start(
        "esp32_robots", preset("esp32"), arguments=[stage.hosts, "--secrets", str(stage.secrets)]
    )


def driven(accounts):
    stamps = [seconds_of(one.header) for one in accounts]
    spans = zip(stamps, stamps[1:], accounts[1:], strict=False)
    return sum((end - start) * one.twist.linear.x for start, end, one in spans)


def test_it_looks_like_any_other_base(ros, tmp_path):
    scales = {"left_metres_a_count": 0.0005, "right_metres_a_count": -0.0005, "gyro_upside_down": True}
    with fake_robots(tmp_path, "ada", build=Build(MotorSettings(**scales))) as stage:
        board, _ = start_bridge(ros, stage, **scales)
        rates, poses = ros.listen(Imu, "ada/imu"), ros.listen(Odometry, "ada/odom")
        battery, cliff = ros.listen(BatteryState, "ada/battery_state"), ros.listen(Bool, "ada/cliff")
        ros.steadily("ada/cmd_vel", Twist(linear=Vector3(x=0.2), angular=Vector3(z=0.5)), 0.05)
        ros.until(lambda: rates and rates[-1].angular_velocity.z == pytest.approx(0.51, abs=0.03))
        ros.until(lambda: poses and poses[-1].pose.pose.position.y > 0.1)
        assert ros.until(lambda: battery)[-1].voltage == pytest.approx(3.9)
        stage.call(lambda: [board.firmware.feel(CLIFF, closed, board.millis) for closed in (True, False)])
        ros.until(lambda: any(one.data for one in cliff) and not cliff[-1].data)


@pytest.mark.parametrize("network", [Network(0.02, 0.2), Network(0.2, 0.2)], ids=["jitter", "always slow"])
def test_commands_of_a_stall_are_neither_obeyed_nor_counted(ros, tmp_path, network):
    with fake_robots(tmp_path, "ada", network=network) as stage:
        accounts = ros.listen(TwistStamped, "ada/cmd_vel_out")
        board, health = start_bridge(ros, stage)
        ros.more(accounts, 2)
        commands = ros.steadily("ada/cmd_vel", FORWARD, 0.05)
        ros.until(lambda: stage.bodies[0].advance > 0.3)
        board.air.stalled_until = time.monotonic() + 3
        ros.until(lambda: "ada has fallen silent" in health()[1])
        commands.cancel()
        stopped_at = stage.bodies[0].advance
        ros.more(accounts, 10)
        assert stage.bodies[0].advance == stopped_at
        assert driven(accounts) == pytest.approx(
            float(board.firmware.report(board.millis).split()[11]), abs=0.03
        )


def test_a_link_that_is_too_slow_to_drive_by_is_named(ros, tmp_path):
    with fake_robots(tmp_path, "ada", network=Network(0.35, 0.35)) as stage:
        _, health = start_bridge(ros, stage)
        ros.steadily("ada/cmd_vel", FORWARD)
        ros.until(lambda: "too late to be obeyed" in health()[1])
        assert stage.bodies[0].advance == 0


def test_a_velocity_ends_a_trial_of_the_motors(ros, tmp_path):
    with fake_robots(tmp_path, "ada") as stage:
        start_bridge(ros, stage)
        assert ros.outcome(TryMotors, "ada/try_motors", left=1.5).code == Outcome.INVALID_REQUEST
        ros.steadily("ada/cmd_vel", Twist())
        assert ros.outcome(TryMotors, "ada/try_motors", left=0.5).code == Outcome.PREEMPTED


def test_a_hold_refuses_a_trial_of_the_motors_until_it_is_released(ros, tmp_path):
    with fake_robots(tmp_path, "ada") as stage:
        health, velocities = ros.health("/ada/controller"), ros.listen(Twist, "ada/cmd_vel")
        start_robots(ros, stage)
        ros.until(lambda: health()[0] == 1)

        def trial_after_hold(held):
            assert ros.call(SetBool, "ada/hold", data=held).success
            sent = None
            while sent != len(velocities):  # the zeros that follow a stop would end a trial too
                sent = len(velocities)
                ros.more(bumps, 4)
            return ros.outcome(TryMotors, "ada/try_motors", left=0.6, right=0.6).code

        bumps = ros.listen(Bool, "ada/bumper")
        assert (trial_after_hold(True), stage.bodies[0].advance) == (Outcome.HELD, 0)
        assert trial_after_hold(False) == Outcome.OK


def test_a_hold_ends_a_trial_of_the_motors(ros, tmp_path):
    """The fleet's hold sends no velocity to a robot that is idle."""
    with fake_robots(tmp_path, "ada") as stage:
        board, _ = start_bridge(ros, stage)
        held = ros.node.create_publisher(Bool, "ada/held", LATCHED)
        ros.until(held.get_subscription_count)
        trial = ros.send(TryMotors, "ada/try_motors", left=0.6)
        held.publish(Bool(data=True))
        assert ros.result(trial)[1].outcome.code == Outcome.HELD
        ros.until(lambda: not any(board.firmware.driving))


def test_a_receiver_is_no_base_and_a_missing_key_starts_nothing(ros, tmp_path):
    with fake_robots(tmp_path, "ada") as stage:
        health = ros.health("/esp32_bridge")
        ros.nodes.start(
            "esp32_bridge", {"device": stage.robots[0].boards[1].address, "secrets": stage.secrets}
        )
        ros.until(lambda: "is only a receiver" in health()[1])
        arguments = [f"{stage.hosts},bo@127.0.0.1", "--secrets", str(stage.secrets)]
        assert ros.nodes.start("esp32_robots", {}, arguments=arguments).wait(60) == 2
        assert "has no bo_key" in ros.nodes.log("esp32_robots").read_text()


def test_a_fleet_in_one_process_outlasts_a_reboot_and_stops_one_by_one(ros, tmp_path):
    with fake_robots(tmp_path, "ada", "bo-2") as stage:
        process, (ada, bo) = start_robots(ros, stage), stage.bodies
        walks = [ros.send(RandomWalk, f"{name}/random_walk").get_result_async() for name in ("ada", "bo_2")]
        ros.until(lambda: min(ada.advance, bo.advance) > 0.1)
        stage.call(stage.robots[0].boards[0].reboot, 2.0)
        rebooted_at = ada.advance
        ros.until(lambda: ada.advance > rebooted_at + 0.1)
        assert ros.call(Trigger, "bo_2/stop").success
        ros.until(walks[1].done)
        assert not walks[0].done()
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
        ros.until(lambda: not any(any(one.boards[0].firmware.driving) for one in stage.robots))


def test_the_doctor_measures_the_motors_and_the_next_launch_uses_them(ros, tmp_path):
    def left_gain():
        return (
            ros.call(GetParameters, "ada/esp32_bridge/get_parameters", names=["left_gain"])
            .values[0]
            .double_value
        )

    with fake_robots(tmp_path, "ada", build=Build(MotorSettings(0.135, 0.12, 0.22, 1.2, 0.9))) as stage:
        health, process = ros.health("/ada/controller"), start_robots(ros, stage)
        ros.until(lambda: health()[0] == 1)
        _, checks = doctor(ros, "--motors", "--seconds", "2", typed="yes\nyes\n", timeout=150)
        passed = {name for name, (state, *_) in checks.items() if state == "ok"}
        assert passed >= {"link", "velocity", "contact", "gyro", "motors", "saved"}, checks
        saved = yaml.safe_load((tmp_path / "motors/ada.yaml").read_text())["/**/esp32_bridge"][
            "ros__parameters"
        ]
        assert (saved["left_dead_band"], saved["right_dead_band"]) == pytest.approx((0.12, 0.22), abs=0.08)
        assert (saved["left_gain"], saved["right_gain"]) == pytest.approx((1.2, 0.9), rel=0.3)
        assert left_gain() == saved["left_gain"]
        process.send_signal(signal.SIGINT)
        process.wait(30)
        ros.until(lambda: not ros.node.count_publishers("/ada/bumper"))
        start_robots(ros, stage)
        ros.more(ros.listen(Bool, "ada/bumper"), 10)
        assert left_gain() == saved["left_gain"]


def test_a_simulated_robot_crosses_a_room_from_the_plan_over_bad_wifi(ros, tmp_path):
    start_from_files(ros.database, *papers(tmp_path))
    body = partial(SimulatedBody, sim=physical(flat(), beacons(), "toy"), pose=(1.2, 1.2, 0))
    with fake_robots(tmp_path, "ada", network=BAD_WIFI, body=body) as stage:
        ros.server()
        start_robots(ros, stage)
        ros.until(lambda: ros.statuses and ros.statuses[-1].robots)
        assert ros.result(ros.send(Navigate, "navigate", goal="3.5,2.5"), 200)[1].outcome.code == Outcome.OK
        assert abs(stage.bodies[0].place - (3.5 + 2.5j)) < 1.5
