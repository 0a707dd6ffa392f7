import pytest

pytest.importorskip("launch_testing", reason="launch and launch_testing are missing")
pytest.importorskip("ros_gz_interfaces", reason="Gazebo and ros_gz are missing")

import math
import unittest
from contextlib import closing

import launch_testing
from diagnostic_msgs.msg import DiagnosticArray
from landmark_complex_msgs.action import Explore, Navigate
from landmark_complex_msgs.msg import Outcome
from std_msgs.msg import Bool

from lc_cli.ros.processes import Processes
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_placement.beacons import write_beacons
from lc_sim.trace import read_poses
from support.launched import exit_code_test, launching
from support.ros import Session
from support.sites import beacons_at, hall, save_floor, two_rooms

LEARNING = 2400  # seconds for exploration, which by radio takes about 20 simulated minutes

# For each sensor: the floor, its beacons, and how near to the goal a trip must end, in metres.
SITES = {
    "ideal": (two_rooms(), beacons_at((1, 1), (4, 2.5), (6, 2.5), (9, 4)), 4.1),
    "measured": (
        hall(7, 4, (3.4, 0, 3.6, 1.5), (3.4, 2.5, 3.6, 4)),
        beacons_at((0.5, 0.5), (0.5, 3.5), (3, 3.5), (4, 0.5), (6.5, 0.5), (6.5, 3.5)),
        1.5,
    ),
}


@pytest.mark.launch_test
@pytest.mark.timeout(2 * LEARNING)  # launch_testing ignores the marks of a module
@launch_testing.parametrize("sensor", SITES)
def generate_test_description(sensor):
    def arguments(folder):
        floor, beacons, _ = SITES[sensor]
        write_beacons(folder / "beacons.csv", beacons)
        files = {
            "map": save_floor(floor, folder),
            "beacons": folder / "beacons.csv",
            "trace": folder / "trace.csv",
            "database": folder / "map.db",
        }
        return {**files, "sensor": sensor, "robots": 2, "headless": True, "speed": 6}

    return launching("gazebo.launch.py", arguments)


class TestGazebo(unittest.TestCase):
    def test_two_robots_explore_bump_and_one_crosses_the_floor(self, folder, sensor):
        def position():
            return [pose[:2] for robot, pose in read_poses(ros.trace) if robot == "robot_0"][-1]

        _, beacons, near = SITES[sensor]
        with closing(Session(Processes(folder), folder)) as ros:
            bumpers = [ros.listen(Bool, f"robot_{number}/bumper") for number in range(2)]
            diagnostics = ros.listen(DiagnosticArray, "/diagnostics")
            ros.until(lambda: ros.statuses and len(ros.statuses[-1].robots) == 2)
            explored = ros.result(ros.send(Explore, "explore"), LEARNING)[1].outcome
            assert explored.code == Outcome.OK, explored
            site = read_map(ros.database)
            assert len(site.complex.landmarks) == len(beacons)
            assert site.bumps
            if sensor == "ideal":
                assert explored.message == "the map stopped growing"
            else:
                assert site.places.atlas is not None
                for bumper in bumpers:
                    assert 0 < sum(message.data for message in bumper) < len(bumper) / 2
            start = position()
            goal = max(beacons, key=lambda beacon: math.dist(start, (beacon.x, beacon.y)))
            _, trip = ros.result(
                ros.send(Navigate, "navigate", goal=format_landmark(goal.id), robot="robot_0")
            )
            assert trip.outcome.code == Outcome.OK, trip
            gap = math.dist(position(), (goal.x, goal.y))
            assert gap < min(near, math.dist(start, (goal.x, goal.y)))
            if sensor == "measured":
                assert gap < trip.distance + 3 * trip.doubt
            sources = [
                one.value for array in diagnostics for one in array.status[0].values if one.key == "motion"
            ]
            assert sources.count("odometry and the gyro") > 0.9 * len(sources)


TestExit = exit_code_test("gazebo_sensors", "complex_server", "controller")
