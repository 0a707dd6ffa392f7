"""Holes, immersion and replay: speed and accuracy, each beside a plain baseline."""

import csv
import gzip
import sys
import time
from datetime import datetime, timezone

import gudhi
import numpy as np
from scipy.sparse import csgraph
from scipy.spatial import procrustes

from common import PAPER_FLOORS, RESULTS, data, judge, lc, measured, released_lc, show
from lc_mapper.holes.cycles import short_cycles
from lc_mapper.holes.homology import Homology
from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.routes.graph import overlaps
from lc_mapper.views.immersion import immerse
from recall import paper_site

READ_ONLY = "import csv, gzip, sys; print(sum(1 for _ in csv.reader(gzip.open(sys.argv[1], 'rt'))))"


def fastest(work):
    times = []
    for _ in range(3):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def gudhi_betti(complex_):
    tree = gudhi.SimplexTree()
    for simplex in (*complex_.edges, *complex_.triangles):
        tree.insert(simplex)
    tree.compute_persistence(homology_coeff_field=2)
    return tree.betti_numbers()


def chained(complex_, copies):
    """Copies of a complex, each joined to the next by an edge."""
    size, views = len(complex_.landmarks), complex_.maximal_simplices()
    joints = [(copy * size - 1, copy * size) for copy in range(1, copies)]
    return LandmarkComplex(
        [*([one + copy * size for one in view] for copy in range(copies) for view in views), *joints]
    )


def classical_mds(complex_):
    squared = csgraph.shortest_path(overlaps(complex_, sorted(complex_.landmarks)), unweighted=True) ** 2
    values, vectors = np.linalg.eigh(squared.mean(0) + squared.mean(1)[:, None] - squared - squared.mean())
    return vectors[:, -2:] * np.sqrt(values[-2:])


def respelt(log):
    """The same readings as other tools give them: with ISO times, two receivers and commands to stand."""
    other = RESULTS / "mall.respelt.csv"
    with gzip.open(log, "rt") as source, other.open("w") as target:
        target.write("robot,time,id,rssi,age,receiver,speed,turn_rate,motion\n")
        for number, row in enumerate(csv.DictReader(source)):
            row["time"] = datetime.fromtimestamp(float(row["time"]), timezone.utc).isoformat()
            print(*row.values(), ("left", "right")[number % 2], 0, 0, "commands", sep=",", file=target)
    return other


def replay_costs(log, database):
    """The least of three runs, in turn with those of the last release."""
    arguments = "replay", log, "-o", database, "--force"
    before, now = zip(*((released_lc(*arguments), lc(*arguments)) for _ in range(3)), strict=True)
    return {
        "cpu": min(run.cpu for run in now),
        "released_cpu": min(run.cpu for run in before),
        "MB": now[0].megabytes,
        "released_MB": before[0].megabytes,
    }


# These come first, since a child's peak memory is never below its parent's at the start.
for name in ("wifi", "ble", "upstairs"):
    log = data() / f"radio/mall/{name}.csv.gz"
    database = RESULTS / "mall.db"
    exported = RESULTS / "mall.json"
    costs = replay_costs(log, database)
    lc("export", database, "-o", exported)
    score = judge("shape", exported, log.with_name(f"{name}_positions.csv"))
    show(
        f"mall {name}",
        **score,
        **costs,
        reading_alone=measured(sys.executable, "-c", READ_ONLY, log).cpu,
    )
show("mall wifi, respelt", **replay_costs(respelt(data() / "radio/mall/wifi.csv.gz"), RESULTS / "mall.db"))
show(
    "start",
    lc_help=min(
        measured("sh", "-c", f"{sys.executable} -m lc_cli --help >/dev/null; echo 0").wall for _ in range(5)
    ),
    python=min(measured(sys.executable, "-c", "print(0)").wall for _ in range(5)),
)
for copies in (1, 10):
    complex_ = chained(paper_site("second")[2].complex, copies)
    ours = fastest(lambda c=complex_: short_cycles(Homology(c)))
    theirs = fastest(lambda c=complex_: gudhi_betti(c))
    show(
        f"holes x{copies}",
        size=complex_.size,
        betti=Homology(complex_).betti,
        ours=ours,
        gudhi=theirs,
        immersion=fastest(lambda c=complex_: immerse(c)),
        as_if_by_radio=fastest(lambda c=complex_: immerse(c, by_radio=True)),
    )
for name in PAPER_FLOORS:
    truth = paper_site(name)[2]
    drawn = list(immerse(truth.complex).values())
    show(
        f"{name} disparity",
        ours=procrustes(truth.points, drawn)[2],
        mds=procrustes(truth.points, classical_mds(truth.complex))[2],
    )
