"""Open-RMF's demo plans, read with no flag but the scale, against the walls and floors that its authors traced.

The truth is where the robot's centre can be on Open-RMF's floor polygons, among its walls and through its doors.
"""

import math
import sys

import numpy as np
import yaml
from PIL import Image, ImageDraw
from scipy import ndimage

from common import RESULTS, data, lc, show
from lc_placement.beacons import grid_points, read_beacons
from lc_placement.floor import Floor, values_at
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_placement.masks import grown, paint, shrunk

PLANS = {
    "office": ("office", "L1"),
    "hotel_L1": ("hotel", "L1"),
    "hotel_L2": ("hotel", "L2"),
    "hotel_L3": ("hotel", "L3"),
    "clinic": ("clinic", "L1"),
    "airport_terminal": ("airport_terminal", "L1"),
}
# Model-labelled: a pixel near each door that Open-RMF's model has but the drawing does not show.
NOT_DRAWN = {"hotel_L1": [(360, 198), (505, 545)]}
WALL = 0.1  # metres thick, as Open-RMF builds them
SMALLEST_ROOM = 2.0  # square metres


def measure_of(level):
    """Open-RMF's longest measurement, as --measure takes it."""
    first, second, known = max(level["measurements"], key=lambda one: one[2]["distance"][1])
    return [*level["vertices"][first][:2], *level["vertices"][second][:2], known["distance"][1]]


def truth(name, level, floor):
    """The cells that are indoors, and those that are free."""
    *ends, metres = measure_of(level)
    pixel = metres / math.dist(ends[:2], ends[2:])
    pixels = np.array([vertex[:2] for vertex in level["vertices"]])
    height = Image.open(data() / f"plans/{name}.png").height
    corners = floor.to_grid((pixels * (1, -1) + (0, height)) * pixel)

    def filled(polygons):
        picture = Image.new("1", floor.free.shape[::-1])
        for polygon in polygons:
            ImageDraw.Draw(picture).polygon([tuple(one) for one in corners[polygon["vertices"]]], 1)
        return np.array(picture)

    paved, walls = filled(level["floors"]), np.zeros_like(floor.free)
    shut = [
        door
        for door in level.get("doors", [])
        if any(math.dist(pixels[door[:2]].mean(axis=0), place) < 20 for place in NOT_DRAWN.get(name, []))
    ]
    for first, second, _ in [*level["walls"], *shut]:
        paint(walls, corners[first], corners[second], max(WALL / 2 / floor.resolution, 0.75))
    return ndimage.binary_fill_holes(paved | walls), paved & ~filled(level.get("holes", [])) & ~walls


def score(name):
    building, storey = PLANS[name]
    level = yaml.safe_load((data() / f"plans/{building}.building.yaml").read_text())["levels"][storey]
    plan, measure = data() / f"plans/{name}.png", ",".join(map(str, measure_of(level)))
    beacons = RESULTS / f"{name}.csv"
    beacons.unlink(missing_ok=True)
    run = lc("place", plan, "--measure", measure, "-o", beacons, "--plan", RESULTS / f"{name}.plan.png")
    floor = read_floor(plan, FloorSettings(measure=measure))
    indoors, free = truth(name, level, floor)
    true = Floor(free, floor.resolution, robot_radius=floor.robot_radius)
    others, count = ndimage.label(shrunk(free, floor.robot_radius / floor.resolution) & ~true.reachable)
    rooms = [others == label for label in range(1, count + 1)]
    rooms = [room for room in rooms if room.sum() * floor.resolution**2 >= SMALLEST_ROOM]
    named = floor.to_grid(np.reshape([room[:2] for room in floor.survey.rooms], (-1, 2)))
    show(
        name,
        true_area=true.area,
        planned_share=float(floor.reachable[true.reachable].mean()),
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
    for plan_name in sys.argv[1:] or PLANS:
        score(plan_name)
