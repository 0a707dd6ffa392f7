"""What `lc place` costs where it is slowest, beside the last release, which takes some ten minutes in all.

Arguments name the cases to run. Both layouts are scored by today's `lc check`.
"""

import sys

from scale import draw, offices

from common import RESULTS, floor, lc, released_lc, show

NARROW, RADIO = ("--fov", 60), ("--sensor", "measured")
CASES = {
    "warehouse": (lambda: floor("open_warehouse")[0], RADIO),
    "hospital": (lambda: floor("aws_hospital")[0], NARROW),
    "offices": (lambda: draw(offices, 60), RADIO),
    "lobby": (lambda: floor("levine_lobby_p2")[0], NARROW),
}
SCORES = ("beacons", "coverage", "distinct", "betti", "false_holes", "certified")

for name in sys.argv[1:] or CASES:
    make_plan, sensor = CASES[name]
    plan = make_plan()
    for version, command in (("now", lc), ("released", released_lc)):
        layout = RESULTS / f"placing.{name}.{version}.csv"
        layout.unlink(missing_ok=True)
        run = command("place", plan, *sensor, "-o", layout)
        checked = lc("check", plan, "--beacons", layout, *sensor).result
        scores = {score: checked[score] for score in SCORES if score in checked}
        show(f"{name} {version}", cpu=run.cpu, MB=run.megabytes, **scores)
