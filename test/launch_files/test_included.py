"""Our launch files inside a user's own."""

import pytest

pytest.importorskip("launch_testing", reason="launch and launch_testing are missing")

import unittest
from contextlib import closing

from launch.actions import DeclareLaunchArgument, GroupAction, LogInfo
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import PushRosNamespace
from rcl_interfaces.srv import GetParameters

from lc_cli.ros.processes import Processes
from lc_navigation.ros.client import Commander
from support.launched import describing, exit_code_test, included
from support.ros import Session


def actions(folder):
    (folder / "log.csv").write_text("time,id,rssi\n" + "".join(f"{n},c00000000001,-60\n" for n in range(600)))
    (folder / "slow.yaml").write_text("/**/controller:\n  ros__parameters:\n    max_speed: 0.05\n")
    radio = {"source": "log", "log": folder / "log.csv"}
    site = [
        PushRosNamespace("depot"),
        DeclareLaunchArgument("log", default_value=str(radio["log"])),
        included("robot.launch.py", {"namespace": "ada", "params": folder / "slow.yaml", **radio}),
        included("robot.launch.py", {"namespace": "bo", **radio}),
        included("server.launch.py", {"database": folder / "map.db"}),
        LogInfo(msg=LaunchConfiguration("log")),  # the user's own argument is still there
    ]
    return [
        GroupAction(site),
        included("sim.launch.py", {"namespace": "east", "robots": 1, "speed": 50}),
        GroupAction([PushRosNamespace("west"), included("sim.launch.py", {"robots": 2})]),
    ]


@pytest.mark.launch_test
def generate_test_description():
    return describing(actions)


class TestIncluded(unittest.TestCase):
    def test_two_robots_find_their_server_and_keep_their_arguments_apart(self, folder):
        with Commander("depot", timeout=60) as fleet:
            for _ in range(120):
                if len(fleet.next_status().fleet) == 2:
                    break
            assert [one.name for one in fleet.status.fleet] == ["depot/ada", "depot/bo"]
            assert fleet.pause(["bo"]).message == "paused depot/bo"
        with closing(Session(Processes(folder), folder)) as ros:
            speeds = [
                ros.call(GetParameters, f"depot/{name}/controller/get_parameters", names=["max_speed"])
                .values[0]
                .double_value
                for name in ("ada", "bo")
            ]
            assert speeds == [0.05, 0.2]

    def test_two_simulations_run_side_by_side_each_by_its_own_clock(self, folder):
        with Commander("east", timeout=60) as east, Commander("west", timeout=60) as west:
            assert (east.wait_for_robots(1), west.wait_for_robots(2)) == (
                ["east/robot_0"],
                ["west/robot_0", "west/robot_1"],
            )
            slow = west.start_exploring(max_observations=200)
            assert (east.explore(max_observations=300).ok, slow.wait().ok) == (True, True)
        with closing(Session(Processes(folder), folder)) as ros:
            ros.until(
                lambda: ros.node.count_publishers("/east/clock") and ros.node.count_publishers("/west/clock")
            )
            assert ros.node.count_publishers("/clock") == ros.node.count_subscribers("/clock") == 0


TestExit = exit_code_test("detector", "controller", "simulator", "complex_server")
