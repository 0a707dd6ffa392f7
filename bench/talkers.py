"""Robots that only talk to a real server, over real DDS, on a site of their own imagining."""

import os
import shutil
import time
from contextlib import closing, contextmanager
from random import Random

import numpy as np
import rclpy
from landmark_complex_msgs import msg
from rclpy.executors import SingleThreadedExecutor

from common import RESULTS
from lc_cli.ros.processes import Processes, private_domain
from lc_navigation.protocol import Envelope, Observation, Report
from lc_navigation.protocol.ros.reports import report_message
from lc_navigation.server_link.outbox import Outbox

SIDE = 100  # landmarks along each edge of a square site
DATABASE = RESULTS / "load.db"
random = Random(int(os.environ.get("SEED", 0)))


def view_at(x, y):
    near = ((i, j) for i in range(int(x) - 1, int(x) + 3) for j in range(int(y) - 1, int(y) + 3))
    return tuple(
        1 + SIDE * i + j
        for i, j in near
        if 0 <= min(i, j) <= max(i, j) < SIDE and (i - x) ** 2 + (j - y) ** 2 < 1.8
    )


class Robot:
    """Speaks the controller's protocol, with the controller's own outbox."""

    def __init__(self, name, reports):
        self.name, self.reports, self.session = name, reports, random.getrandbits(63)
        self.outbox, self.place = Outbox(10**6), np.array([random.uniform(0, SIDE - 1) for _ in "xy"])
        self.made, self.acknowledged = [0], 0  # observations up to each batch, and the last batch on disk

    def observe(self, count=4):
        views = []
        for _ in range(count):
            self.place = np.clip(self.place + [random.uniform(-0.3, 0.3) for _ in "xy"], 0, SIDE - 1)
            views.append(view_at(*self.place))
        self.outbox.add(Report(views[-1], [Observation(view) for view in views]))
        self.made.append(self.made[-1] + count)
        self.send()
        return views

    def send(self):
        for number, report in self.outbox.take_unsent():
            sender = Envelope(self.name, self.session, number, self.outbox.oldest)
            self.reports.publish(report_message(sender, report))

    def on_order(self, order):
        self.outbox.acknowledge(order.acknowledged)
        self.acknowledged = max(self.acknowledged, order.acknowledged)


class Fleet:
    def __init__(self, nodes, count, listening, kind):
        self.nodes, self.node, self.executor = nodes, rclpy.create_node("fleet"), SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.reports = self.node.create_publisher(msg.Report, "reports", 5000)
        self.robots = [kind(f"robot_{number}", self.reports) for number in range(count)]
        # With 200 subscriptions on one executor, the benchmark would measure itself.
        self.quiet = rclpy.create_node("ears")
        for robot in self.robots:
            (self.node if listening else self.quiet).create_subscription(
                msg.Order, f"{robot.name}/orders", robot.on_order, 4
            )
        self.statuses = []
        self.node.create_subscription(msg.Status, "status", self.statuses.append, 1)

    def serve(self, source=None):
        """`source` is the folder of another version of the server."""
        self.statuses.clear()
        parameters = {"database": DATABASE, "max_robots": len(self.robots)}
        server = self.nodes.start(
            "complex_server", parameters, prefix=["env", "-C", source] if source else []
        )
        while not self.statuses:
            self.spin(0.05)
        return server

    def spin(self, seconds):
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self.executor.spin_once(timeout_sec=left)

    def durable(self):
        return sum(robot.made[robot.acknowledged] for robot in self.robots)


@contextmanager
def fleet_of(count, start=None, listening=True, kind=Robot):
    for path in RESULTS.glob(f"{DATABASE.name}*"):
        path.unlink()
    if start:
        shutil.copy(start, DATABASE)
    with private_domain(), closing(Processes(RESULTS / "logs")) as nodes:
        rclpy.init()
        yield Fleet(nodes, count, listening, kind)
        rclpy.shutdown()
