"""A week of deliveries with 3 robots and 2 docks in the lived-in simulator, and a power cut each day.

The argument chooses the floor. SEED draws the building's life, the robots, the benches and the orders, and
DAYS shortens the run. It prints each call for a person, each delivery that fails, each day, and the whole.
"""

import logging
import math
import os
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import numpy as np

from common import floor, show
from lc_placement.beacons import write_beacons
from lc_placement.floor import cells_of, values_at
from lc_placement.floor_reader import read_floor
from lc_placement.planning import plan_beacons
from lc_placement.starting import start_from_plan
from lc_sensing.settings import Footprint
from lc_sim.power import dock_spots
from usage import Usage

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.workshop import Workshop

SEED, DAYS = int(os.environ.get("SEED", 301)), int(os.environ.get("DAYS", 7))
DAY, SHIFT = 86_400, (8 * 3600, 18 * 3600)  # seconds
ORDERS, BENCHES = round(1000 * DAYS / 7), 6
BEACON_ERROR = 0.25  # metres by which the owner's list is off
REACH = 2.0  # metres from a bench within which its worker sees a robot, and loads or unloads it
HANDLING = 3, 15  # seconds that this takes
CUT = 120, 1800  # seconds without power
RESPONSE = 600  # seconds until someone sees to an alert
SKIP, LOOK = 120, 3  # seconds that are skipped while nothing moves, and that are then run


@dataclass
class Parcel:
    """What has truly happened to one order's goods."""

    key: str
    pickup: str
    dropoff: str
    at: float
    job: int = 0
    loads: int = 0
    robot: str = ""  # that it lies on
    delivered_at: float = math.nan
    ready_at: float = math.inf  # when the worker who is handling it will be done


