from contextlib import closing

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from lc_cli.ros.processes import Processes, private_domain


def test_an_error_inside_a_private_domain_keeps_its_cause():
    with pytest.raises(OSError, match="the disk is full"), private_domain():
        raise OSError("the disk is full")


def test_a_node_can_be_started_any_number_of_times(tmp_path):
    with closing(Processes(tmp_path)) as nodes:
        for _ in range(260):  # more than a file's name has characters
            nodes.start("watchdog", {}, prefix=["true"]).wait()
    assert len(list(tmp_path.glob("watchdog*.log"))) == 260
