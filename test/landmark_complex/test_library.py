import doctest
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import landmark_complex as library
from landmark_complex import _floors, _maps, _server, _simulator


@pytest.fixture(scope="module")
def example(explored):
    """The names that the package's first example leaves behind, which the other examples use."""
    floor = library.read_floor(library.EXAMPLE_FLOOR)
    beacons, site = library.read_beacons(explored / "beacons.csv"), library.open_map(explored / "map.db")
    simulator = library.Simulator(floor, beacons)
    return {
        "lc": library,
        "Path": Path,
        "floor": floor,
        "beacons": beacons,
        "site": site,
        "simulator": simulator,
    }


@pytest.mark.parametrize(
    "module", [library, _floors, _maps, _server, _simulator], ids=lambda one: one.__name__
)
def test_the_examples_in_the_docstrings(module, example, tmp_path, monkeypatch):
    if module is _maps:
        pytest.importorskip("gudhi", reason="GUDHI is missing")
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(module, extraglobs={} if module is library else example)
    assert (failed, tried > (1 if module is _server else 3)) == (0, True)


def test_the_library_gives_what_lc_gives(example, explored, lc):
    floor, stored = example["floor"], example["site"]
    beacons = library.plan_beacons(floor)
    assert beacons == example["beacons"]
    site = library.Simulator(floor, beacons).explore()
    assert (site.observations, site.simplices()) == (stored.observations, stored.simplices())
    assert [hole._asdict() for hole in stored.holes()] == lc("holes", explored / "map.db")["holes"]
    first, last = site.landmarks[0], site.landmarks[-1]
    assert stored.route(first, last) == lc("route", explored / "map.db", first, last)["path"]


def test_networkx_and_gudhi_get_the_same_complex(example):
    pytest.importorskip("gudhi", reason="GUDHI is missing")
    site = example["site"]
    graph, tree, names = site.to_networkx(), site.to_gudhi(), site.landmarks
    edges = {frozenset(names[one] for one in face) for face, _ in tree.get_skeleton(1) if len(face) == 2}
    assert edges == set(map(frozenset, graph.edges))
    assert all(
        0 < count <= graph.nodes[a]["observations"] for a, _, count in graph.edges(data="observations")
    )
    assert site.to_gudhi(dimension=1).num_simplices() == len(names) + len(edges)


def test_a_trip_is_measured_by_the_true_poses(example):
    goal = example["beacons"][-1]
    trip = example["simulator"].drive(example["site"], (2.0, 3.0, 0.0), goal.address.upper())
    assert trip.poses[0] == pytest.approx((2, 3, 0))
    assert trip.metres_left == pytest.approx(
        np.hypot(*np.subtract(trip.poses[-1][:2], (goal.x, goal.y))), abs=0.1
    )
    assert 1 <= trip.stretch < 2


def test_landmarks_that_were_never_heard_together_have_no_route(tmp_path):
    rows = [f"{time},c0:00:00:00:00:0{1 + time // 100},-60" for time in (*range(20), *range(100, 120))]
    (tmp_path / "walk.csv").write_text("\n".join(["time,id,rssi", *rows]))
    site = library.replay(tmp_path / "walk.csv")
    assert (site.betti(), site.route(*site.landmarks), site.locate(["nobody"])) == ((2, 0), [], None)


def test_following_a_real_drive(data, lc, tmp_path):
    lines = (data / "radio/flat/teach.csv").read_text().splitlines()
    (tmp_path / "teach.csv").write_text("\n".join(lines[: len(lines) // 4]))
    (tmp_path / "drive.csv").write_text("\n".join(lines[:1500]))
    library.replay(tmp_path / "teach.csv").save(tmp_path / "map.db")
    estimates = library.open_map(tmp_path / "map.db").follow(tmp_path / "drive.csv")
    lc("locate", tmp_path / "map.db", tmp_path / "drive.csv", "-o", tmp_path / "estimates.csv")
    written = np.loadtxt(tmp_path / "estimates.csv", delimiter=",", skiprows=1, usecols=(2, 3))
    assert len(estimates) > 10
    assert written == pytest.approx(np.array([(one.x, one.y) for one in estimates]), abs=0.01)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("lc.read_floor('absent.yaml')", "absent.yaml"),
        ("lc.read_floor(lc.EXAMPLE_FLOOR, robot_raduis=1)", "did you mean robot_radius"),
        ("lc.plan_beacons(floor, 'sonar')", "sensor must be one of"),
        ("lc.Simulator(floor, beacons, robots='4')", "robots must be of type int"),
        ("lc.Simulator(floor, beacons, robots=0)", "robots must be from 1"),
        ("lc.Simulator(floor, [])", "at least one beacon"),
        ("simulator.explore('best')", "policy must be one of default, paper, random"),
        ("simulator.drive(site, (-5, 0, 0), beacons[0].address)", "not on the reachable floor"),
        ("simulator.drive(site, (2, 3, 0), 'c0:00:00:00:00:01')", "no beacon has the address"),
        ("simulator.compare_navigators(site, trips=0)", "at least 1"),
        ("site.route('attic', 'cellar')", "no landmark 'attic'"),
        ("site.draw('map.bmp')", "must end in"),
        ("site.save('precious.png')", "pass overwrite=True"),
        ("site.draw('precious.png')", "pass overwrite=True"),
        ("lc.write_beacons('precious.png', beacons)", "pass overwrite=True"),
        ("lc.open_map('precious.png')", "precious.png"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_nothing_is_lost(call, cause, example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("precious.png").write_text("mine")
    with pytest.raises(library.InputError, match=cause):
        eval(call, dict(example))
    assert [(one.name, one.read_text()) for one in tmp_path.iterdir()] == [("precious.png", "mine")]


def test_no_name_needs_ros_and_a_robots_plug_in_needs_no_scipy():
    program = (
        "import sys; sys.modules['rclpy'] = None; import landmark_complex as lc\n"
        "lc.Command, lc.Controls, lc.Packet, lc.PacketSource, lc.Task, lc.parse_landmark\n"
        "print('scipy' in sys.modules); from landmark_complex import *; print('scipy' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert said.split() == ["False", "True"]
