"""`lc fleet`, beside real nodes."""

import json
import math
import signal
import subprocess
import sys
import time
from argparse import Namespace
from pathlib import Path
from types import SimpleNamespace

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from landmark_complex_msgs.msg import Status

from lc_cli.ros.fleet import run
from lc_mapper.map.file import read_map
from support.ros_plans import planned_fleet

LC_FLEET = [sys.executable, "-m", "lc_cli", "fleet"]


@pytest.fixture
def fleet(lc):
    """Runs in this process, which is quicker."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    yield lambda *arguments, status=0: lc("fleet", "--namespace", "/", *arguments, status=status)
    for number, handler in handlers.items():
        signal.signal(number, handler)


def test_a_days_work(ros, ring_site, fleet):
    ros.workplace(ring_site, 2, speed=60.0)
    spot = ros.true_place("robot_0")
    far = max(ring_site.beacons, key=lambda one: math.dist((one.x, one.y), spot))
    assert fleet("name", "Küche", "--robot", "robot_0")["ok"]
    assert fleet("name", "lab", "--landmark", ring_site.id_near(far.x, far.y))["ok"]
    trip = fleet("go", "lab", "--robot", "robot_0")
    assert (trip["robot"], trip["distance"] < 1) == ("robot_0", True)
    assert fleet("close", "lab", "--duration", 600)["message"] == "closed lab"
    errand = fleet("go", "lab", "attic", "küche", "--skip-missed", "--robot", "robot_1")
    assert [(one["goal"], one["outcome"]["code"]) for one in errand["missed"]] == [
        ("lab", "closed"),
        ("attic", "unknown_landmark"),
    ]
    ros.more(ros.statuses, 2)
    assert math.dist(ros.true_place("robot_1"), spot) < 1
    assert fleet("replace", "lab", "C0-00-00-00-00-01")["ok"]
    places = fleet("places")
    assert (places["spots"], places["landmarks"]) == (["Küche"], [{"id": "c0:00:00:00:00:01", "name": "lab"}])
    assert 500 < places["closures"][0]["duration"] < 600
    assert list(read_map(Path(fleet("backup")["path"])).spots) == ["küche"]
    assert "encoding" in fleet("go", "K\udcfcche", status=2)
    assert fleet("replace", "lab", "nonsense", status=1)["code"] == "invalid_request"

    assert fleet("explore", "robot_0", "--policy", "paper", "--detach")["message"] == "started"
    assert fleet("pause")["message"] == "paused the exploration"
    assert fleet("hold", "--robot", "robot_1")["message"] == "held"
    shown = subprocess.run(
        [*LC_FLEET, "status"], capture_output=True, text=True, check=True
    ).stdout.splitlines()
    assert shown[0] == "1 of 2 robots ready; 13 landmarks; exploration paused"
    assert shown[3].split()[:4] == ["robot_1", "not", "ready", "Küche"]
    assert shown[3].endswith("stopped by the hold on this robot")
    assert fleet("stop")["ok"]
    command = [*LC_FLEET, "watch", "--seconds", "1", "--json"]
    watched = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert (len(watched) > 1, json.loads(watched[-1])["exploring"]) == (True, False)


def test_points_jobs_and_docks_on_a_plan(ros, fleet):
    planned_fleet(
        ros, 30.0, {"runtime": 20_000.0, "docks": "0.95,2.9,180deg"}, {"rest_after": 1.0}, dock="topics"
    )
    assert fleet("name", "desk", "--at", "2,1.5,90deg")["message"] == "named the spot desk"
    assert fleet("close", "7,4", "--radius", 0.5)["message"] == "closed 7,4"
    assert fleet("go", "-30,2", status=1)["message"] == "-30,2 is outside the map"
    assert fleet("places")["closures"][0]["place"] == "7,4"
    assert fleet("pause", "--jobs")["message"] == "paused jobs and charging"
    order = "deliver", "desk", "3,3", "--wait", 300, 0, "--unconfirmed", "fail", "continue", "--key", "k"
    assert fleet(*order)["id"] == fleet(*order)["id"] == 1
    assert fleet("deliver", "00:07", "--at", "4:30", "--daily")["pickup"]["place"] == "02:00:00:00:00:07"
    assert fleet("cancel", 2)["state"] == "canceled"
    assert fleet("cancel", 2**40, status=1)["code"] == fleet("jobs", 9, status=1)["code"] == "unknown_job"
    assert fleet("name", "plug", "--at", "0.95,2.9,180deg")["ok"]
    assert fleet("role", "plug", "--dock")["message"] == "plug is a dock"
    assert fleet("resume")["message"] == "resumed jobs and charging"
    ros.until(lambda: ros.state_of("robot_0").activity == "waiting", 120)
    assert (ros.state_of("robot_0").job, fleet("confirm", 1, "pickup")["aboard"]) == (1, True)
    ros.until(lambda: not ros.statuses[-1].jobs and ros.state_of("robot_0").docked, 180)
    assert fleet("jobs", 1)["jobs"][0]["outcome"]["message"] == "delivered to 3,3"
    assert (
        math.dist(ros.true_place("robot_0"), (0.25, 2.9)) < 0.1,
        ros.state_of("robot_0").battery > 0.8,
    ) == (True, True)


def test_of_two_servers_one_must_be_named_but_a_stop_goes_to_both(ros):
    for name in ("east", "west"):
        ros.nodes.start("complex_server", {"database": ros.database.with_stem(name)}, name)
    statuses = [ros.listen(Status, f"/{name}/status") for name in ("east", "west")]
    for received in statuses:
        ros.more(received, 3)
    answer = subprocess.run([*LC_FLEET, "hold", "--release"], capture_output=True, text=True, check=False)
    assert (answer.returncode, "there are servers in /east and /west" in answer.stderr) == (2, True)
    answer = subprocess.run([*LC_FLEET, "hold"], capture_output=True, text=True, check=True)
    assert answer.stdout == "/east: held; /west: held\n"
    ros.until(lambda: all(received[-1].held for received in statuses))


def test_a_stop_does_not_wait_until_a_second_server_is_ruled_out(ros, fleet, monkeypatch):
    def listen_on(seconds):
        if ros.statuses[-1].held:
            raise KeyboardInterrupt
        ros.executor.spin_once(timeout_sec=seconds)

    ros.server()
    ros.more(ros.statuses, 1)
    monkeypatch.setattr("lc_navigation.ros.discovery._ALL_ANNOUNCED", 10**6)
    monkeypatch.setattr(
        "lc_navigation.ros.discovery.time", SimpleNamespace(monotonic=time.monotonic, sleep=listen_on)
    )
    with pytest.raises(KeyboardInterrupt):
        run(Namespace(action="hold", release=False, namespace=None, robot="", timeout=60, json=True))
