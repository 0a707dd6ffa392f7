import pytest

import landmark_complex
from lc_cli.main import main
from support.pictures import FLAT_AREA, described, flat

SHEET_AREA, ROOM_AREA = 14 * 9, 3.9 * 6.9  # m2
UNKNOWN = (205, 205, 205)


def flat_with_last_room(folder, colour):
    return described(flat(0.05, UNKNOWN, ["white", "white", colour]).save(folder / "m.png"))


@pytest.mark.parametrize(
    ("colour", "cause", "words"),
    [((170, 170, 170), "unknown_indoors", "m2: grey"), ("teal", "coloured", "m2: colours too dark")],
)
def test_a_lost_room_is_accounted_for_and_warned_of(tmp_path, caplog, colour, cause, words):
    floor = landmark_complex.read_floor(flat_with_last_room(tmp_path, colour))
    assert floor.unplanned[cause] == pytest.approx(ROOM_AREA, rel=0.02)
    assert floor.unplanned["unknown"] == pytest.approx(SHEET_AREA - 12.1 * 7.1, rel=0.02)
    assert floor.area + sum(floor.unplanned.values()) == pytest.approx(SHEET_AREA, abs=0.05)
    assert words in caplog.text


def test_a_whole_floor_gets_no_warning(tmp_path, caplog):
    floor = landmark_complex.read_floor(flat_with_last_room(tmp_path, "white"))
    assert (floor.area, caplog.text) == (pytest.approx(FLAT_AREA, rel=0.01), "")


def test_aisles_that_are_too_narrow_are_named(tmp_path, caplog):
    canvas = flat(0.05, UNKNOWN, ["white"] * 3)
    for step in range(20):
        canvas.box((5, 1.3 + step / 3, 13, 1.35 + step / 3), "black")
    floor = landmark_complex.read_floor(described(canvas.save(tmp_path / "m.png")), robot_radius=0.25)
    assert floor.unplanned["narrow"] == pytest.approx(2 * ROOM_AREA * 0.85, rel=0.1)
    assert "too narrow for the robot" in caplog.text


def test_the_commands_say_how_much_and_why(lc, tmp_path, capsys):
    path, beacons = flat_with_last_room(tmp_path, "teal"), tmp_path / "b.csv"
    for command in (("floor",), ("place", "-o", beacons), ("check", "--beacons", beacons)):
        result = lc(command[0], path, *command[1:])
        assert result["picture_area"] == SHEET_AREA
        assert result["unplanned"]["coloured"] == pytest.approx(ROOM_AREA, rel=0.02)
    assert lc("init", path, "--beacons", beacons, "-o", tmp_path / "m.db")["unplanned"] == result["unplanned"]
    assert main(["check", str(path), "--beacons", str(beacons)]) == 0
    assert "certified for the planned area; 27 m2 that may be floor" in capsys.readouterr().out
    assert main(["floor", str(path)]) == 0
    assert "of the picture's 126.0 m2\n  40.1 m2: grey or transparent around" in capsys.readouterr().out
