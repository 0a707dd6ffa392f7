import pytest

pytest.importorskip("launch_testing", reason="launch and launch_testing are missing")

import unittest
from contextlib import closing

from geometry_msgs.msg import PoseWithCovarianceStamped

from lc_cli.ros.processes import Processes
from lc_core.ros.node import LATCHED
from support.launched import describing, exit_code_test, included
from support.plans import beacons, papers
from support.ros import Session


def actions(folder):
    floor, listed = papers(folder)
    levels = {one.address: -60 - 2.5 * abs(complex(one.x - 7, one.y - 1)) for one in beacons()}
    rows = (f"{tenth / 10},{address},{level}\n" for tenth in range(1200) for address, level in levels.items())
    (folder / "log.csv").write_text("time,id,rssi\n" + "".join(rows))
    robot = {
        "namespace": "ada",
        "base": "kobuki",
        "localise": "only",
        "source": "log",
        "log": folder / "log.csv",
    }
    return [
        included("server.launch.py", {"database": folder / "map.db", "plan": floor, "beacons": listed}),
        included("robot.launch.py", robot),
    ]


@pytest.mark.launch_test
def generate_test_description():
    return describing(actions)


class TestPlan(unittest.TestCase):
    def test_a_localiser_finds_its_room_on_the_servers_plan(self, folder):
        with closing(Session(Processes(folder), folder)) as ros:
            poses = ros.listen(PoseWithCovarianceStamped, "ada/amcl_pose", LATCHED)
            pose = ros.until(lambda: poses)[-1]
            assert (pose.header.frame_id, pose.pose.pose.position.x > 4.6) == ("map", True)
            assert ros.node.count_subscribers("/ada/commands/velocity") == 1
            assert ros.node.count_publishers("/ada/commands/velocity") == 0


TestExit = exit_code_test("complex_server", "detector", "localiser")
