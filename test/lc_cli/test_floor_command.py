import csv
import json

import numpy as np
import pytest
from PIL import Image

from lc_cli.main import main
from lc_placement.floor_reader import FloorSettings, read_floor
from support.drawings import sketch


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sketch().save("plan.png")
    return tmp_path / "plan.png"


def lc_floor(arguments):
    return main(["floor", "plan.png", *arguments.split()])


def test_beacons_go_into_both_rooms_and_not_into_the_margin(lc, plan):
    placed = lc("place", plan, "--resolution", 0.1, "-o", "b.csv")
    with plan.with_name("b.csv").open() as file:
        x, y = np.transpose([(float(row["x"]), float(row["y"])) for row in csv.DictReader(file)])
    assert 4 < x.min() < 10 < x.max() < 16
    assert 4 < y.min() < y.max() < 12
    assert (placed["read_as"], placed["left_out_rooms"], placed["certified"]) == ("drawing", [], True)
    checked = lc("check", plan, "--resolution", 0.1, "--beacons", "b.csv")
    assert checked["planned_area"] == placed["planned_area"] == pytest.approx(85, abs=1)


def test_a_layout_in_the_margin_is_not_certified_in_silence(plan, capsys):
    assert main(["place", "plan.png", "--resolution", "0.1", "--free-thresh", "0.2", "-o", "b.csv"]) == 0
    assert "certified, but the planned area reaches the image's edge" in capsys.readouterr().out


def test_a_corrected_drawing_is_written_as_a_map_and_drawn(plan, capsys):
    walls = "--wall 4,6,10,6 --wall 10,10,16,10"
    assert lc_floor(f"--resolution 0.1 {walls} -o floor.yaml --plan check.png --json") == 0
    report = json.loads(capsys.readouterr().out)
    assert sorted(round(room["y"]) for room in report["left_out_rooms"]) == [5, 11]
    drawn = read_floor(plan, FloorSettings(resolution=0.1, wall="4,6,10,6;10,10,16,10"))
    written = read_floor(plan.with_name("floor.yaml"))
    assert np.array_equal(written.free, drawn.free)
    assert written.survey.rooms == drawn.survey.rooms
    picture = np.asarray(Image.open("check.png").convert("RGB"))
    planned, left_out = (
        (picture == colour).all(axis=2).sum() for colour in ((200, 234, 200), (226, 180, 236))
    )
    assert left_out / planned == pytest.approx(20 / 69, rel=0.2)


def test_the_sheet_is_drawn_without_a_scale(plan, capsys):
    assert lc_floor("--ruler sheet.svg") == 0
    assert "x (pixels)" in plan.with_name("sheet.svg").read_text()


@pytest.mark.parametrize("output", ["-o plan.yaml", "--plan plan.png", "-o a.yaml --plan a.png", "-o a.png"])
def test_neither_the_drawing_nor_the_new_image_is_overwritten(plan, output):
    before = plan.read_bytes()
    assert lc_floor(f"--resolution 0.1 {output}") == 2
    assert (plan.read_bytes(), list(plan.parent.iterdir())) == (before, [plan])


def test_a_plan_and_a_certificate_use_the_numbers_of_a_sorted_list(lc, plan):
    plan.with_name("b.csv").write_text("id,x,y\n02:00:00:00:00:77,7,8\n02:00:00:00:00:21,7,5\n")
    check = "check", plan, "--resolution", 0.1, "--beacons", "b.csv"
    assert "(7, 8) is outdoors" in lc(*check, "--outdoors", "6,6", status=2)
    assert lc(*check, "--wall", "4,6,10,6", "--plan", "p.svg", status=1)["unheard"] == [21]
    assert "<!-- 77 -->" in plan.with_name("p.svg").read_text()
