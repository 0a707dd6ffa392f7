import pytest

pytest.importorskip("launch_testing", reason="launch and launch_testing are missing")
pytest.importorskip("ros_gz_interfaces", reason="Gazebo and ros_gz are missing")

import math
import unittest
from contextlib import closing

from landmark_complex_msgs.action import Explore, Navigate
from landmark_complex_msgs.msg import Outcome

from lc_cli.ros.processes import Processes
from lc_mapper.map_file import read_map
from lc_placement.beacons import write_beacons
from lc_sensing.landmarks import format_landmark
from lc_sim.trace import read_poses
from support.launched import exit_code_test, launching
from support.ros import Session
from support.sites import beacons_at, save_floor, two_rooms

BEACONS = beacons_at((1, 1), (4, 2.5), (6, 2.5), (9, 4))


def arguments(folder):
    write_beacons(folder / "beacons.csv", BEACONS)
    files = {
        "map": save_floor(two_rooms(), folder),
        "beacons": folder / "beacons.csv",
        "trace": folder / "trace.csv",
    }
    return {**files, "database": folder / "map.db", "robots": 2, "headless": True, "speed": 6}


@pytest.mark.launch_test
def generate_test_description():
    return launching("gazebo.launch.py", arguments)


class TestGazebo(unittest.TestCase):
    def test_two_robots_explore_bump_and_one_crosses_the_floor(self, folder):
        def position():
            return [pose[:2] for robot, pose in read_poses(ros.trace) if robot == "robot_0"][-1]

        with closing(Session(Processes(folder), folder)) as ros:
            ros.until(lambda: ros.statuses and len(ros.statuses[-1].robots) == 2)
            assert ros.outcome(Explore, "explore").message == "the map stopped growing"
            site = read_map(ros.database)
            assert len(site.complex.landmarks) == 4
            assert site.bumps
            start, goal = position(), BEACONS[0] if position()[0] > 5 else BEACONS[-1]
            assert (
                ros.outcome(Navigate, "navigate", goal=format_landmark(goal.id), robot="robot_0").code
                == Outcome.OK
            )
            assert math.dist(position(), (goal.x, goal.y)) < min(4.1, math.dist(start, (goal.x, goal.y)))


TestExit = exit_code_test("gazebo_sensors", "complex_server", "controller")
