"""Beacon counts, certificates and cost, beside the authors' layouts and the paper's method."""

from floors import ten_hospitals

from common import PAPER_FLOORS, REAL_FLOORS, RESULTS, floor, judge, lc, show

LAYOUT = RESULTS / "layout.csv"
AUTHORS_CURVE = {
    0: 2458,
    0.2: 1695,
    0.4: 1259,
    0.6: 1177,
    0.8: 1136,
    1: 1167,
    1.2: 1131,
    1.4: 1153,
    1.8: 1218,
}


def place(label, plan, sensor, zone=(), options=()):
    run = lc("place", plan, *sensor, *zone, *options, "-o", LAYOUT)
    score = judge("placement", plan, LAYOUT, *sensor, *zone)
    show(
        label,
        **score,
        m2_each=run.result["area"] / score["beacons"],
        certified=run.result["certified"],
        cpu=run.cpu,
        MB=run.megabytes,
    )


for name in PAPER_FLOORS:
    plan, sensor = floor(name)
    zone = ("--zone", plan.with_name("zone.yaml"))
    show(f"{name} authors", **judge("placement", plan, plan.with_name("beacons.csv"), *sensor, *zone))
    place(f"{name} paper", plan, sensor, zone, ("--method", "paper"))
    place(f"{name} paper, every pose", plan, sensor, zone, ("--method", "paper", "--speck", 0))
    place(f"{name} default", plan, sensor, zone, ("--coverage", 0.995))
for name in REAL_FLOORS:
    place(name, *floor(name))
run = lc("place", ten_hospitals(), "-o", LAYOUT)
show(
    "ten hospitals",
    m2=run.result["area"],
    beacons=run.result["beacons"],
    certified=run.result["certified"],
    cpu=run.cpu,
    MB=run.megabytes,
)
plan, sensor = floor("first")
for shift, theirs in AUTHORS_CURVE.items():
    run = lc(
        "place",
        plan,
        *sensor,
        "--zone",
        plan.with_name("zone.yaml"),
        "--method",
        "paper",
        "--shift",
        shift,
        "-o",
        LAYOUT,
    )
    show(f"shift {shift} m", authors=theirs, ours=run.result["beacons"])
