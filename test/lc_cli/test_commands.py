import csv
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from PIL import Image

from lc_cli.main import COMMANDS, main
from lc_mapper.map.file.store import write_map
from lc_mapper.map.site_map import Label
from lc_sim.settings import LOOP_FLOOR
from support.sites import save_floor, site_of, two_rooms

ONE, TWO, THREE = (f"00:00:00:00:00:0{n}" for n in (1, 2, 3))
HEAVY = {"scipy", "matplotlib", "rclpy"}
NAME = "=A1 <b>$x^$ & é"


@pytest.fixture
def small(tmp_path):
    site = site_of((1, 2), (2, 3), (1, 3), (4,))
    site.labels[3] = Label(NAME)
    write_map(tmp_path / "small.db", site)
    return tmp_path / "small.db"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"example:\n  lc {command}" in capsys.readouterr().out


@pytest.mark.parametrize("module", ["lc_cli.main", "lc_navigation.safety.driver"])
def test_quick_starters_import_nothing_heavy(module):
    code = f"import sys, {module}; print([*{HEAVY} & {{*sys.modules}}])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_place_label_and_check(lc, tmp_path):
    floor, beacons = save_floor(two_rooms(), tmp_path), tmp_path / "b.csv"
    placed = lc("place", floor, "-o", beacons, "--plan", tmp_path / "p.png", "--plan", tmp_path / "p.PDF")
    assert (placed["certified"], placed["betti"]) == (True, [1, 0])
    assert Image.open(tmp_path / "p.png").width > 1000
    assert (tmp_path / "p.PDF").read_bytes().startswith(b"%PDF")
    (tmp_path / "t.csv").write_text(f"number,id,name\n1,AA:BB:CC:DD:EE:FF,{NAME}\n", encoding="utf-8")
    assert lc("label", beacons, tmp_path / "t.csv", "-o", beacons)["changed"] == 1
    checked = lc("check", floor, "--beacons", beacons, "--plan", tmp_path / "p.svg")
    assert checked["coverage"] == placed["coverage"]
    assert lc("place", floor, "--keep", beacons, "-o", beacons)["added"] == 0
    assert beacons.read_text(encoding="utf-8").splitlines()[1].startswith("aa:bb:cc:dd:ee:ff,")
    assert lc("check", floor, "--beacons", beacons, "--range", 1, status=1)["faults"]


def test_the_same_seed_gives_the_same_run(lc, explored, tmp_path):
    def trace(seed):
        lc(
            "explore",
            LOOP_FLOOR,
            "--beacons",
            explored / "beacons.csv",
            "--seed",
            seed,
            "--force",
            "-o",
            tmp_path / "m.db",
            "--trace",
            tmp_path / "t.csv",
        )
        return (tmp_path / "t.csv").read_text()

    assert trace(0) == (explored / "trace.csv").read_text()
    assert trace(1) != (explored / "trace.csv").read_text()


@pytest.mark.parametrize("policy", ["default", "paper", "random"])
def test_the_observation_limit_counts_every_tick(lc, explored, tmp_path, policy):
    result = lc(
        "explore",
        LOOP_FLOOR,
        "--beacons",
        explored / "beacons.csv",
        "--policy",
        policy,
        "--max-observations",
        901,
        "-o",
        tmp_path / "m.db",
        "--trace",
        tmp_path / "t.csv",
    )
    assert result["observations"] == len((tmp_path / "t.csv").read_text().splitlines()) - 1 == 901


def test_trial(lc, explored, tmp_path):
    trips, trace = tmp_path / "trips.csv", tmp_path / "t.csv"
    trips.write_text(f"robot,x,y,theta,goal\na,1,2,0,02:00:00:00:00:01\nb,1,2,0,{ONE}\n")
    command = (
        "trial",
        LOOP_FLOOR,
        "--beacons",
        explored / "beacons.csv",
        "--complex",
        explored / "map.db",
        "--trips",
        trips,
    )
    assert lc(*command, "--trace", trace) == {"trips": 2, "arrived": 1, "failures": {"unknown_landmark": 1}}
    rows = list(csv.DictReader(trace.read_text().splitlines()))
    (arrival,) = [row for row in rows if row["arrived"] == "1"]
    assert arrival is [row for row in rows if row["robot"] == "a"][-1]
    assert "02:00:00:00:00:01" in arrival["seen"].split()
    trips.write_text(f"robot,x,y,theta,goal\na,8,4,0,{ONE}\n")
    assert "trips.csv, line 2: a robot at (8, 4) is not on the reachable floor" in lc(*command, status=2)


