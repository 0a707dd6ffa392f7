"""Places beside their trips: the real robot's log and the certificate.

Arguments choose among real, logs and certificate.
"""

import csv
import sys
from collections import defaultdict

import numpy as np
from scipy import stats

from common import RESULTS, SEEDS, data, floor, judge, judged_trips, lc, show, show_medians
from lc_placement.beacons import grid_spots, read_beacons
from lc_placement.floor import values_at
from lc_placement.floor_reader import read_floor
from lc_placement.radio_places.certificate import DISTINCT, certify_places
from radio import SEED, world_option


def real():
    """Also with the start of each teaching drive left out, to show how steady the figure is."""
    flat, database, estimates = data() / "radio/flat", RESULTS / "flat.db", RESULTS / "flat.csv"
    header, *rows = (flat / "teach.csv").read_text().splitlines()
    for skipped in (0, 3, 6, 9, 12):
        kept = [row for row in rows if float(row.split(",")[1]) >= skipped]
        (teach := RESULTS / "teach.csv").write_text("\n".join([header, *kept]))
        lc("replay", teach, "-o", database, "--force")
        lc("locate", database, flat / "test.csv", "-o", estimates)
        show(f"real robot, without {skipped} s", **judge("located", estimates, flat / "test_positions.csv"))


def logs():
    """Each real log, with no flags but the localiser's seed."""
    database, estimates = RESULTS / "log.db", RESULTS / "log.csv"
    for name in ("corridor", "loop", "hall", "flat"):
        folder, scores = data() / "radio" / name, []
        lc("replay", *folder.glob("teach.csv*"), "-o", database, "--force")
        for seed in SEEDS:
            lc("locate", database, *folder.glob("test.csv*"), "--seed", seed, "-o", estimates, "--force")
            scores.append(judge("located", estimates, folder / "test_positions.csv"))
        show_medians(name, scores)


def certificate():
    """Thinner and thinner layouts: what the certificate says, beside what trips do."""
    plan, sensor = floor("tb3_house")
    site, world, separations, contacts = read_floor(plan), world_option("measured"), [], []
    for budget in (4, 6, 9, 15):
        beacons, database = RESULTS / f"certificate{budget}.csv", RESULTS / f"certificate{budget}.db"
        placed = lc("place", plan, "--sensor", "measured", "--budget", budget, "-o", beacons).result
        lc("explore", plan, "--beacons", beacons, *world, "--seed", SEED, "-o", database, "--force")
        score = judged_trips(plan, sensor, beacons, database, SEED + 100, *world, count=60, within=1.5)
        figures = {name: placed[name] for name in ("certified", "distinct", "median_separation")}
        show(f"{budget} beacons", **figures, **score)
        grid = certify_places(site, site.reachable, grid_spots(read_beacons(beacons), site)).separations
        trips = defaultdict(list)
        with database.with_suffix(".trial.csv").open() as trace:
            for row in csv.DictReader(trace):
                trips[row["robot"]].append([float(row[name]) for name in ("x", "y", "bumped")])
        for ticks in map(np.array, trips.values()):
            separations.append(np.nanmean(values_at(grid, site.to_grid(ticks[:, :2]))))
            contacts.append(100 * ticks[:, 2].mean())
    weak = np.array(separations) < DISTINCT
    show(
        "contacts in 100 ticks of a trip, by the separation along it",
        rank_correlation=stats.spearmanr(separations, contacts)[0],
        confusable=np.mean(contacts, where=weak),
        distinct=np.mean(contacts, where=~weak),
    )


for part in sys.argv[1:] or ("real", "logs", "certificate"):
    {"real": real, "logs": logs, "certificate": certificate}[part]()
