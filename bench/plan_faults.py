"""Faults of an owner's plan, and whether ten minutes of one robot's trips find them.

It needs MuJoCo. Arguments such as tb3_house:swapped choose the cases, and SEEDS the number of buildings.
"""

import csv
import logging
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml

import landmark_complex
from common import RESULTS, SEEDS, data, floor, lc, show
from lc_mapper.fleet.upkeep.suspects import suspects
from lc_mapper.map.file import read_map
from lc_mapper.routes.graph import Graph

sys.path.insert(0, str(data()))
import referee

MINUTES = 10
FIRST_SEED = int(os.environ.get("SEED", 201))
SCALES = {"scale 0.8": 0.8, "scale 1.3": 1.3, "scale 2": 2.0}
FAULTS = ("none", "swapped", "wrong room", *SCALES)
CASES = [f"{name}:{fault}" for name in ("tb3_house", "aws_small_house") for fault in FAULTS]


def spoil(papers, fault, house, random):
    """Change the owner's papers, and return the addresses that are now listed at a wrong place."""
    rows, wrong = list(csv.DictReader(papers["beacons"].read_text().splitlines())), []
    first = random.integers(len(rows))
    if fault == "swapped":
        second = random.choice(np.flatnonzero(abs(house.beacons - house.beacons[first]) > 3))
        rows[first]["id"], rows[second]["id"] = wrong = rows[second]["id"], rows[first]["id"]
    elif fault == "wrong room":
        place = house.ground.somewhere(random, 0.2, [house.beacons[first]], 4)
        rows[first].update(x=place.real, y=place.imag)
        wrong = [rows[first]["id"]]
    scale, plan = SCALES.get(fault, 1), yaml.safe_load(papers["plan"].read_text())
    plan.update(resolution=plan["resolution"] * scale, origin=[one * scale for one in plan["origin"]])
    papers["plan"].write_text(yaml.safe_dump(plan))
    with papers["beacons"].open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(row | {axis: float(row[axis]) * scale for axis in "xy"} for row in rows)
    return set(wrong)


def trial(plan, beacons, fault, seed, folder):
    house, random = referee.House(plan, beacons, "vacuum", 1, seed, "measured"), np.random.default_rng(seed)
    papers = referee.owners_papers(house, plan, beacons, folder)
    wrong, scale = spoil(papers, fault, house, random), SCALES.get(fault, 1)
    with landmark_complex.Server(folder / "map.db", seed=seed, **papers) as server:
        match, job = referee.Match(house, server), None
        while house.time < 60 * MINUTES:
            if not job or job.done:
                goal = scale * house.ground.somewhere(random, 0.4, house.things, 0.7)
                job = server.go((goal.real, goal.imag))
            match.step()
    site = read_map(folder / "map.db")
    fit = site.places.chart.plan_fit
    named = {site.name_of(one) for one in suspects(site, Graph(site))}
    found = wrong <= named and abs(fit.scale / scale - 1) < 0.1
    return found, len(named - wrong), round(fit.scale, 2)


logging.disable(logging.WARNING)
for case in sys.argv[1:] or CASES:
    name, fault = case.split(":")
    plan, beacons, results = floor(name)[0], RESULTS / f"{name}.faults.csv", []
    lc("place", plan, "--sensor", "measured", "-o", beacons)
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as scratch:
            results.append(trial(plan, beacons, fault, FIRST_SEED + seed, Path(scratch)))
    found, accused, scales = zip(*results, strict=True)
    show(case, right=sum(found), runs=len(found), sound_beacons_accused=sum(accused), scales=str(scales))
