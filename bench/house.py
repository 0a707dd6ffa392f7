"""Robots in a lived-in building with real physics, as the outside referee runs and scores them.

It needs MuJoCo, and for `brick` the ray tracer's Python in LC_SIONNA_PYTHON. Arguments such as tb3_house:toy
choose the cases, and SEED draws the building's life, the robots and the goals.
"""

import os
import sys

from common import RESULTS, data, floor, lc, measured, show
from radio import HOUSES, trace_rays

KINDS = {
    "vacuum": ("--body", "vacuum"),
    "toy": ("--body", "toy"),
    **{radio: ("--body", "vacuum", "--radio", radio) for radio in ("brick", "single", "slow")},
    "bare": ("--body", "bare", "--explore", 180, "--within", 1.5),
    "fleet": ("--body", "vacuum", "--robots", 4),
}
CASES = [*(f"{name}:{kind}" for name in HOUSES for kind in KINDS if kind != "fleet"), "aws_hospital:fleet"]

for case in sys.argv[1:] or CASES:
    name, kind = case.split(":")
    plan, beacons = floor(name)[0], RESULTS / f"{name}.{kind}.house.csv"
    lc("place", plan, "--sensor", "measured", "-o", beacons)
    if kind == "brick":
        trace_rays(plan, beacons, kind)
    referee = sys.executable, data() / "referee.py", plan, beacons, "--seed", os.environ.get("SEED", 101)
    show(case, **measured(*referee, *KINDS[kind]).result)
