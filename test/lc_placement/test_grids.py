"""Grids that the map server's rules alone would misread: streaks between rays, and transparent paper."""

import logging

import numpy as np
import pytest
from PIL import Image

from lc_core.errors import InputError
from lc_placement.floor import values_at
from lc_placement.floor_reader import FloorSettings, read_floor
from support.pictures import FLAT_AREA, Canvas, described, flat, scanned

ROOM_AREA = 7.7 * 5.7  # m2 in which the robot's centre can be, in the scanned room without its cupboard
CUPBOARD, OUTSIDE_THE_WINDOW = (7, 5.5), np.mgrid[9.6:13:0.05, 1:7:0.05].reshape(2, -1).T


def scan_of_a_room(folder, degrees, poses=((4, 3.5),)):
    """A room of 8 by 6 m with a window, and with a cupboard that hides a corner."""
    canvas = Canvas(0.05, "white")
    for wall in [(1, 1, 9, 1), (1, 7, 9, 7), (1, 1, 1, 7), (9, 1, 9, 3), (9, 4.2, 9, 7)]:
        canvas.box(wall, "black", 0.05)
    canvas.box(CUPBOARD * 2, "black", 0.4)
    solid = np.asarray(canvas.picture().convert("L"))[::-1] == 0
    Image.fromarray(scanned(solid, poses, degrees)[::-1]).save(folder / "scan.png")
    return described(folder / "scan.png")


@pytest.mark.parametrize("degrees", [1, 2, 4])
def test_streaks_between_rays_are_floor_but_not_what_was_never_seen(tmp_path, degrees):
    floor = read_floor(scan_of_a_room(tmp_path, degrees))
    assert 0.8 * ROOM_AREA < floor.area < ROOM_AREA
    assert not values_at(floor.free, floor.to_grid([CUPBOARD, (8.3, 6.3)])).any()
    assert not values_at(floor.reachable, floor.to_grid(OUTSIDE_THE_WINDOW)).any()


def test_a_grid_that_is_taken_cell_for_cell_says_what_its_streaks_block(tmp_path, caplog):
    path = scan_of_a_room(tmp_path, 2)
    floor = read_floor(path, FloorSettings(read_as="grid"))
    assert np.array_equal(floor.free[::-1], np.asarray(Image.open(tmp_path / "scan.png")) == 254)
    assert floor.unplanned["streaks"] > 5
    assert "thin streaks of unknown cells between laser rays; --fill-streaks" in caplog.text


def test_a_few_streaks_stay_unknown_unless_asked(tmp_path, caplog):
    path = scan_of_a_room(tmp_path, 0.75)
    with caplog.at_level(logging.INFO):
        floor = read_floor(path)
    assert np.array_equal(floor.free[::-1], np.asarray(Image.open(tmp_path / "scan.png")) == 254)
    assert "--fill-streaks takes them for floor" in caplog.text
    assert read_floor(path, FloorSettings(fill_streaks=True)).area > floor.area + 1


def test_gaps_in_a_wall_and_thin_grey_walls_are_no_streaks(tmp_path):
    grey = np.pad(np.full((60, 90), 254, np.uint8), 1)
    grey[:, 30], grey[::4, 30], grey[:, 60] = 205, 0, 150
    Image.fromarray(np.pad(grey, 5, constant_values=205)).save(tmp_path / "m.png")
    assert len(read_floor(described(tmp_path / "m.png"), FloorSettings(fill_streaks=True)).survey.rooms) == 2


@pytest.mark.parametrize("with_yaml", [False, True])
@pytest.mark.parametrize(
    ("mode", "hidden", "ink"),
    [("RGBA", 0, "black"), ("LA", 255, "black"), ("P", 0, "navy"), ("RGBA", 0, "white")],
)
def test_lines_on_a_transparent_background_enclose_rooms(tmp_path, mode, hidden, ink, with_yaml):
    picture = flat(0.1, (hidden, hidden, hidden, 0), walls=ink, thickness=0.2).picture()
    picture = picture if with_yaml else picture.crop((9, 9, 131, 81))
    (picture.quantize() if mode == "P" else picture.convert(mode)).save(image := tmp_path / "m.png")
    floor = (
        read_floor(described(image, 0.1)) if with_yaml else read_floor(image, FloorSettings(resolution=0.1))
    )
    assert (floor.area, floor.survey.rooms) == (pytest.approx(FLAT_AREA, rel=0.04), [])


@pytest.mark.parametrize("with_yaml", [False, True])
def test_what_is_transparent_on_a_scan_stays_unknown(tmp_path, with_yaml):
    image = flat(0.05, (255, 255, 255, 0), [(254, 254, 254)] * 2).save(tmp_path / "m.png")
    floor = read_floor(described(image)) if with_yaml else read_floor(image, FloorSettings(resolution=0.05))
    assert floor.area == pytest.approx(FLAT_AREA * 2 / 3, rel=0.04)
    assert floor.unplanned["transparent"] == pytest.approx(3.9 * 6.9, rel=0.03)


def test_a_picture_with_no_floor_says_what_it_has_instead(tmp_path):
    image = flat(0.1, (0, 0, 0, 0), thickness=0.2).save(tmp_path / "m.png")
    with pytest.raises(InputError, match=r"The picture has 7\d\.\d m2: transparent"):
        read_floor(image, FloorSettings(resolution=0.1, read_as="grid"))
