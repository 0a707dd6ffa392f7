"""The server under load, over real DDS. Run with ./run exec. Arguments choose among the parts."""

import os
import shutil
import sys
import time
from collections import Counter
from contextlib import closing, contextmanager
from random import Random

import numpy as np
import rclpy
from landmark_complex_msgs import msg, srv
from rclpy.executors import SingleThreadedExecutor
from visualization_msgs.msg import MarkerArray

from common import RESULTS, show
from lc_cli.ros.processes import Processes, private_domain
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import MapStore, write_map
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Envelope, Observation, Report
from lc_navigation.protocol.ros.conversions import report_message
from lc_navigation.server_link.outbox import Outbox
from ledger import in_file
from usage import Usage

SIDE = 100  # landmarks along each edge of a square site
BIG, DATABASE = RESULTS / "big.db", RESULTS / "load.db"
KILLS = int(os.environ.get("KILLS", 1000))
KILLS_PER_MAP = 100  # The whole file is read after each kill, so one ever-growing map would take hours.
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
    def __init__(self, nodes, count, listening):
        self.nodes, self.node, self.executor = nodes, rclpy.create_node("fleet"), SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.reports = self.node.create_publisher(msg.Report, "reports", 5000)
        self.robots = [Robot(f"robot_{number}", self.reports) for number in range(count)]
        # With 200 subscriptions on one executor, the benchmark would measure itself.
        self.quiet = rclpy.create_node("ears")
        for robot in self.robots:
            (self.node if listening else self.quiet).create_subscription(
                msg.Order, f"{robot.name}/orders", robot.on_order, 4
            )
        self.statuses = []
        self.node.create_subscription(msg.Status, "status", self.statuses.append, 1)

    def serve(self):
        self.statuses.clear()
        server = self.nodes.start("complex_server", {"database": DATABASE})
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
def fleet_of(count, start=None, listening=True):
    for path in RESULTS.glob(f"{DATABASE.name}*"):
        path.unlink()
    if start:
        shutil.copy(start, DATABASE)
    with private_domain(), closing(Processes(RESULTS / "logs")) as nodes:
        rclpy.init()
        yield Fleet(nodes, count, listening)
        rclpy.shutdown()


def big_map():
    site = SiteMap()
    site.record(
        Report(
            (),
            [
                Observation(view_at(random.uniform(0, SIDE - 1), random.uniform(0, SIDE - 1)))
                for _ in range(200_000)
            ],
        )
    )
    write_map(BIG, site)
    started = time.monotonic()
    with closing(MapStore(BIG)) as store:
        show(
            "opening",
            size=store.site.complex.size,
            views=len(store.site.complex.views),
            seconds=time.monotonic() - started,
        )
    return BIG


def ingest():
    with fleet_of(8) as fleet:
        server, started = fleet.serve(), time.monotonic()
        usage = Usage(server.pid)
        while time.monotonic() - started < 15:
            for robot in fleet.robots:
                if len(robot.outbox) < 30:
                    robot.observe(20)
                robot.send()
            fleet.spin(0.002)
        show("ingest", durable_per_second=fleet.durable() / (time.monotonic() - started), **usage.since())


def scale():
    with fleet_of(200, big_map(), listening=False) as fleet:
        server = fleet.serve()
        kinds = {"plan_route": srv.PlanRoute, "next_frontier": srv.NextFrontier, "find_holes": srv.FindHoles}
        clients = {name: fleet.node.create_client(kind, name) for name, kind in kinds.items()}
        delays = {"plan_route": [], "next_frontier": []}

        def ask(name, **fields):
            asked = time.monotonic()
            future = clients[name].call_async(
                kinds[name].Request(robot=random.choice(fleet.robots).name, **fields)
            )
            future.add_done_callback(
                lambda done: delays[name].append(
                    time.monotonic() - asked if done.result().outcome.code == 1 else 9
                )
            )

        def run(seconds):
            started = time.monotonic()
            for step in range(100 * seconds):  # each robot sends four observations every 2 s
                robot = fleet.robots[step % 200]
                robot.observe()
                robot.outbox.acknowledge(len(robot.made))
                if step % 20 == 0:
                    ask("plan_route", goal=format_landmark(random.randint(1, SIDE**2)))
                if step % 20 == 10:
                    ask("next_frontier")
                fleet.spin(max(started + step / 100 - time.monotonic(), 0.0002))
            return 400 * seconds / (time.monotonic() - started)

        run(8)
        for label in ("200 robots", "with holes and markers"):
            usage = Usage(server.pid)
            for times in delays.values():
                times.clear()
            rate = run(30)
            percentiles = {
                f"{name}_ms": np.round(1000 * np.percentile(times, [50, 99]), 1).tolist()
                for name, times in delays.items()
            }
            show(
                label,
                robots=len(fleet.statuses[-1].robots),
                observations_per_second=rate,
                refused=fleet.statuses[-1].refused,
                **usage.since(),
                **percentiles,
            )
            drawings = []
            fleet.node.create_subscription(
                MarkerArray, "markers", lambda raw, into=drawings: into.append(len(raw)), 10, raw=True
            )
            holes = clients["find_holes"].call_async(srv.FindHoles.Request())
            if label == "200 robots":
                watched = drawings, holes
        show("meanwhile", largest_markers=max(watched[0]), holes=watched[1].result().outcome.message)


def kills_on_one_map(count):
    made, lost = Counter(), 0
    with fleet_of(8) as fleet:
        for kill in range(count + 1):
            server = fleet.serve()
            end = time.monotonic() + random.uniform(0.3, 0.9)
            for robot in fleet.robots:
                robot.outbox.rewind()
            while time.monotonic() < end if kill < count else any(robot.outbox for robot in fleet.robots):
                for robot in fleet.robots:
                    made.update(robot.observe() if kill < count and len(robot.outbox) < 100 else ())
                    if random.random() < 0.05:
                        robot.outbox.rewind()
                    robot.send()
                fleet.spin(0.01)
            server.kill()
            server.wait()
            fleet.spin(0.05)
            lost += max(fleet.durable() - in_file(DATABASE)[0], 0)
    stored = read_map(DATABASE).complex.views
    return Counter(
        kills=count,
        observations=made.total(),
        acknowledged_lost=lost,
        missing=(made - stored).total(),
        counted_twice=(stored - made).total(),
    )


def kills():
    totals = Counter()
    while (left := KILLS - totals["kills"]) > 0:
        totals.update(kills_on_one_map(min(left, KILLS_PER_MAP)))
        show("so far", **totals)


for part in sys.argv[1:] or ("ingest", "scale", "kills"):
    {"ingest": ingest, "scale": scale, "kills": kills}[part]()
