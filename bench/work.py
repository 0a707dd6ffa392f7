"""Returns to named spots, errands in a crowd, lanes for one, and ailing beacons, without ROS.

Arguments choose among spots, errands, lanes and beacons. SEED sets the seed.
"""

import math
import os
import sys
from collections import Counter
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np

from common import RESULTS, floor, lc, radio_map, show
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_mapper.map.merging import merge
from lc_navigation.protocol import RequestError
from lc_placement.beacons import read_beacons
from lc_placement.floor_reader import read_floor
from lc_placement.planning import plan_beacons
from lc_sensing.settings import Footprint

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.places import Altered, weakening
from support.sites import explore, hall, simulation
from support.working import Workplace

SEED = int(os.environ.get("SEED", 400))
SENSORS, HOUSES = ("measured", "ideal"), ("aws_small_house", "tb3_house")
SPOTS, ERRANDS, ROBOTS = 50, 200, 8


def mapped(name, sensor, seed=SEED):
    plan = floor(name)[0]
    beacons, database = RESULTS / f"{name}.work.csv", RESULTS / f"{name}.work.{seed}.db"
    if sensor == "measured":
        beacons, database = radio_map(name, seed)
    elif not database.exists():
        lc("place", plan, "-o", beacons)
        lc("explore", plan, "--beacons", beacons, "--seed", seed, "-o", database)
    return Workplace(read_floor(plan), read_beacons(beacons), read_map(database), sensor)


def name_spots(workplace, count):
    """Each by another robot, which has just been put down at a random place. Returns the true places."""
    truth = {}
    for number in range(count):
        day = workplace.day(1, SEED + number)
        truth[f"spot {number}"] = day.place()
        day.name_spot(f"spot {number}")
    return truth


def returns(label, workplace, truth):
    """Two for each spot. One whose naming failed counts as missed."""
    gaps = []
    for number, (name, place) in enumerate([*truth.items()] * 2):
        day = workplace.day(1, SEED + 1000 + number)
        try:
            arrived = day.finish(day.errand(name)).ok
            gaps.append(abs(day.place() - place) if arrived else math.inf)
        except RequestError:
            gaps.append(math.inf)
    show(label, returns=len(gaps), within_1_m=np.mean(np.array(gaps) <= 1), median=np.median(gaps))


def spots():
    for name in HOUSES:
        for sensor in SENSORS:
            workplace = mapped(name, sensor)
            truth = name_spots(workplace, SPOTS)
            returns(f"{name} {sensor}", workplace, truth)
            write_map(saved := RESULTS / "spots.db", workplace.site)
            workplace.site, _ = merge([read_map(saved), mapped(name, sensor, SEED + 1).site])
            returns(f"{name} {sensor}, saved, merged and laid out anew", workplace, truth)


def crowd(label, workplace, truth, robots, count):
    """All errands are given at once, to any robot. Each goes to two spots and waits 5 s at both."""
    day, random = workplace.day(robots, SEED), Random(SEED)
    errands = {day.errand(*(goals := random.sample(list(truth), 2)), wait=5): goals for _ in range(count)}
    ticks, gaps = Counter(), {errand: [] for errand in errands}
    while any(not one.outcome for one in errands) and max(ticks.values(), default=0) < 7200:
        day.run(1)
        for errand, goals in errands.items():
            ticks[errand] += bool(errand.robot and not errand.outcome)
            if errand.reached > len(gaps[errand]):
                gaps[errand].append(abs(day.place(errand.robot) - truth[goals[errand.reached - 1]]))
    done = [one for one in errands if one.outcome and one.outcome.ok]
    show(
        label,
        done=len(done) / count,
        truly_within_1_5_m=sum(max(gaps[one]) <= 1.5 for one in done) / count,
        never_ended=sum(not one.outcome for one in errands),
        median_minutes=np.median(list(ticks.values())) / 120,
        longest_minutes=max(ticks.values()) / 120,
    )


def errands():
    for sensor in SENSORS:
        workplace = mapped(HOUSES[0], sensor)
        truth = {name: at for name, at in name_spots(workplace, 12).items() if name in workplace.site.spots}
        crowd(f"{sensor}, {ROBOTS} robots, {len(truth)} spots", deepcopy(workplace), truth, ROBOTS, ERRANDS)
        crowd(f"{sensor}, baseline: one robot", workplace, truth, 1, ERRANDS // 5)


def lanes():
    """Two robots, each 0.3 m wide, swap rooms through 5 m of corridor. Each run has a map of its own."""
    for sensor in SENSORS:
        for width in (0.5, 0.6, 1.0):
            lane, middle = hall(11, 3.2, (3, 0, 8, 1.2), (3, 1.2 + width, 8, 3.2)), 1.2 + width / 2
            beacons = plan_beacons(lane, Footprint(), sensor)
            arrivals, minutes = [], []
            for seed in range(SEED, SEED + 10):
                site = explore(simulation(lane, beacons, sensor=sensor, seed=seed))[0]
                workplace = Workplace(lane, beacons, site, sensor)
                workplace.name_spot("west", 1.5, middle)
                workplace.name_spot("east", 9.5, middle)
                day = workplace.day([(1.5, middle, 0), (9.5, middle, 3)], seed)
                day.finish(*(pair := (day.errand("east", robot="0"), day.errand("west", robot="1"))))
                arrivals += [one.outcome.ok for one in pair]
                minutes.append(day.tick / 120)
            show(
                f"{sensor}, {width} m",
                arrived=np.mean(arrivals),
                minutes=np.median(minutes),
                longest=max(minutes),
            )


def spoilt(workplace, fault, random):
    """Four robots on errands, and the beacon that has this fault."""
    victim, others = random.choice(workplace.beacons), workplace.beacons
    away = random.choice([one for one in others if 5 < math.dist((one.x, one.y), (victim.x, victim.y)) < 9])
    stand_in = {"silent": [], "moved": [replace(victim, x=away.x, y=away.y)]}.get(fault, [victim])
    workplace.beacons = [one for one in others if one is not victim] + stand_in
    day = workplace.day(4, random.randrange(10**6))

    day.sim.sensor = Altered(day.sim.sensor, weakening(victim.id, 10)) if fault == "weak" else day.sim.sensor
    for _ in range(300):
        day.errand(format_landmark(random.choice([one for one in others if one is not victim]).id))
    return day, victim.id


def beacons():
    """What the map says after a quarter of an hour's errands, in six runs for each fault."""
    for sensor in SENSORS:
        for fault in ("none", "silent", "moved", *["weak"] * (sensor == "measured")):
            verdicts, accused = Counter(), 0
            for run in range(6):
                day, victim = spoilt(mapped(HOUSES[run % 2], sensor), fault, Random(f"{SEED} {fault} {run}"))
                day.run(1800)
                verdicts[day.site.ailments.get(victim, "none")] += 1
                accused += len(day.site.ailments.keys() - {victim})
            show(f"{sensor}, {fault}", verdicts=verdicts, others_accused=accused)


for part in sys.argv[1:] or ("spots", "errands", "lanes", "beacons"):
    {"spots": spots, "errands": errands, "lanes": lanes, "beacons": beacons}[part]()
