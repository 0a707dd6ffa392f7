"""A robot's cost in bytes, processor and memory, over real DDS. Run with ./run exec."""

import os
import shutil
import sys
import time
from contextlib import closing, contextmanager
from itertools import cycle
from random import Random
from statistics import median

import rclpy
from landmark_complex_msgs import msg, srv
from rclpy.serialization import deserialize_message, serialize_message

from common import RESULTS, floor, show
from lc_cli.ros.processes import Processes, private_domain
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_mapper.routes import Planner
from lc_navigation.protocol import Reply, RouteRequest
from lc_navigation.protocol.ros.orders import order_message
from lc_navigation.protocol.ros.routes import fill_route, route_request_message
from lc_navigation.ros.client import Commander
from lc_placement.beacons import read_beacons, write_beacons
from lc_placement.floor_reader import read_floor
from lc_placement.planning import plan_beacons
from lc_sensing.settings import Footprint
from lc_sim.settings import LOOP_FLOOR
from radio import BUILDING, SEED
from usage import Usage

DATABASE, BEACONS, LOG = RESULTS / "robot.db", RESULTS / "robot.csv", RESULTS / "busy.csv"
FLOOR = os.environ.get("FLOOR", "aws_hospital")


@contextmanager
def with_server(like=None):
    DATABASE.unlink(missing_ok=True)
    if like:
        shutil.copy(like, DATABASE)
    with private_domain(), closing(Processes(RESULTS / "logs")) as nodes:
        nodes.start("complex_server", {"database": DATABASE, "max_rate": 10**6})
        yield nodes


def explore_for(ticks, speed):
    """Keep one simulated robot exploring. Yields its process about every 2,000 ticks."""
    write_beacons(BEACONS, plan_beacons(read_floor(LOOP_FLOOR), Footprint()))
    with with_server() as nodes, Commander(timeout=30) as fleet:
        nodes.start("simulator", {"map": LOOP_FLOOR, "beacons": BEACONS, "robots": 1, "speed": speed})
        controller = nodes.start("controller", {"use_sim_time": True, "backoff": 0}, "robot_0")
        fleet.wait_for_robots()
        yield controller
        while fleet.status.observations < ticks:
            fleet.explore(max_observations=2000)
            yield controller


def payload():
    run, raws = explore_for(2000, 200.0), []
    next(run)
    rclpy.init()
    node = rclpy.create_node("listener")
    node.create_subscription(msg.Report, "reports", raws.append, 5000, raw=True)
    time.sleep(1)
    next(run)
    for _ in range(1500):
        rclpy.spin_once(node, timeout_sec=0)
    run.close()
    reports = [(len(raw), deserialize_message(raw, msg.Report)) for raw in raws]
    counted = [
        (size, sum(one.times for one in report.observations), report)
        for size, report in reports
        if report.batch
    ]
    each = [size / count for size, count, _ in counted for _ in range(count)]
    plain = [
        16 + sum(24 * len(one.view) * one.times for one in report.observations) / count
        for _, count, report in counted
        if count
    ]
    planner, exchanges = Planner(read_map(DATABASE)), []
    for _, _, report in counted:
        if report.heard:
            asked = RouteRequest(planner.graph().landmarks[0], tuple(report.landmarks[: report.heard]))
            request, response = route_request_message(asked), srv.PlanRoute.Response()
            fill_route(response, planner.route(asked), request)
            exchanges.append(len(serialize_message(request)) + len(serialize_message(response)))
    # At most: an order for every report, and a route at every tick.
    steady = (
        sum(size for size, _, _ in counted) + len(counted) * len(serialize_message(order_message(Reply(1))))
    ) / (len(each) / 2)
    show(
        "payload",
        median_per_observation=median(each),
        as_text_ids=median(plain),
        reports_and_orders_per_second=steady,
        route_exchange=median(exchanges),
    )
    rclpy.shutdown()


def _write_log(address, rate, seconds):
    random, rows = Random(0), ["time,id,rssi,receiver"]
    for packet in range(rate * seconds):
        name = format_landmark(address(packet, random))
        rows.append(f"{packet / rate},{name},{random.randint(-90, -55)},{random.choice('lr')}")
    LOG.write_text("\n".join(rows))


