import numpy as np
import pytest
from PIL import Image, ImageFilter

from lc_placement.floor import values_at
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_placement.masks import grown
from support.pictures import PILLAR, described, flat

PIXEL = 0.025  # metres
OBSTACLES = [PILLAR, (12.3, 6.5), (10.8, 2), (2.7, 1.95), (7, 7.3)]


def furnished():
    canvas = flat(PIXEL, thickness=0.2, finer=2)
    canvas.disc(OBSTACLES[1], 0.2, "black")
    canvas.box((10, 1.6, 11.6, 2.4), "black")
    canvas.line([(2, 1.6), (3.5, 1.6), (3.5, 2.3), (2, 2.3), (2, 1.6)], "black", 0.03)
    canvas.box((6.9, 7, 7.1, 8), "black")  # a stub of wall
    return canvas


def labelled(font, height, turned=0, bolder=0):
    canvas, letters = furnished(), flat(PIXEL, walls="white", finer=2)
    letters.text("Room 12", (3, 5), "black", height, font, turned)
    letters.text("WC", (7, 4), "black", height, font, turned)
    letters.text("Store", (11, 6.15 - height / 2), "black", height, font)  # just below the pillar
    letters.text("OFFICE", (3, 7.92 - height / 2), "black", height, font)  # it touches the wall
    ink = (
        letters.image.convert("L").filter(ImageFilter.MinFilter(3)) if bolder else letters.image.convert("L")
    )
    canvas.image.paste("black", mask=ink.point(lambda grey: 255 - grey))
    return canvas


def read(folder, canvas, form, **settings):
    picture = canvas.picture().convert("L")
    picture = picture if form == "sheet.png" else picture.crop((36, 36, 524, 324))
    picture.save(path := folder / form, quality=80)
    if form == "map.png":
        return read_floor(described(path, PIXEL), FloorSettings(**settings))
    return read_floor(path, FloorSettings(resolution=PIXEL, **settings))


@pytest.mark.parametrize(
    ("form", "style"),
    [
        ("sheet.png", ("DejaVuSans-Bold.ttf", 0.5, 30, True)),
        ("sheet.png", ("DejaVuSerif-Bold.ttf", 0.45, 90)),
        ("cropped.png", ("cmr10.ttf", 0.5)),
        ("cropped.jpg", ("DejaVuSans.ttf", 0.3, -45)),
        ("map.png", ("DejaVuSans-Bold.ttf", 0.4)),
    ],
)
def test_lettering_is_floor_and_columns_and_furniture_are_not(tmp_path, form, style):
    floor, plain = read(tmp_path, labelled(*style), form), read(tmp_path, furnished(), form)
    assert not (~floor.free & ~grown(~plain.free, 0.1 / floor.resolution)).any()
    shift = 0 if form == "sheet.png" else 0.9
    assert not values_at(floor.reachable, floor.to_grid(np.subtract(OBSTACLES, shift))).any()
    assert floor.islands()[1] == plain.islands()[1] == 4


def test_a_grid_that_is_taken_cell_for_cell_keeps_its_lettering(tmp_path):
    assert read(tmp_path, labelled("DejaVuSans-Bold.ttf", 0.4), "map.png", read_as="grid").islands()[1] > 4


def test_furniture_in_the_shapes_of_letters_stays(tmp_path):
    canvas = furnished()
    for box in [(1.6, 3, 2.6, 3.2), (1.6, 3, 1.8, 4), (2.9, 3.8, 3.9, 4), (3.3, 3, 3.5, 4)]:  # an L and a T
        canvas.box(box, "black")
    canvas.text("Room", (11, 4.5), "black", 0.9, "DejaVuSans.ttf")
    canvas.box((10.9, 3.6, 11.15, 3.85), "black")  # a column as small as a full stop
    floor = read(tmp_path, canvas, "map.png")
    assert floor.islands()[1] == 4 + 3


def test_published_scans_are_read_cell_for_cell(data):
    """Their clutter looks like writing, and they have some streaks."""
    for name in ("aws_hospital", "levine_lobby_p2", "nav2_depot", "willow"):
        (path,) = (data / "maps" / name).glob("*.yaml")
        assert np.array_equal(read_floor(path).free, read_floor(path, FloorSettings(read_as="grid")).free)


def test_a_scan_in_black_and_white_is_not_searched_for_lettering(data, tmp_path):
    scan = read_floor(data / "maps/aws_hospital/hospital.yaml", FloorSettings(read_as="grid"))
    rows, columns = np.nonzero(scan.reachable)
    free = scan.free[rows.min() - 10 : rows.max() + 10, columns.min() - 10 : columns.max() + 10]
    Image.fromarray(free[::-1] * np.uint8(254)).save(path := tmp_path / "map.png")
    assert np.count_nonzero(read_floor(described(path, scan.resolution)).free != free) == 0
