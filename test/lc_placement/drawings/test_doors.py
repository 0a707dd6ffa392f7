import numpy as np
import pytest

from lc_placement.floor import values_at
from lc_placement.floor_reader import FloorSettings, read_floor
from support.pictures import corner_door, turned_over

PIXEL = 0.025  # metres
STYLES = [
    {},
    {"jamb": 0.2, "thickness": 0.25, "leaf": 1.0},
    {"jamb": 0.0, "thickness": 0.25},
    {"hollow": True, "jamb": 0.03, "leaf": 0.9},
    {"hollow": True, "sill": False, "jamb": 0.03},
    {"crossing": False, "jamb": 0.03, "thickness": 0.1, "leaf": 1.0},
    {"jamb": 0.0, "thickness": 0.1},
    {"jamb": 0.1, "thickness": 0.1, "leaf": 1.0},
]


@pytest.mark.parametrize(("way", "style"), list(enumerate(STYLES)))
def test_a_leaf_that_opens_against_a_wall_leaves_that_wall_solid(tmp_path, way, style):
    upright = corner_door(PIXEL, **style).picture()
    hinge = 4.5 - style.get("thickness", 0.15) / 2 - style.get("jamb", 0.05)
    picture, doorway = turned_over(upright, (hinge - style.get("leaf", 0.8) / 2, 3.75), PIXEL, way)
    picture.save(tmp_path / "plan.png")
    floor = read_floor(tmp_path / "plan.png", FloorSettings(resolution=PIXEL))
    (found,) = floor.drawing.doorways.mean(axis=1)
    assert found == pytest.approx(doorway, abs=0.2)
    wall = [turned_over(upright, (4.5, y), PIXEL, way)[1] for y in np.arange(3.8, 6.4, 0.2)]
    assert not values_at(floor.free, floor.to_grid(wall)).any()
    assert values_at(floor.reachable, floor.to_grid(doorway))


def test_the_outer_face_of_a_hollow_wall_is_no_frame(tmp_path):
    canvas = corner_door(PIXEL, hollow=True, thickness=0.25)
    canvas.box((1.5, 3, 4.3, 5), "white")
    floor = read_floor(canvas.save(tmp_path / "plan.png"), FloorSettings(resolution=PIXEL))
    assert floor.area == pytest.approx(28.5, rel=0.06)
