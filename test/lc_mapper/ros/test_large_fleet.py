import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from landmark_complex_msgs import msg

from lc_navigation.protocol import Envelope, Observation, Report
from lc_navigation.protocol.ros.reports import report_message


def test_reports_count_once_while_the_fleet_grows_large_and_small_again(ros):
    ros.server(robot_timeout=1.5)
    reports, orders = (
        ros.node.create_publisher(msg.Report, "reports", 1000),
        ros.listen(msg.Order, "r0/orders"),
    )
    ros.until(lambda: ros.statuses and reports.get_subscription_count())
    total = 0
    for batch, robots in enumerate((60, 60, 60, 1, 1), 1):
        for robot in range(robots):
            sender = Envelope(f"r{robot}", robot + 1, batch, batch)
            reports.publish(report_message(sender, Report((1,), [Observation((1,))])))
        total += robots
        ros.until(lambda total=total: ros.statuses[-1].observations == total)
        if batch == 4:
            ros.until(lambda: not ros.statuses[-1].robots)
        elif batch == 3:
            assert len(ros.statuses[-1].robots) == 60
    ros.more(ros.statuses, 2)
    assert ros.statuses[-1].observations == 182
    assert max(one.acknowledged for one in orders) >= 4