def processor():
    # Half from 25 beacons, half from addresses that never come back.
    _write_log(lambda packet, random: random.randint(1, 25) if packet % 2 else 1000 + packet, 500, 70)
    with with_server() as nodes, Commander(timeout=30) as fleet:
        detector = nodes.start("detector", {"source": "log", "log": LOG}, "robot")
        controller = nodes.start("controller", {"contact": "none"}, "robot")
        fleet.wait_for_robots()
        fleet.start_exploring()
        time.sleep(5)
        usages = {
            "detector at 500 packets a second": Usage(detector.pid),
            "controller": Usage(controller.pid),
        }
        for _ in range(2):
            time.sleep(15)
            for label, usage in usages.items():
                show(label, **usage.since())


def places():
    """At the real pace, on a map that radio.py has made: a detector hearing 40 beacons, and trips."""
    beacons, (plan, _) = RESULTS / f"{FLOOR}.measured.csv", floor(FLOOR)
    source = RESULTS / f"{FLOOR}.measured.{BUILDING}.{SEED}.db"
    _write_log(lambda packet, random: random.randint(1, 40), 400, 130)
    with with_server(source) as nodes, Commander(timeout=30) as fleet:
        detector = nodes.start("detector", {"source": "log", "log": LOG}, "other")
        nodes.start(
            "simulator", {"map": plan, "beacons": beacons, "robots": 1, "speed": 1, "sensor": "measured"}
        )
        controller = nodes.start("controller", {"use_sim_time": True, "backoff": 0}, "robot_0")
        fleet.wait_for_robots()
        rclpy.init()
        node, sizes = rclpy.create_node("listener"), []
        for kind, topic in (msg.Report, "reports"), (msg.Order, "robot_0/orders"):
            node.create_subscription(kind, topic, lambda raw: sizes.append(len(raw)), 100, raw=True)
        usages, started = (
            {"detector": Usage(detector.pid), "controller": Usage(controller.pid)},
            time.monotonic(),
        )
        goals = cycle(read_beacons(beacons)[::-7])
        for _ in range(4):
            fleet.start_going_to(format_landmark(next(goals).id))
            until = time.monotonic() + 20
            while time.monotonic() < until:
                rclpy.spin_once(node, timeout_sec=0.1)
        for label, usage in usages.items():
            show(f"{label} with places", **usage.since())
        places = read_map(source).places
        # A new atlas comes after a third more keyframes, which four robots make at 0.45 a second each.
        atlas_rate = len(places.atlas.packed) / (0.3 * len(places.keyframes) / (4 * 0.45))
        rate = sum(sizes) / (time.monotonic() - started)
        show("bytes a second", reports_and_orders=rate, atlas=atlas_rate, atlas_size=len(places.atlas.packed))
        rclpy.shutdown()


def answers():
    """The server's, while it charts a map that radio.py has made, and afterward."""
    site = read_map(RESULTS / f"{FLOOR}.measured.{BUILDING}.{SEED}.db")
    site.places.chart, site.places.charted = None, 0
    write_map(uncharted := RESULTS / "uncharted.db", site)
    start, *_, goal = map(format_landmark, sorted(site.complex.landmarks))
    with with_server(uncharted):
        rclpy.init()
        node = rclpy.create_node("asker")
        routes, atlas = (
            node.create_client(srv.PlanRoute, "plan_route"),
            node.create_client(srv.GetAtlas, "get_atlas"),
        )

        def ask(client, **fields):
            client.wait_for_service(60)
            started, future = time.monotonic(), client.call_async(client.srv_type.Request(**fields))
            rclpy.spin_until_future_complete(node, future, timeout_sec=5)
            return future.result(), 1000 * (time.monotonic() - started)

        waits = {"while charting": [], "afterward": []}
        while len(waits["afterward"]) < 100:
            part, _ = ask(atlas)
            waits["afterward" if part and part.size else "while charting"].append(
                ask(routes, goal=goal, start=[start])[1]
            )
            time.sleep(0.05)
        for label, values in waits.items():
            show(f"plan_route {label}", calls=len(values), median_ms=median(values), worst_ms=max(values))
        rclpy.shutdown()


def day():
    hours = int(os.environ.get("HOURS", 24))
    megabytes = [
        round(Usage(controller.pid).since()["MB"], 1) for controller in explore_for(7200 * hours, 10_000.0)
    ]
    show(f"controller over {hours} simulated hours", MB=[*megabytes[:: len(megabytes) // 6], megabytes[-1]])


for part in sys.argv[1:] or ("payload", "processor", "places", "answers", "day"):
    {"payload": payload, "processor": processor, "places": places, "answers": answers, "day": day}[part]()
