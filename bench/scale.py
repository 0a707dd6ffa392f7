"""The cost of `lc place` and `lc check` against area, on generated floors. It needs no outside data.

Arguments go to both commands, as in `bench/scale.py --sensor measured`.
"""

import sys

import numpy as np
import yaml
from PIL import Image

from common import RESULTS, lc, show

SIDES = (50, 100, 200)  # metres; the smallest is the baseline
RESOLUTION = 0.05  # metres


def hall(x, y, side):
    return (x < 0) & (y < 0)


def racks(x, y, side):
    """Rows of 1.2 m by 18 m, with aisles of 3 m and a margin of 6 m."""
    inside = (abs(x - side / 2) < side / 2 - 6) & (abs(y - side / 2) < side / 2 - 6)
    return inside & (x % 22 < 18) & (y % 4.2 < 1.2)


def pillars(x, y, side):
    return (x % 7.3 > 6.7) & (y % 8.1 > 7.5)


def offices(x, y, side):
    """Rooms of 4 m by 5 m with a door of 0.9 m, on both sides of corridors of 2 m."""
    across = abs(y % 12 - 6)  # from the middle of the corridor
    walls = (across > 5.9) | ((across > 1) & (x % 4 < 0.15)) | ((abs(across - 1.07) < 0.08) & (x % 4 < 3.1))
    return walls & (x % 40 > 4)


def draw(obstacles, side, resolution=RESOLUTION):
    metres = (np.arange(round(side / resolution)) + 0.5) * resolution
    free = np.pad(~obstacles(metres[None, :], metres[:, None], side)[1:-1, 1:-1], 1)
    path = RESULTS / f"{obstacles.__name__}.{side}.yaml"
    Image.fromarray(free.astype(np.uint8) * 254).save(path.with_suffix(".png"))
    path.write_text(yaml.safe_dump({"image": path.with_suffix(".png").name, "resolution": resolution}))
    return path


if __name__ == "__main__":
    for kind in (hall, racks, pillars, offices):
        baseline = None
        for side in SIDES:
            plan, layout = draw(kind, side), RESULTS / "scale.csv"
            placed = lc("place", plan, *sys.argv[1:], "-o", layout)
            checked = lc("check", plan, "--beacons", layout, *sys.argv[1:])
            each = 1000 * placed.cpu / placed.result["area"]
            baseline = baseline or each
            show(
                f"{kind.__name__} {side} m",
                m2=round(placed.result["area"]),
                beacons=placed.result["beacons"],
                certified=checked.result["certified"],
                cpu=placed.cpu,
                MB=placed.megabytes,
                ms_per_m2=each,
                of_baseline=each / baseline,
                check_cpu=checked.cpu,
                check_MB=checked.megabytes,
            )
