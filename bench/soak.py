"""Eight real controllers on trips by the measured radio, while things go wrong at seeded times.

Run it as root with ./run exec: each node is on a host of its own, in network namespaces.
HOURS, FLOOR and SEED change the run.
"""

import math
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from random import Random

import rclpy
from landmark_complex_msgs.action import Navigate
from landmark_complex_msgs.msg import Status
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from std_srvs.srv import Trigger

from common import RESULTS, floor, radio_map, show
from lc_cli.ros.processes import Processes
from lc_core.landmarks import format_landmark
from lc_navigation.ros.sent_goal import SentGoal
from lc_placement.beacons import read_beacons
from lc_sim.settings import robot_name
from ledger import Ledger
from soak_world import WatchedWorld
from usage import Usage

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.network import Network, joined

HOURS, SEED = float(os.environ.get("HOURS", 8)), int(os.environ.get("SEED", 2))
FLOOR = os.environ.get("FLOOR", "aws_small_house")
ROBOTS = [robot_name(number) for number in range(8)]
HOSTS = ["world", "server", *ROBOTS]
SPARED = ROBOTS[:2]  # never killed, so that their memory tells something
BEACONS, MAP = radio_map(FLOOR, SEED)
DATABASE = RESULTS / "soak.db"
FAULTS_AN_HOUR = 40
UNANSWERED = 15.0  # seconds after which a goal that was not accepted is given up, as Commander does
# Every goal must end within so many simulated hours of the last fault, or real seconds if those last longer,
# since the server's time-outs and DDS's discovery go by the real clock.
LAST_CALL, LAST_CALL_SECONDS = 0.5, 60.0