def test_route_and_holes(lc, small):
    assert lc("route", small, ONE.replace(":", "-"), NAME.upper())["path"] == [ONE, THREE]
    assert lc("route", small, ONE, "00:00:00:00:00:04", status=1)["path"] == []
    assert "small.db: the map has no landmark 'attic'" in lc("route", small, ONE, "attic", status=2)
    holes = lc("holes", small)
    assert holes["betti"] == [2, 1]
    assert sorted(holes["holes"][0]["cycle"]) == [ONE, TWO, THREE]


def test_exports(lc, small, tmp_path):
    for suffix in ("json", "graphml", "csv", "png"):
        lc("export", small, "-o", tmp_path / f"m.{suffix}")
    exported = json.loads((tmp_path / "m.json").read_text())
    assert (exported["format"], exported["simplices"][0], exported["landmarks"][2]["name"]) == (
        1,
        [ONE, TWO],
        NAME,
    )
    assert len({(one["x"], one["y"]) for one in exported["landmarks"]}) == 4
    graph = nx.read_graphml(tmp_path / "m.graphml")
    assert (graph.number_of_edges(), graph.nodes[THREE]["name"]) == (3, NAME)
    row = list(csv.DictReader((tmp_path / "m.csv").read_text(encoding="utf-8").splitlines()))[2]
    assert (row["name"], row["neighbours"]) == ("'" + NAME, f"{ONE} {TWO}")


def test_an_empty_map(lc, tmp_path):
    write_map(tmp_path / "e.db", site_of())
    assert lc("holes", tmp_path / "e.db") == {"betti": [0, 0], "holes": []}
    for suffix in ("json", "png"):
        assert lc("export", tmp_path / "e.db", "-o", tmp_path / f"e.{suffix}") == {"landmarks": 0}
    assert "the map is empty" in lc("route", tmp_path / "e.db", ONE, TWO, status=2)


def test_no_command_overwrites_a_map_unasked(lc, small, explored):
    before, site = small.read_bytes(), (LOOP_FLOOR, "--beacons", explored / "beacons.csv")
    assert "--force" in lc("explore", *site, "-o", small, status=2)
    assert "--force" in lc("merge", explored / "map.db", "-o", small, status=2)
    assert "is a map" in lc("explore", *site, "-o", small.with_name("new.db"), "--trace", small, status=2)
    assert "is a map" in lc("place", LOOP_FLOOR, "-o", small, status=2)
    assert "is a map" in lc("export", small, "-o", small, status=2)
    assert small.read_bytes() == before
    assert lc("merge", small, explored / "map.db", "-o", small, "--force")["landmarks"] > 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("place", "nowhere.yaml", "-o", "b.csv"), "nowhere.yaml: No such file"),
        (("place", LOOP_FLOOR, "-o", "no/b.csv"), "the folder no does not exist"),
        (("place", LOOP_FLOOR, "-o", "b.csv", "--range", "-1"), "range must be from 0.2 to 50, not -1"),
        (("place", LOOP_FLOOR, "-o", "b.csv", "--sensor", "lidar"), "sensor must be one of"),
        (("holes", LOOP_FLOOR), "loop.yaml: this is a text file, not a landmark_complex map"),
        (("holes", "gone.db"), "gone.db: No such file"),
        (("export", "m.db", "-o", "m.doc"), "must end in"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(lc, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    error = lc(*arguments, status=2)
    assert message in error
    assert error.count("\n") == 1
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "usage", "cause"),
    [
        ("explore f.yaml", "lc explore --beacons CSV -o FILE MAP.yaml", "required: --beacons, -o/--output"),
        ("scan --seconds nan", "lc scan", "--seconds: must be above 0, not nan"),
        ("calibrate --seconds 0", "lc calibrate -o FILE ID", "--seconds: must be above 0, not 0"),
    ],
)
def test_a_wrong_call_gets_one_line_of_usage_and_the_cause(arguments, usage, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(arguments.split())
    first, second = capsys.readouterr().err.splitlines()
    assert first == f"usage: {usage} [options]"
    assert second.endswith(cause)


def test_lc_alone_lists_the_commands_and_knows_its_version(capsys):
    assert main([]) == 2
    listing = capsys.readouterr().err
    assert all(f"\n  {command} " in listing for command in COMMANDS)
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    version = ElementTree.parse(Path(__file__).parents[2] / "package.xml").findtext("version")
    assert capsys.readouterr().out == f"lc {version}\n"
