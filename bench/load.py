"""What a large fleet costs the server, beside the last release. Run with ./run exec.

Arguments choose among sides and levels. With VERSION=ours or VERSION=released, only that one runs.
"""

import gc
import os
import sys
import time
from collections import Counter
from contextlib import closing
from functools import partial
from itertools import cycle

import numpy as np
from landmark_complex_msgs import srv
from recording import recording
from talkers import SIDE, Robot, fleet_of, random, view_at
from visualization_msgs.msg import MarkerArray

from common import RESULTS, released, released_map, show
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import MapStore
from lc_navigation.protocol import Code, Envelope
from lc_navigation.protocol.ros.reports import report_message
from usage import Usage

VERSIONS = os.environ.get("VERSION", "ours released").split()
PERIOD, TICKS = 2.0, 4  # the seconds between a robot's reports, and the ticks in each
# Seconds; ours must chart once, and the release falls behind at once.
DURATIONS = {"ours": 600, "released": 60}
SERVICES = {
    "plan_route": srv.PlanRoute,
    "next_frontier": srv.NextFrontier,
    "find_holes": srv.FindHoles,
    "get_atlas": srv.GetAtlas,
}


class Load:
    """All robots report in turn. Five requests a second ask for a route, and five for a frontier."""

    def __init__(self, fleet, version, goals):
        self.fleet, self.goals = fleet, goals
        self.server = fleet.serve(released() if version == "released" else None)
        self.clients = {name: fleet.node.create_client(kind, name) for name, kind in SERVICES.items()}
        self.turns, self.atlases = cycle(fleet.robots), [0]

    def run(self, seconds):
        fleet, started, usage = self.fleet, time.monotonic(), Usage(self.server.pid)
        delays, sent, first = {"plan_route": [], "next_frontier": []}, 0, fleet.statuses[-1].observations
        for step in range(100 * seconds):
            while sent < (step + 1) * len(fleet.robots) / PERIOD / 100:
                robot, sent = next(self.turns), sent + 1
                robot.atlas = self.atlases[-1]
                robot.observe()
                robot.outbox.acknowledge(len(robot.made))
            if step % 20 == 0:
                self._ask("plan_route", delays, goal=format_landmark(random.choice(self.goals)))
            if step % 20 == 10:
                self._ask("next_frontier", delays)
            if step % 100 == 5:
                request = srv.GetAtlas.Request(offset=2**31)
                self.clients["get_atlas"].call_async(request).add_done_callback(self._take_version)
            fleet.spin(max(started + step / 100 - time.monotonic(), 0.0002))
        status, taken = fleet.statuses[-1], time.monotonic() - started
        return {
            "robots": len(status.robots),
            "sent_per_second": TICKS * sent / taken,
            "taken_per_second": (status.observations - first) / taken,
            "refused": status.refused,
            **usage.since(),
            **{f"{name}_ms": _median_and_p99(times) for name, times in delays.items()},
        }

    def _ask(self, name, delays, **fields):
        times, asked, place = delays[name], time.monotonic(), len(delays[name])
        times.append((asked, None))

        def answered(future):
            served = future.result().outcome.code in (Code.OK, Code.LOST)
            times[place] = asked, time.monotonic() if served else None

        request = SERVICES[name].Request(robot=random.choice(self.fleet.robots).name, **fields)
        self.clients[name].call_async(request).add_done_callback(answered)

    def _take_version(self, future):
        if future.result().version != self.atlases[-1]:
            self.atlases.append(future.result().version)


def _median_and_p99(times):
    """A request that is not served counts as waiting until now."""
    delays = [(end or time.monotonic()) - start for start, end in times]
    return np.round(1000 * np.percentile(delays, [50, 99]), 1).tolist()


def sides():
    """200 robots that hear only sides, on a map of 10,000 landmarks."""
    big, places = RESULTS / "big.db", ([random.uniform(0, SIDE - 1) for _ in "xy"] for _ in range(200_000))
    released_map(big, Counter(view_at(*place) for place in places))
    for version in VERSIONS:
        with fleet_of(200, big, listening=False) as fleet:
            load, drawings = Load(fleet, version, range(1, SIDE**2 + 1)), []
            load.run(8)
            show(f"200 robots, {version}", **load.run(30))
            fleet.node.create_subscription(MarkerArray, "markers", drawings.append, 10, raw=True)
            holes = load.clients["find_holes"].call_async(srv.FindHoles.Request())
            show(f"with holes and markers, {version}", **load.run(30))
            show("meanwhile", largest_markers=max(map(len, drawings)), holes=holes.result().outcome.message)


def opening():
    MapStore(big := RESULTS / "big.db").close()  # which upgrades it
    started = time.monotonic()
    with closing(MapStore(big)) as store:
        show("opening", size=store.site.complex.size, seconds=time.monotonic() - started)


class Replayed(Robot):
    """Sends a recorded robot's reports again, from a random one on, as if it made them now."""

    def __init__(self, streams, name, reports):
        super().__init__(name, reports)
        self.stream, self.atlas, self.keyframes = random.choice(streams), 0, 0
        self.next = random.randrange(len(self.stream))

    def observe(self, count=TICKS):
        message, self.next = self.stream[self.next], (self.next + 1) % len(self.stream)
        self.keyframes += not self.next  # the drive breaks off where the recording begins again
        for keyframe in message.keyframes:
            keyframe.number, self.keyframes = self.keyframes, self.keyframes + 1
        message.robot, message.session, message.batch = self.name, self.session, len(self.made)
        message.oldest, message.belief.atlas = message.batch, message.belief.atlas and self.atlas
        self.made.append(self.made[-1] + count)
        self.reports.publish(message)


def batched(reports):
    """As messages of several ticks each, as a controller sends them."""
    for last in range(TICKS, len(reports), TICKS):
        some = reports[last - TICKS : last]
        news = {name: [one for each in some for one in each.news[name]] for name in some[0].news}
        yield report_message(Envelope("", 0, 0, 0), some[-1]._replace(**news, outcome=None, bearings=None))


def levels():
    """1,000 robots that report levels and drive all the time, on the hospital's map."""
    recorded, old = recording("aws_hospital", 1), RESULTS / "hospital.released.db"
    site = read_map(recorded.database)
    if not old.exists():
        released_map(old, site.complex.views, site.places.keyframes.values())
    streams = [list(batched([one for one in own if one.ready])) for own in recorded.reports.values()]
    kind = partial(Replayed, [one for one in streams if one])
    gc.freeze()  # or collecting among the recording's objects would count as the server's delay
    for version in VERSIONS:
        with fleet_of(1000, old, listening=False, kind=kind) as fleet:
            load = Load(fleet, version, sorted(site.complex.landmarks))
            load.run(20)
            figures = load.run(DURATIONS[version])
            show(f"1,000 robots, {version}", **figures, new_atlases=len(load.atlases) - 2)


for part in sys.argv[1:] or ("sides", "opening", "levels"):
    {"sides": sides, "opening": opening, "levels": levels}[part]()
