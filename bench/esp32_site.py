"""A product for the outside referee, whose robots are fake ESP32 boards behind the real client and nodes.

It runs in real time, and puts its own figures into the file that LC_FIGURES names. It ends after
LC_SECONDS, if the trips last so long. esp32.py runs it.
"""

import json
import math
import os
import time
from contextlib import ExitStack, closing
from pathlib import Path
from random import Random

import yaml

from lc_cli.ros.processes import Processes, private_domain
from lc_core.landmarks import parse_landmark
from lc_core.ros.private_node import PrivateNode
from lc_navigation.ros.fleet_client import FleetClient
from lc_placement.starting import start_from_files
from lc_sensing.packets import Packet
from lc_sim.esp32.network import Air, Network
from lc_sim.esp32.robot import STEP, FakeRobot
from lc_sim.esp32.stage import Stage
from lc_sim.esp32.wiring import Build
from usage import Usage

NETWORKS = {"bad": Network(0.02, 0.2, stall=2.0, deafness=0.5), "perfect": Network()}
PRESET = Path(__file__).parents[1] / "config/bases/esp32.yaml"


class Job:
    def __init__(self, pending):
        self._pending, self.cancel = pending, pending.cancel

    done = property(lambda self: self._pending.outcome is not None)
    ok = property(lambda self: self._pending.outcome.ok)
    message = property(lambda self: self._pending.outcome.message)


class Robot:
    pose = None  # nothing here listens to it

    def __init__(self, server, fake):
        self._server, self._fake = server, fake

    def step(self, _, packets, bumper, gyro=None):
        if self._fake is self._server.fakes[0]:
            self._server.keep_time()
        heard = [Packet(at, parse_landmark(address), level, side) for at, address, level, side in packets]
        return self._server.stage.call(self._exchange, bumper, gyro, heard)

    def _exchange(self, *senses):
        self._fake.sense(*senses)
        return self._fake.take_velocity()


class Server:
    def __init__(self, path, seed, plan, beacons):
        start_from_files(path, plan, beacons)
        self._path, self._seed, self._stack = path, seed, ExitStack()
        self.fakes, self.stage, self._lateness = [], None, 0.0

    def __enter__(self):
        return self

    def __exit__(self, failed, *_):
        with self._stack:
            if not failed:
                self._write_figures()

    def _write_figures(self):
        figures = self._usage.since() | {
            "server_core_share": self._server_usage.since()["core_share"],
            "server_MB": self._server_usage.since()["MB"],
            "latest_deadline": max(one.latest_deadline for one in self.fakes),
            "world_late_share": self._lateness / (time.monotonic() - self._began),
        }
        Path(os.environ["LC_FIGURES"]).write_text(json.dumps(figures))

    def add_robot(self, name):
        air = Air(NETWORKS[os.environ["LC_NETWORK"]], Random(f"{self._seed} {name}"))
        self.fakes.append(FakeRobot(name, air, Build(), os.environ["LC_RECEIVERS"] == "2"))
        return Robot(self, self.fakes[-1])

    def go(self, goal, robot):
        return Job(self._client.go_to(goal, robot))

    def keep_time(self):
        """Wait for the next step. A world that has fallen behind does not hurry to catch up."""
        if not self.stage:
            self._start()
        if time.monotonic() - self._began > float(os.environ["LC_SECONDS"]):
            self._write_figures()
            print("{}")  # in place of the referee's score
            raise SystemExit
        self._lateness += max(time.monotonic() - self._due - STEP / 2, 0.0)
        while (left := self._due - time.monotonic()) > 0:
            self._ros.spin_once(left)
        self._due = max(self._due, time.monotonic() - STEP / 2) + STEP

    def _start(self):
        keep, folder = self._stack.enter_context, self._path.parent
        self.stage = keep(closing(Stage(self.fakes, folder)))
        keep(private_domain())
        nodes = keep(closing(Processes(folder / "logs")))
        server = nodes.start("complex_server", {"database": self._path})
        preset = yaml.safe_load(PRESET.read_text())["/**/controller"]["ros__parameters"]
        robots = nodes.start(
            "esp32_robots", preset, arguments=[self.stage.hosts, "--secrets", str(self.stage.secrets)]
        )
        self._ros = keep(closing(PrivateNode("referee")))
        self._client = FleetClient(self._ros.node, "/", math.inf)
        self._stack.callback(self._client.destroy)
        deadline = time.monotonic() + 120
        while len(self._client.status.robots) < len(self.fakes):
            assert time.monotonic() < deadline, "the robots did not get ready"
            for fake in self.fakes:
                self.stage.call(fake.sense, False, None, [])
            self._ros.spin_once(STEP)
        self._usage, self._server_usage = Usage(robots.pid), Usage(server.pid)
        self._began = self._due = time.monotonic()
