"""Open-RMF's demo plans, read with no flag but the scale, against what its authors traced.

The truth is where the robot's centre can be on Open-RMF's floors, among its walls and through its doors.

usage: bench/drawings.py CHECKOUT [PLAN ...], where CHECKOUT is a copy of open-rmf/rmf_demos
"""

import math
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import yaml
from PIL import Image, ImageDraw
from scipy import ndimage

from common import RESULTS, lc, show
from lc_placement.beacons import grid_points, read_beacons
from lc_placement.floor import Floor, values_at
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_placement.map_image import read_picture
from lc_placement.masks import grown, paint, shrunk

PLANS = {
    "office": ("office", "L1"),
    "hotel_L1": ("hotel", "L1"),
    "hotel_L2": ("hotel", "L2"),
    "hotel_L3": ("hotel", "L3"),
    "clinic": ("clinic", "L1"),
    "airport_terminal": ("airport_terminal", "L1"),
}
# Model-labelled, in pixels: where the drawing has an unbroken wall, and Open-RMF's model a door or a gap.
DRAWN_WALLS = {
    "hotel_L1": [
        [(320, 199), (386, 199)],  # kitchen
        [(445, 546), (555, 546)],  # store
        [(275, 367), (386, 367)],  # two lifts
        [(275, 406), (345, 406)],  # one lift
        [(478, 615), (478, 595), (590, 595)],  # washroom
    ]
}
BLANK = 200  # grey level above which the paper is blank
WALL = 0.1  # metres thick, as Open-RMF builds them
SMALLEST_ROOM = 2.0  # square metres


def measure_of(level):
    """Open-RMF's longest measurement, as --measure takes it."""
    first, second, known = max(level["measurements"], key=lambda one: one[2]["distance"][1])
    return [*level["vertices"][first][:2], *level["vertices"][second][:2], known["distance"][1]]


def truth(plan, level, floor):
    """The cells that are indoors, those that are free, and those where the drawing is blank."""
    *ends, metres = measure_of(level)
    pixel, grey = metres / math.dist(ends[:2], ends[2:]), read_picture(plan).on_paper()

    def on_grid(pixels):
        return floor.to_grid((np.multiply(pixels, (1, -1)) + np.array([0, len(grey)])) * pixel)

    corners = on_grid([vertex[:2] for vertex in level["vertices"]])

    def filled(polygons):
        picture = Image.new("1", floor.free.shape[::-1])
        for polygon in polygons:
            ImageDraw.Draw(picture).polygon([tuple(one) for one in corners[polygon["vertices"]]], 1)
        return np.array(picture)

    paved, walls, inked = filled(level["floors"]), np.zeros_like(floor.free), np.zeros_like(floor.free)
    drawn = [pair for run in DRAWN_WALLS.get(plan.stem, []) for pair in pairwise(on_grid(run))]
    for start, end in [*(corners[wall[:2]] for wall in level["walls"]), *drawn]:
        paint(walls, start, end, max(WALL / 2 / floor.resolution, 0.75))
    inked[tuple(((np.argwhere(grey < BLANK) + 0.5) * pixel / floor.resolution).astype(int).T)] = True
    free = paved & ~filled(level.get("holes", [])) & ~walls
    return ndimage.binary_fill_holes(paved | walls), free, ~inked


def score(checkout, name):
    building, storey = PLANS[name]
    folder = checkout / "rmf_demos_maps/maps" / building
    level = yaml.safe_load((folder / f"{building}.building.yaml").read_text())["levels"][storey]
    plan, measure = folder / f"{name}.png", ",".join(map(str, measure_of(level)))
    beacons = RESULTS / f"{name}.csv"
    beacons.unlink(missing_ok=True)
    run = lc("place", plan, "--measure", measure, "-o", beacons, "--plan", RESULTS / f"{name}.plan.png")
    floor = read_floor(plan, FloorSettings(measure=measure))
    indoors, free, blank = truth(plan, level, floor)
    clear = shrunk(blank, floor.robot_radius / floor.resolution)
    true = Floor(free, floor.resolution, robot_radius=floor.robot_radius)
    others, count = ndimage.label(shrunk(free, floor.robot_radius / floor.resolution) & ~true.reachable)
    rooms = [others == label for label in range(1, count + 1)]
    rooms = [room for room in rooms if room.sum() * floor.resolution**2 >= SMALLEST_ROOM]
    named = floor.to_grid(np.reshape([room[:2] for room in floor.survey.rooms], (-1, 2)))
    show(
        name,
        true_area=true.area,
        planned_share=float(floor.reachable[true.reachable].mean()),
        planned_share_of_blank=float(floor.reachable[true.reachable & clear].mean()),
        planned_area=run.result["planned_area"],
        left_out_area=run.result["left_out_area"],
        planned_outdoors=float((floor.reachable & ~grown(indoors, 1)).sum() * floor.resolution**2),
        shut_rooms=len(rooms),
        shut_rooms_reported=sum(bool(values_at(room, named).any()) for room in rooms),
        beacons=run.result["beacons"],
        beacons_outdoors=int((~values_at(indoors, grid_points(read_beacons(beacons), floor))).sum()),
        cpu=run.cpu,
        megabytes=run.megabytes,
    )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for plan_name in sys.argv[2:] or PLANS:
        score(Path(sys.argv[1]), plan_name)
