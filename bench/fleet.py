"""What the server takes in, and keeps when it is killed. Run with ./run exec. Arguments choose the parts."""

import os
import sys
import time
from collections import Counter

from talkers import DATABASE, fleet_of, random

from common import show
from lc_mapper.map.file import read_map
from ledger import in_file
from usage import Usage

KILLS = int(os.environ.get("KILLS", 1000))
KILLS_PER_MAP = 100  # The whole file is read after each kill, so one ever-growing map would take hours.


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


for part in sys.argv[1:] or ("ingest", "kills"):
    {"ingest": ingest, "kills": kills}[part]()
