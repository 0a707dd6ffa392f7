"""Plug-ins, as a researcher's own file or package gives them to `lc`."""

import socket
import threading
from pathlib import Path

import pytest

from lc_mapper.missions.policies import can_run, installed_policies
from lc_sim.settings import LOOP_FLOOR

EXAMPLE = Path(__file__).parents[2] / "examples/plugins.py"
MINE = """
import landmark_complex as lc

def brief(fleet, robot):
    yield lc.Task(lc.TaskKind.RANDOM_WALK, amount=3 + 20 * int(robot))

def endless(fleet, robot):
    while True:
        yield lc.Task(lc.TaskKind.RANDOM_WALK, amount=1)

def asleep(fleet, robot):
    while True:
        yield lc.Task(lc.TaskKind.STOP)

def backward(fleet, robot):
    yield lc.Task(lc.TaskKind.RANDOM_WALK, amount=-1)

def silent(fleet, robot):
    yield from ()

def boastful(robot, goal):
    yield lc.Command()
    return True

def reckless(robot, goal):
    while True:
        yield lc.Command(-100, 100)

def plain(one, other):
    return True

def garbled(one, other):
    yield float("nan")

def faulty(one, other):
    yield 1 / 0

class Unplugged(lc.PacketSource):
    def poll(self, now):
        raise OSError("no such port")
"""


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    return f"{tmp_path}/mine.py"


@pytest.fixture
def site(explored):
    return LOOP_FLOOR, "--beacons", explored / "beacons.csv"


@pytest.fixture
def navigators(lc, site, explored):
    def compare(*arguments, **status):
        return lc("compare", "navigator", *site, "--complex", explored / "map.db", *arguments, **status)

    return compare


def test_the_examples_policy_maps_the_floor_and_one_that_never_ends_is_cut_short(lc, site, mine):
    entrants = "--with", f"{EXAMPLE}:least_heard", "--with", f"{mine}:endless"
    ours, example, endless = lc("compare", "policy", *site, *entrants, "--seeds", 1, "--count", 3)["scores"]
    assert (ours["name"], ours["holes"], ours["arrived"]) == ("default", 2, 1)
    assert (example["landmarks"], example["arrived"]) == (ours["landmarks"], 1)
    assert endless["observations"] == 3 * ours["observations"]


def test_the_examples_navigator_arrives_and_a_boast_is_found_out(navigators, mine):
    entrants = "--with", f"{EXAMPLE}:zigzag", "--with", f"{mine}:boastful"
    ours, example, boastful = navigators(*entrants, "--count", 6)["scores"]
    assert (ours["arrived"], example["arrived"], example["false_arrivals"]) == (1, 1, 0)
    assert ours["metres_left"] < 0.5 < example["metres_left"]
    assert boastful["false_arrivals"] == round(6 * (1 - boastful["arrived"])) >= 3


def test_a_navigator_cannot_reverse_and_its_trip_ends_when_it_gets_nowhere(
    lc, site, explored, mine, tmp_path
):
    (tmp_path / "trips.csv").write_text("robot,x,y,theta,goal\na,2,3,0,02:00:00:00:00:01\n")
    files = "--complex", explored / "map.db", "--trips", tmp_path / "trips.csv", "--trace", tmp_path / "t.csv"
    result = lc("trial", *site, *files, "--navigator", f"{mine}:reckless", "--patience", 20)
    rows = [line.split(",") for line in (tmp_path / "t.csv").read_text().splitlines()[1:]]
    assert (result["failures"], len(rows)) == ({"blocked": 1}, 22)
    assert {(float(row[2]), float(row[3])) for row in rows} == {(2, 3)}


def test_an_exploration_ends_only_when_the_policy_has_returned_for_every_robot(lc, site, mine, tmp_path):
    explore = "explore", *site, "--policy", f"{mine}:brief", "-o", tmp_path / "map.db"
    alone, pair = lc(*explore, "--robots", 1), lc(*explore, "--robots", 2)
    assert pair["notes"] == ["the policy has no more tasks"]
    assert pair["observations"] > 3 * alone["observations"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plain", "must be a generator function"),
        ("garbled", "must yield a"),
        ("faulty", "ZeroDivisionError"),
        ("absent", "has no function or class named absent"),
    ],
)
def test_a_broken_plug_in_is_named_with_its_fault(name, cause, lc, site, navigators, mine):
    entrant = "--with", f"{mine}:{name}", "--count", 1
    assert cause in navigators(*entrant, status=2)
    assert cause in lc("compare", "policy", *site, *entrant, "--max-observations", 20, status=2)


@pytest.mark.parametrize(
    ("name", "ending"),
    [("asleep", "added no observation"), ("backward", "out of range"), ("silent", "no more tasks")],
)
def test_a_policy_that_gives_no_work_still_ends(name, ending, lc, site, mine, tmp_path):
    explore = "explore", *site, "--policy", f"{mine}:{name}", "--robots", 1, "-o", tmp_path / "map.db"
    assert ending in lc(*explore, status=0 if name == "silent" else 1)["notes"][0]


def test_no_output_replaces_a_plug_ins_file(lc, site, mine):
    assert "is an input" in lc("explore", *site, "--policy", f"{mine}:brief", "-o", mine, "--force", status=2)
    assert Path(mine).read_text() == MINE


def test_an_installed_package_gives_plug_ins_by_name(lc, site, mine, tmp_path, monkeypatch):
    Path(mine).rename(tmp_path / "my_lab.py")
    (listing := tmp_path / "my_lab-1.dist-info").mkdir()
    (listing / "METADATA").write_text("Name: my_lab\nVersion: 1\n")
    (listing / "entry_points.txt").write_text(
        "[landmark_complex.policy]\nquick=my_lab:brief\nlost=gone:away\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    explore = "explore", *site, "-o", tmp_path / "map.db", "--policy"
    assert lc(*explore, "quick") == lc(*explore, "my_lab:brief")
    assert "gone: cannot be loaded" in lc(*explore, "lost", status=2)
    assert "one of default, paper, random, " in lc(*explore, "slow", status=2)
    assert set(installed_policies()) == {"default", "paper", "random", "quick", "lost"}
    assert [can_run(name) for name in ("quick", "lost", "my_lab:brief")] == [True, False, False]


def test_sources_are_heard_side_by_side(lc, mine, tmp_path):
    (tmp_path / "log.csv").write_text(
        "time,id,rssi\n" + "".join(f"{n / 10},c00000000001,-70\n" for n in range(99))
    )
    stop = threading.Event()
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()

    def send():
        with socket.socket(type=socket.SOCK_DGRAM) as radio:
            for number in range(1000):
                radio.sendto(f"c0:00:00:00:00:0{1 + number % 2} -55".encode(), address)
                if stop.wait(0.02):
                    return

    (sender := threading.Thread(target=send)).start()
    try:
        entrants = "--with", f"{EXAMPLE}:UdpRadio", "--with", f"{mine}:Unplugged", "--left", address[1]
        ours = "--source", "log", "--log", tmp_path / "log.csv"
        log, udp, unplugged = lc("compare", "source", *ours, *entrants, "--seconds", 1)["scores"]
    finally:
        stop.set()
        sender.join()
    assert [(one["beacons"], one["median_dbm"]) for one in (log, udp, unplugged)] == [
        (1, -70),
        (2, -55),
        (0, None),
    ]
    assert udp["detected"] > 0
    assert unplugged["health"].endswith("failed: OSError: no such port")