class Soak:
    """Each fault is a generator. It yields real seconds to wait, or a condition to wait for."""

    def __init__(self, nodes, network):
        self.nodes, self.network, self.random, self.goal_random = nodes, network, Random(SEED), Random(SEED)
        self.world, self.executor = WatchedWorld(), SingleThreadedExecutor()
        self.executor.add_node(self.world)
        self.ledger, self.beacons = Ledger(self.world, ROBOTS, DATABASE), read_beacons(BEACONS)
        self.navigate = ActionClient(self.world, Navigate, "navigate")
        self.stops = {name: self.world.create_client(Trigger, f"{name}/stop") for name in ROBOTS}
        self.world.create_subscription(Status, "status", self.on_status, 1)
        self.processes = {host: self.start(host) for host in HOSTS[1:]}
        self.trips, self.cut, self.faults, self.fleet = {}, set(), {}, []
        self.outcomes, self.made, self.longest, self.sending = Counter(), Counter(), 0.0, True

    def start(self, host):
        if host == "server":
            return self.nodes.start("complex_server", {"database": DATABASE}, "", self.network.inside(host))
        self.world.silence(host, "detector")  # until the ledger overhears it
        settings = {"use_sim_time": True, "backoff": 0, "contact_publishing": "steady"}
        return self.nodes.start("controller", settings, host, self.network.inside(host))

    def on_status(self, status):
        self.fleet = status.fleet
        for name, (goal, beacon, sent, began) in list(self.trips.items()):
            goal.on_status(status)
            if goal.outcome:
                far = goal.outcome.ok and math.dist(self.world.place(name), (beacon.x, beacon.y)) > 1.5
                self.outcomes["OK, but beyond 1.5 m" if far else goal.outcome.code.name] += 1
                self.longest = max(self.longest, self.world.hours - began)
                del self.trips[name]
            elif not goal.accepted and time.monotonic() > sent + UNANSWERED:
                self.outcomes["never accepted"] += 1
                self.trips.pop(name)[0].cancel()
        for name in sorted(set(status.robots) - self.trips.keys() - self.world.stopped_at.keys()):
            if self.sending and self.navigate.server_is_ready():
                beacon = self.goal_random.choice(self.beacons)
                goal = SentGoal(
                    self.navigate, Navigate.Goal(goal=format_landmark(beacon.id), robot=name), None
                )
                self.trips[name] = goal, beacon, time.monotonic(), self.world.hours

    def joining(self, name, old=None):
        yield lambda: self.ledger.sessions.get(name) != old
        del self.world.silent[name]

    def kill(self, host):
        self.processes[host].kill()
        self.processes[host].wait()
        yield self.random.uniform(0.5, 10)
        if host == "server":
            self.ledger.audit()
        old, self.processes[host] = self.ledger.sessions.get(host), self.start(host)
        yield from self.joining(host, old) if host in ROBOTS else [5.0]

    def pause(self, host):
        self.processes[host].send_signal(signal.SIGSTOP)
        yield self.random.uniform(1, 13)
        self.processes[host].send_signal(signal.SIGCONT)
        yield 2.0

    def partition(self, name):
        for cut, others in ((self.cut.add, ["server"]), (self.cut.discard, [])):
            cut(name)
            self.network.deafen(name, others)
            self.network.deafen("server", self.cut)
            yield self.random.uniform(2, 30) if others else 0.0

    def stop(self, name):
        """Some come while the robot is cut off, and some just before its controller is killed."""
        cut_off = self.partition(name) if self.random.random() < 0.4 else iter(())
        next(cut_off, None)
        yield lambda: name not in self.trips or self.trips[name][0].accepted
        self.world.stopped_at[name] = math.inf
        answer = self.stops[name].call_async(Trigger.Request())
        yield answer.done
        self.world.stopped_at[name] = time.time()
        if name not in SPARED and self.random.random() < 0.25:
            yield from self.kill(name)
        yield self.random.uniform(1, 10)
        yield from cut_off
        yield self.random.uniform(3, 12)
        del self.world.stopped_at[name]

    def silent_bumper(self, name, sensor="bumper"):
        self.world.silence(name, sensor)
        yield self.random.uniform(0.2, 5)
        del self.world.silent[name]

    def silent_detector(self, name):
        return self.silent_bumper(name, "detector")

    def begin_fault(self):
        kinds = [
            self.kill,
            self.pause,
            self.partition,
            self.stop,
            self.stop,
            self.silent_bumper,
            self.silent_detector,
        ]
        kind, host = self.random.choice(kinds), self.random.choice(ROBOTS)
        # The server lives through the second half, so that its memory tells something.
        if self.random.random() < 0.5 and (
            kind == self.pause or (kind == self.kill and self.world.hours < HOURS / 2)
        ):
            host = "server"
        if host not in self.faults and not (kind == self.kill and host in SPARED):
            self.made[kind.__name__ + " of the server" * (host == "server")] += 1
            self.faults[host] = kind(host), lambda: True

    def spin_until(self, done):
        while not done():
            self.executor.spin_once(timeout_sec=0.05)
            for host, (fault, due) in list(self.faults.items()):
                if due():
                    if (wait := next(fault, None)) is None:
                        del self.faults[host]
                    else:
                        self.faults[host] = fault, wait if callable(wait) else after(wait)

    def run(self):
        self.faults = {name: (self.joining(name), lambda: True) for name in ROBOTS}
        self.spin_until(lambda: not self.faults)
        memory, times = {host: [] for host in ("server", *SPARED)}, Random(f"{SEED} times")
        for hour in range(1, math.ceil(HOURS) + 1):
            end = min(hour, HOURS)
            while self.world.hours < end:
                due = min(self.world.hours + times.expovariate(FAULTS_AN_HOUR), end)
                self.spin_until(lambda due=due: self.world.hours >= due)
                self.begin_fault()
            self.spin_until(lambda: self.processes["server"].poll() is None)
            for host, megabytes in memory.items():
                megabytes.append(round(Usage(self.processes[host].pid).since()["MB"], 1))
            show(f"hour {hour}", **self.outcomes, **{host: sizes[-1] for host, sizes in memory.items()})
        self.sending = False
        self.spin_until(lambda: not self.faults)
        last_call, waited = self.world.hours + LAST_CALL, after(LAST_CALL_SECONDS)
        self.spin_until(lambda: not self.trips or (self.world.hours > last_call and waited()))
        for name, (goal, _, _, began) in self.trips.items():
            state = next((str(one) for one in self.fleet if one.name == name), "absent")
            show(f"unended {name}", accepted=goal.accepted, hours=self.world.hours - began, state=state)
        died = [host for host, process in self.processes.items() if process.poll() is not None]
        self.processes["server"].kill()
        self.spin_until(after(1))
        self.ledger.audit()
        show("faults", **self.made, nodes_that_died_by_themselves=died)
        show("velocities", **self.world.counts)
        show("goals", **self.outcomes, never_ended=len(self.trips), longest_minutes=60 * self.longest)
        ledger = self.ledger
        show("observations", acknowledged=ledger.acknowledged, lost=ledger.lost, miscounted=ledger.miscounted)
        show("MB at each hour", **memory)


def after(seconds):
    due = time.monotonic() + seconds
    return lambda: time.monotonic() >= due


def prepare():
    plan, _ = floor(FLOOR)
    for path in RESULTS.glob(f"{DATABASE.name}*"):
        path.unlink()
    shutil.copy(MAP, DATABASE)
    shutil.rmtree(RESULTS / "soak", ignore_errors=True)
    site = {"map": plan, "beacons": BEACONS, "robots": 8, "sensor": "measured", "seed": SEED, "speed": 100}
    return ["--ros-args", *(word for name, value in site.items() for word in ("-p", f"{name}:={value}"))]


if len(sys.argv) == 1:
    arguments = prepare()
    with joined(HOSTS) as network:
        peers = ";".join(map(network.address, HOSTS[:2]))
        os.environ.pop("ROS_DISCOVERY_SERVER", None)
        os.environ.update(
            ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_STATIC_PEERS=peers, OPENBLAS_NUM_THREADS="1"
        )
        subprocess.run([*network.inside("world"), sys.executable, __file__, *arguments], check=True)
else:
    rclpy.init()
    with closing(Processes(RESULTS / "soak")) as nodes:
        Soak(nodes, Network(HOSTS, os.getppid())).run()
