"""The server and three robots as separate hosts, on a network that loses packets and comes apart."""

import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from lc_cli.ros.processes import Processes
from lc_mapper.map.file.schema import is_map, read_map
from lc_sim.settings import LOOP_FLOOR
from support.network import joined, possible

HOSTS = ("server", "a", "b", "c")
SCRIPT = Path(__file__).with_name("support") / "scripted_detector.py"


READY = """
import time
from lc_navigation.ros.client import Commander
with Commander(timeout=60) as commander:
    commander.wait_for_robots()
time.sleep(2)
with Commander(timeout=60) as commander:
    print(*commander.wait_for_robots())
"""


@pytest.fixture
def network():
    if not possible():
        pytest.skip("network namespaces need root, iproute2 and nftables")
    with joined(HOSTS) as hosts:
        yield hosts


def test_each_observation_is_stored_once_through_loss_a_partition_and_kills(network, tmp_path, monkeypatch):
    database, inside, set_loss = tmp_path / "map.db", network.inside, network.set_loss
    monkeypatch.delenv("ROS_DISCOVERY_SERVER", raising=False)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    monkeypatch.setenv("ROS_STATIC_PEERS", network.address("server"))

    def stored(first, last):
        views = read_map(database).complex.views if is_map(database) else {}
        return {view: count for view, count in views.items() if view and first <= view[0] < last}

    def until(condition):
        deadline = time.monotonic() + 150
        while not condition():
            assert time.monotonic() < deadline, stored(0, 9999)
            time.sleep(0.3)

    with closing(Processes(tmp_path / "logs")) as nodes, ExitStack() as scripts:

        def server():
            return nodes.start("complex_server", {"database": database}, prefix=inside("server"))

        def detector(name, first, last):
            script = scripts.enter_context(
                subprocess.Popen([*inside(name), sys.executable, SCRIPT, name, str(first), str(last)])
            )
            scripts.callback(script.kill)
            return script

        def robot(name, first, last):
            pace = {"tick": 0.05, "command_rate": 20, "detection_timeout": 5, "batch_ticks": 20}
            pace |= {"contact": "none", "idle_zeros": True}  # the script counts the velocities
            return nodes.start("controller", pace, name, prefix=inside(name)), detector(name, first, last)

        for host in HOSTS:
            set_loss(host, 30)
        first_server = server()
        robot("a", 1000, 1100)
        _, first_script = robot("b", 2000, 2030)
        doomed = robot("c", 3000, 3010)
        until(lambda: stored(1000, 1100) and len(stored(2000, 2100)) == 30 and len(stored(3000, 3010)) == 10)

        set_loss("b", 100)
        # However long discovery took, the rest of b's views come only once it is cut off.
        first_script.kill()
        detector("b", 2030, 2100)
        for process in doomed:
            process.kill()
        robot("c", 3010, 3030)
        time.sleep(1)
        cut_off_at = len(stored(2000, 2100))
        first_server.kill()
        first_server.wait()
        server()
        until(lambda: stored(3010, 3030))
        assert len(stored(2000, 2100)) == cut_off_at < 100  # the partition is real
        set_loss("b", 30)

        observed = [*range(1000, 1100), *range(2000, 2100), *range(3000, 3030)]
        until(lambda: len(stored(0, 9999)) == len(observed))
    assert stored(0, 9999) == {(number, number + 1): 1 for number in observed}


def test_a_base_that_is_a_host_of_its_own_must_be_among_the_static_peers(network, tmp_path, monkeypatch):
    """As a Create 3 is. Here the simulator plays the base, with the default discovery."""
    monkeypatch.delenv("ROS_DISCOVERY_SERVER", raising=False)
    (tmp_path / "beacons.csv").write_text("id,x,y\n020000000001,1,1\n")

    def on(host, discovery, *peers):
        addresses = ";".join(map(network.address, peers))
        settings = f"ROS_AUTOMATIC_DISCOVERY_RANGE={discovery}", f"ROS_STATIC_PEERS={addresses}"
        return [*network.inside(host), "env", *settings]

    with closing(Processes(tmp_path / "logs")) as nodes:
        site = {"map": LOOP_FLOOR, "beacons": tmp_path / "beacons.csv", "robots": 2}
        nodes.start("simulator", site, prefix=on("c", "SUBNET"))
        nodes.start("complex_server", {"database": tmp_path / "map.db"}, prefix=on("server", "LOCALHOST"))
        nodes.start("controller", {}, "robot_0", prefix=on("a", "LOCALHOST", "server"))
        nodes.start("controller", {}, "robot_1", prefix=on("b", "LOCALHOST", "server", "c"))
        ready = subprocess.check_output([*on("server", "LOCALHOST"), sys.executable, "-c", READY], text=True)
    assert ready.split() == ["robot_1"]
