"""Starting from a plan on the command line, and what is then made of the map."""

import numpy as np
import pytest
import yaml
from PIL import Image

import landmark_complex
from lc_cli.pictures import maps
from lc_mapper.map.file import read_map
from lc_placement.floor_reader import read_floor
from support.places import FORMAT_3, flat
from support.plans import beacons, papers, planned_site


@pytest.fixture
def files(tmp_path):
    floor, listed = papers(tmp_path)
    return floor, "--beacons", listed


def test_a_new_map_has_every_beacon_and_routes_between_them(lc, files, tmp_path):
    made = lc("init", *files, "-o", tmp_path / "map.db")
    assert (made["landmarks"], made["notes"]) == (8, [])
    assert made["places_area"] == pytest.approx(flat().area, rel=0.2)
    ends = [one.address for one in sorted(beacons(), key=lambda one: one.x)][::7]
    assert len(lc("route", tmp_path / "map.db", *ends)["path"]) > 2


def test_an_image_with_a_resolution_is_the_same_plan(lc, files, tmp_path):
    lc("init", *files, "-o", tmp_path / "a.db")
    lc("init", tmp_path / "floor.png", "--resolution", 0.1, *files[1:], "-o", tmp_path / "b.db")
    assert len({read_map(tmp_path / name).places.atlas.version for name in ("a.db", "b.db")}) == 1


def test_the_exported_map_is_the_plan(lc, files, tmp_path):
    lc("init", *files, "-o", tmp_path / "map.db")
    lc("export", tmp_path / "map.db", "-o", tmp_path / "out.yaml")
    again = read_floor(tmp_path / "out.yaml")
    assert (again.resolution, tuple(again.origin)) == (0.1, (0, 0, 0))
    assert (again.free == flat().free).all()


def test_a_learnt_floor_is_exported_in_metres(lc, tmp_path, explored):
    lc("export", FORMAT_3, "-o", tmp_path / "out.yaml")
    about = yaml.safe_load((tmp_path / "out.yaml").read_text())
    free = np.count_nonzero(np.array(Image.open(tmp_path / about["image"])) > 250) * about["resolution"] ** 2
    assert free == pytest.approx(flat().area, rel=0.25)
    assert "no floor in metres" in lc("export", explored / "map.db", "-o", tmp_path / "no.yaml", status=2)


def test_matches_fit_a_learnt_map_in_place(lc, files, tmp_path):
    (path := tmp_path / "map.db").write_bytes(FORMAT_3.read_bytes())
    matches = [f"--match={one.address}={one.x},{one.y}" for one in beacons()[:4]]
    note = lc("init", files[0], "--from", path, *matches, "-o", path, "--force")["notes"][0]
    assert float(note.split()[5]) < 0.8
    assert read_map(path).places.plan.free.shape == flat().free.shape


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--match", "a=1,2"], "give --from"),
        (["--from", FORMAT_3, "--match", "1,2"], "must be PLACE=X,Y"),
        (["--from", FORMAT_3, "--match", "attic=1,2"], "no landmark 'attic'"),
    ],
)
def test_a_bad_match_is_explained(lc, files, tmp_path, flags, cause):
    assert cause in lc("init", files[0], *flags, "-o", tmp_path / "map.db", status=2)
    assert not (tmp_path / "map.db").exists()


def test_a_list_in_other_units_is_refused_by_name(lc, files, tmp_path):
    files[2].write_text("id,x,y\nc0:00:00:00:00:01,250,120\n")
    message = lc("init", *files, "-o", tmp_path / "map.db", status=2)
    assert "beacons.csv: the beacon c0:00:00:00:00:01 at (250, 120) is off the plan" in message


def test_a_server_starts_from_a_plan_and_keeps_its_points(files, tmp_path):
    for first in (True, False):
        with landmark_complex.Server(tmp_path / "map.db", plan=files[0], beacons=files[2]) as server:
            if first:
                server.name_point("Desk", (7, 2))
            server.add_robot("ada")
            refused = server.go((65, 2))
            assert (refused.done, refused.ok, refused.message) == (True, False, "65,2 is outside the map")
            assert not server.go("desk").done
    with pytest.raises(landmark_complex.InputError, match="plan needs beacons"):
        landmark_complex.Server(tmp_path / "other.db", plan=files[0])


def test_the_demo_starts_from_its_plan(lc, tmp_path):
    assert lc("demo", "--plan", "-o", tmp_path)["arrived"]
    assert len((tmp_path / "trace.csv").read_text().splitlines()) < 2000
    assert "--sensor measured" in lc("demo", "--plan", "--sensor", "ideal", "-o", tmp_path, status=2)


@pytest.mark.parametrize(("site", "most"), [("flat", 0.85), ("hall", 0.7)])
def test_a_real_robot_is_located_on_its_plan_with_no_teaching(lc, data, tmp_path, site, most):
    folder = data / "radio" / site
    lc("init", folder / "plan.yaml", "--beacons", folder / "beacons.csv", "-o", tmp_path / "map.db")
    ours, nearest = lc(
        "compare", "localiser", tmp_path / "map.db", *folder.glob("test.csv*"), "--with", "nearest"
    )["scores"]
    assert ours["median_error"] < most < nearest["median_error"]


def test_a_trips_picture_has_the_map_where_the_floor_is(monkeypatch, tmp_path):
    figures, surveyed = [], {one.id: (one.x, one.y) for one in beacons()}
    monkeypatch.setattr(maps, "save", lambda figure, _: figures.append(figure))
    maps.draw_trip(tmp_path / "trip.png", flat(), planned_site(), surveyed, np.ones((2, 2)), beacons()[0].id)
    real, known = (
        axes.lines[-1 if number else 1].get_xydata() for number, axes in enumerate(figures[0].axes)
    )
    assert np.linalg.norm(real - known) < 0.5
