import pytest

pytest.importorskip("launch_testing", reason="launch and launch_testing are missing")

import unittest

import launch_testing

from lc_navigation.ros.client import Commander
from support.launched import exit_code_test, launching


@pytest.mark.launch_test
@launch_testing.parametrize("kind", [{"sensor": "noisy"}, {"sensor": "measured", "body": "toy", "life": 1}])
def generate_test_description(kind):
    return launching("sim.launch.py", lambda _: {"robots": 2, "speed": 100, **kind})


class TestSimulation(unittest.TestCase):
    def test_the_robots_explore(self):
        with Commander(timeout=60) as fleet:
            assert fleet.wait_for_robots(2) == ["robot_0", "robot_1"]
            assert fleet.explore(max_observations=1500).ok
            assert fleet.status.landmarks > 3


TestExit = exit_code_test("simulator", "complex_server", "controller")
