import numpy as np
import pytest
from PIL import Image

from lc_core.errors import InputError
from lc_placement.floor import values_at
from lc_placement.floor_reader import FloorSettings, read_floor
from support.drawings import Drawing
from support.pictures import FLAT_AREA, PILLAR, described, flat

BRIGHT = [(60, 190, 170), (245, 200, 70), (200, 60, 50)]
PASTEL = [(255, 225, 240), (225, 250, 215), (215, 235, 255)]
DEEP = [(70, 40, 130), (20, 100, 110), (120, 50, 30)]


def assert_is_the_flat(floor):
    assert (floor.read_as, floor.survey.rooms) == ("vacuum", [])
    assert floor.area == pytest.approx(FLAT_AREA, rel=0.04)
    assert not values_at(floor.free, floor.to_grid([PILLAR, (5, 2), (9, 6), (0.5, 0.5)])).any()
    assert floor.islands()[1] == 1


@pytest.mark.parametrize(
    ("name", "paper", "floors", "walls"),
    [
        ("blue.png", (25, 85, 145), BRIGHT, "black"),
        ("white.png", "white", PASTEL, (90, 150, 220)),
        ("clear.png", (0, 0, 0, 0), BRIGHT, (60, 60, 60)),
        ("night.png", (15, 15, 20), DEEP, (210, 210, 210)),
        ("one_hue.png", (25, 85, 145), [(40, 120, 190)] * 3, (110, 200, 250)),
        ("greys.png", "black", [(60, 60, 60)] * 3, "white"),
        ("no_lines.png", "white", BRIGHT, "white"),
        ("night.jpg", "black", PASTEL, (90, 150, 220)),
        ("shared.jpg", (238, 240, 244), BRIGHT, (50, 50, 50)),
    ],
)
def test_rooms_of_any_colour_are_floor(tmp_path, name, paper, floors, walls):
    path = flat(0.05, paper, floors, walls).save(tmp_path / name, quality=85)
    assert_is_the_flat(read_floor(path, FloorSettings(resolution=0.05)))


@pytest.mark.parametrize(("path_colour", "width"), [("white", 0.05), ("red", 0.05), ("black", 0.025)])
def test_paths_labels_and_icons_are_floor(tmp_path, path_colour, width):
    canvas = flat(0.025, "white", BRIGHT)
    canvas.line([(1.5 + step // 2 / 4, (1.5, 5, 5, 1.5)[step % 4]) for step in range(24)], path_colour, width)
    canvas.text("Kitchen", (3, 6.5), "black", font="DejaVuSans-Bold.ttf")
    canvas.text("Hall", (7, 6.5), "white")
    canvas.disc((9, 2.5), 0.22, "black")  # the robot stands in a doorway
    canvas.disc((9, 2.5), 0.16, "white")
    assert_is_the_flat(read_floor(canvas.save(tmp_path / "m.png"), FloorSettings(resolution=0.025)))


def test_a_background_may_be_a_gradient(tmp_path):
    rooms = flat(0.05, (0, 0, 0, 0), BRIGHT).picture()
    shade = Image.linear_gradient("L").resize(rooms.size)
    ground = Image.composite(*(Image.new("RGBA", rooms.size, one) for one in ("navy", "steelblue")), shade)
    Image.alpha_composite(ground, rooms).save(tmp_path / "m.png")
    assert_is_the_flat(read_floor(tmp_path / "m.png", FloorSettings(resolution=0.05)))


def test_a_yaml_file_may_give_the_scale_and_a_flag_goes_by_brightness(tmp_path, caplog):
    path = described(flat(0.05, (25, 85, 145), [(250, 220, 90), *DEEP[:2]]).save(tmp_path / "m.png"))
    assert_is_the_flat(read_floor(path))
    assert read_floor(path, FloorSettings(read_as="grid")).area == pytest.approx(FLAT_AREA / 3, rel=0.05)
    assert "colours too dark for floor" in caplog.text


def test_a_zone_that_is_painted_on_a_grid_stays_closed(tmp_path):
    path = described(flat(0.05, (205, 205, 205), ["white", "white", "red"]).save(tmp_path / "m.png"))
    floor = read_floor(path)
    assert (floor.read_as, floor.area) == ("grid", pytest.approx(FLAT_AREA * 2 / 3, rel=0.05))


def test_a_drawing_whose_rooms_are_all_painted_keeps_its_doors(tmp_path):
    picture = np.array(Drawing(pixel=0.05, pen=0.025, hatching=()).picture())
    for rows, columns in (np.s_[160:300, 80:440], np.s_[80:160, 80:300]):
        picture[rows, columns, 2] //= 2
    Image.fromarray(picture).save(tmp_path / "m.png")
    floor = read_floor(tmp_path / "m.png", FloorSettings(resolution=0.05))
    assert (floor.read_as, len(floor.drawing.doorways)) == ("drawing", 6)


def test_a_picture_with_no_coloured_room_is_refused_as_a_vacuums_map(tmp_path):
    with pytest.raises(InputError, match=r"m\.png: no room stands out"):
        read_floor(flat().save(tmp_path / "m.png"), FloorSettings(resolution=0.05, read_as="vacuum"))


@pytest.mark.filterwarnings("error")
def test_a_room_among_noise_needs_no_background(tmp_path):
    colours = np.random.default_rng(0).integers(0, 256, (60, 60, 3), np.uint8)
    colours[1:-1, 1:-1] = BRIGHT[0]
    Image.fromarray(colours).save(tmp_path / "m.png")
    floor = read_floor(tmp_path / "m.png", FloorSettings(resolution=0.1, read_as="vacuum"))
    assert floor.area == pytest.approx(5.6**2, rel=0.02)


@pytest.mark.parametrize("name", ["m.bmp", "m.gif", "m.tiff", "m.ppm"])
def test_other_picture_formats_give_the_same_floor(tmp_path, name):
    canvas, settings = flat(0.1, (25, 85, 145), BRIGHT, thickness=0.2), FloorSettings(resolution=0.1)
    one, other = (read_floor(canvas.save(tmp_path / file), settings) for file in ("m.png", name))
    assert (other.read_as, other.free.tolist()) == ("vacuum", one.free.tolist())
