import numpy as np
import pytest

from lc_placement.beacons import grid_points, read_beacons
from lc_placement.floor import values_at
from lc_placement.optimiser import PlacementSettings
from lc_placement.radio_places.certificate import certify_places
from lc_placement.radio_places.planner import plan_for_places
from support.places import flat
from support.sites import hall, save_floor


@pytest.fixture
def place(lc, tmp_path):
    def run(floor, *options, **status):
        output = tmp_path / "beacons.csv"
        result = lc(
            "place", save_floor(floor, tmp_path), "--sensor", "measured", "-o", output, *options, **status
        )
        return result if status else (result, read_beacons(output, floor))

    return run


def test_robots_that_measure_their_motion_get_fewer_beacons_and_a_certificate_of_their_own(
    place, lc, tmp_path
):
    floor = hall(14, 8, (6.9, 0, 7.1, 3), (6.9, 4, 7.1, 8))
    counts = [len(place(floor, "--motion", one)[1]) for one in ("commands", "gyro", "odometry")]
    assert counts == [int(floor.area / each) for each in (5, 8, 8)]
    few = place(floor, "--motion", "odometry", "--budget", 7)[0]
    check = "check", tmp_path / "floor.yaml", "--beacons", tmp_path / "beacons.csv", "--sensor", "measured"
    assert few["distinct"] > lc(*check, status=1)["distinct"] + 0.1


def test_beacons_hang_low_on_the_walls_of_every_room(place, lc, tmp_path):
    result, beacons = place(flat(), "--plan", tmp_path / "plan.png")
    assert (result["certified"], len(beacons)) == (True, int(flat().area / 5))
    assert {one.height for one in beacons} == {0.4}
    assert values_at(flat().clearance, grid_points(beacons, flat())).max() <= 0.25
    assert 3 <= sum(one.x < 4.5 for one in beacons) <= len(beacons) - 3
    checked = lc(
        "check", tmp_path / "floor.yaml", "--beacons", tmp_path / "beacons.csv", "--sensor", "measured"
    )
    assert checked["median_separation"] == result["median_separation"]


def test_the_middle_of_a_hall_gets_ceiling_beacons_unless_only_walls_are_allowed(place):
    floor = hall(16, 16)
    high = [one for one in place(floor)[1] if one.height == 2.5]
    assert high
    assert values_at(floor.clearance, grid_points(high, floor)).min() > 2
    assert {one.height for one in place(floor, "--walls-only")[1]} == {0.4}


def test_installed_beacons_and_the_budget_are_kept(place, tmp_path):
    (tmp_path / "old.csv").write_text("id,x,y,z\nc0:00:00:00:00:01,1,1,\nc0:00:00:00:00:02,2,4,2.2\n")
    _, beacons = place(flat(), "--keep", tmp_path / "old.csv", "--budget", 5)
    assert [one.height for one in beacons] == [2.5, 2.2, 0.4, 0.4, 0.4]
    assert max(one.x for one in beacons) > 4.6
    assert "2 beacons are installed" in place(flat(), "--keep", tmp_path / "old.csv", "--budget", 1, status=2)
    assert "--redundant is for lines of sight" in place(flat(), "--redundant", "--force", status=2)


def test_a_zone_that_is_far_from_every_wall_and_from_the_installed_beacon():
    floor, installed = hall(24, 8), np.array([[230.0, 40, 2.5]])
    zone = np.zeros_like(floor.reachable)
    zone[28:52, 30:80] = True
    added = plan_for_places(floor, zone, PlacementSettings(), installed)
    assert (added[:, 2].tolist(), values_at(zone, added[:, :2]).all()) == ([2.5] * 3, True)
    assert certify_places(floor, zone, installed).coverage == 0


def test_the_certificate_points_at_the_end_that_has_no_beacon():
    floor = hall(14, 3)
    points = floor.to_grid([(0.25, 1.5), (1.5, 0.25), (2.5, 2.75), (4, 0.25), (5, 2.75)])
    certificate = certify_places(floor, floor.reachable, np.column_stack([points, [0.4] * 5]))
    assert certificate.confusable_places[0].x > 8
    assert np.nanmin(certificate.separations[:, :40]) > 1.5 > np.nanmax(certificate.separations[:, 100:])
    assert (np.isfinite(certificate.separations) == floor.reachable).all()
    assert "hard to tell from nearby places" in certificate.faults(0.1)[0]