class Week:
    def __init__(self, name, folder):
        self.random, self.floor = Random(SEED), read_floor(floor(name)[0])
        beacons = plan_beacons(self.floor, Footprint(), "measured")
        off = [complex(*(self.random.gauss(0, BEACON_ERROR / 1.25) for _ in "xy")) for _ in beacons]
        listed = [
            replace(one, x=one.x + by.real, y=one.y + by.imag) for one, by in zip(beacons, off, strict=True)
        ]
        write_beacons(folder / "beacons.csv", listed)
        start_from_plan(folder / "map.db", self.floor, folder / "beacons.csv")
        docks = dock_spots(self.floor, 2)
        self.shop = Workshop(
            folder / "map.db",
            self.floor,
            beacons,
            3,
            docks,
            SEED,
            life=1.0,
            resume_always=True,
            resume_within=600,
        )
        self.shop.run(2)
        self.places = self.name_places([complex(x, y) for x, y, _ in docks])
        times = sorted(DAY * (n % DAYS) + self.random.uniform(*SHIFT) for n in range(ORDERS))
        benches = list(self.places)[:BENCHES]
        self.parcels = [
            Parcel(f"order {n}", *self.random.sample(benches, 2), at) for n, at in enumerate(times)
        ]
        self.cuts = [DAY * day + self.random.uniform(SHIFT[0], SHIFT[1] - 3600) for day in range(DAYS)]
        self.coming, self.open, self.ended = self.parcels[::-1], {}, {}
        self.calls, self.called_at, self.gaps, self.wrong_records = [], {}, [], 0

    def name_places(self, taken):
        cells = self.floor.to_metres(cells_of(self.floor.reachable & (self.floor.clearance > 0.45))) @ [1, 1j]
        places = {}
        for name in [
            *(f"bench {n + 1}" for n in range(BENCHES)),
            *(f"home {one}" for one in self.shop.machines),
        ]:
            room = abs(np.subtract.outer(cells, [*taken, *places.values()])).min(axis=1)
            places[name] = at = complex(self.random.choice(cells[room >= min(1.5, room.max())]))
            self.shop.server.name_point(name, (at.real, at.imag))
        for robot in self.shop.machines:
            self.shop.server.set_role(f"home {robot}", home_of=robot)
        return places

    def run_until(self, end):
        shop = self.shop
        while shop.time < end:
            while self.coming and self.coming[-1].at <= shop.time:
                self.submit(self.coming.pop())
            for parcel in list(self.open.values()):
                self.handle(parcel)
            self.answer_alerts()
            if self.cuts and shop.time > self.cuts[0] and self.open and self.random.random() < 0.02:
                self.cuts.pop(0)
                shop.power_cut(self.random.uniform(*CUT))
                for parcel in list(self.open.values()):  # nobody knows whether the order got through
                    self.submit(parcel)
            before = [shop.world.pose(one.body) for one in shop.machines.values()]
            shop.run(1 if self.open else LOOK)
            if not self.open and self.all_rest(before):
                shop.skip(max(min(SKIP, (self.coming[-1].at if self.coming else end) - shop.time), 0))

    def all_rest(self, before):
        machines = self.shop.machines.values()
        now = [self.shop.world.pose(one.body) for one in machines]
        busy = any(one.robot._pilot.busy and not one.robot._pilot.task.resting for one in machines)
        return np.allclose(before, now, atol=1e-3) and not busy

    def submit(self, parcel):
        job = self.shop.server.deliveries.submit(parcel.pickup, parcel.dropoff, parcel.key).id
        parcel.loads += 2 * (parcel.job not in (0, job))  # a second job counts as a doubled delivery
        parcel.job, self.open[parcel.key] = job, parcel

    def handle(self, parcel):
        shop = self.shop
        job = shop.server.deliveries.get(parcel.job)
        if job.outcome:
            self.wrong_records += (job.robot if job.aboard else "") != parcel.robot
            self.ended[parcel.key] = job.outcome
            del self.open[parcel.key]
            if not job.outcome.ok:
                show(
                    "failed", hour=shop.time / 3600, job=job.id, history=[one[3] for one in job.history][-6:]
                )
        elif job.state in ("at_pickup", "at_dropoff"):
            stop = job.state.removeprefix("at_")
            gap = abs(shop.place(job.robot) - self.places[getattr(parcel, stop)])
            if gap > REACH or any(shop.machines[job.robot].velocity):
                parcel.ready_at = math.inf
            elif parcel.ready_at == math.inf:
                parcel.ready_at = shop.time + self.random.uniform(*HANDLING)
            elif shop.time >= parcel.ready_at:
                self.gaps.append(gap)
                parcel.ready_at, parcel.loads = math.inf, parcel.loads + (stop == "pickup")
                parcel.robot, parcel.delivered_at = (
                    (job.robot, math.nan) if stop == "pickup" else ("", shop.time)
                )
                if self.random.random() < 0.5:
                    shop.press(job.robot)
                else:
                    shop.server.deliveries.confirm(job.id, stop)

    def answer_alerts(self):
        alerts = {one.id: one for one in self.shop.server.alerts}
        for alert in alerts.values():
            if alert.id not in self.called_at:
                self.calls.append(self.shop.time)
                self.called_at[alert.id] = self.shop.time
                show("call", hour=self.shop.time / 3600, message=alert.message)
            elif self.shop.time - self.called_at[alert.id] > RESPONSE:
                self.called_at[alert.id] = self.shop.time
                self.help(*alert.id.partition(" ")[::2])
        self.called_at = {one: at for one, at in self.called_at.items() if one in alerts}

    def help(self, kind, which):
        """A person takes goods off, or carries a robot to its home spot and resumes it."""
        shop = self.shop
        if kind == "job":
            shop.server.deliveries.confirm(int(which), "dropoff")
        elif kind == "robot":
            home, body = self.places[f"home {which}"], shop.machines[which].body
            body.x, body.y = map(float, self.floor.to_grid((home.real, home.imag)))
            assert values_at(self.floor.reachable, np.array([body.x, body.y]))
            shop.world.life.clear_for(complex(body.x, body.y) * self.floor.resolution)
            shop.server.resume(which)

    def report(self):
        delivered = [one for one in self.parcels if math.isfinite(one.delivered_at)]
        minutes = [(one.delivered_at - one.at) / 60 for one in delivered]
        show(
            "week",
            orders=len(self.parcels),
            delivered=len(delivered),
            causes=Counter(one.code.name for one in self.ended.values() if not one.ok),
            lost=sum(one.key not in self.ended for one in self.parcels),
            doubled=sum(one.loads > 1 for one in self.parcels),
            wrong_records=self.wrong_records,
            lowest_charge=min(one.lowest for one in self.shop.machines.values()),
            calls=len(self.calls),
            most_calls_in_a_day=max(Counter(at // DAY for at in self.calls).values(), default=0),
            median_minutes=np.median(minutes),
            p95_minutes=np.percentile(minutes, 95),
            within_1_m=np.mean(np.array(self.gaps) <= 1),
        )


def main():
    # Each skip looks like a gap in the odometry.
    logging.getLogger("landmark_complex").setLevel(logging.ERROR)
    # Five synced saves a second would set the pace.
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        week, usage = Week(sys.argv[1] if sys.argv[1:] else "tb3_house", Path(folder)), Usage(os.getpid())
        for day in range(1, DAYS + 1):
            week.run_until(day * DAY)
            size = sum(one.stat().st_size for one in Path(folder).glob("map.db*"))
            show(f"day {day}", ended=len(week.ended), MB=usage.since()["MB"], file_MB=size / 1e6)
        week.report()


if __name__ == "__main__":
    main()
