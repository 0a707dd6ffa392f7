"""The server and three robots as separate hosts, on a network that loses packets and comes apart."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from lc_cli.ros.processes import Processes
from lc_mapper.map_file import is_map, read_map

HOSTS = ("server", "a", "b", "c")
SERVER_ADDRESS = "192.0.2.1"
SCRIPT = Path(__file__).with_name("support") / "scripted_detector.py"
HOOK = "{ type filter hook input priority 0; }"
CHAIN = f"add table inet air; add chain inet air in {HOOK}; flush chain inet air in"


def inside(host):
    return ["ip", "netns", "exec", f"lc{os.getpid()}{host}"]


def set_loss(host, percent):
    chance = f"numgen random mod 100 < {percent}" if percent < 100 else ""
    subprocess.run(
        [*inside(host), "nft", f"{CHAIN}; add rule inet air in iifname eth0 {chance} drop"], check=True
    )


@pytest.fixture
def network():
    """Namespaces that are joined to each other and to nothing else."""
    if os.geteuid() or not (shutil.which("ip") and shutil.which("nft")):
        pytest.skip("network namespaces need root, iproute2 and nftables")
    with ExitStack() as stack:
        for host in ("switch", *HOSTS):
            subprocess.run(["ip", "netns", "add", inside(host)[-1]], check=True)
            stack.callback(subprocess.run, ["ip", "netns", "delete", inside(host)[-1]])
        commands = [("switch", "link add name air up type bridge")]
        for number, host in enumerate(HOSTS, 1):
            far_end = f"name eth0 netns {inside(host)[-1]}"
            commands += [
                ("switch", f"link add name port{number} up master air type veth peer {far_end}"),
                (host, f"address add 192.0.2.{number}/24 dev eth0"),
                (host, "link set eth0 up"),
                (host, "link set lo up"),
            ]
        for host, command in commands:
            subprocess.run([*inside(host), "ip", *command.split()], check=True)
        yield


def test_each_observation_is_stored_once_through_loss_a_partition_and_kills(network, tmp_path, monkeypatch):
    database = tmp_path / "map.db"
    monkeypatch.delenv("ROS_DISCOVERY_SERVER", raising=False)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    monkeypatch.setenv("ROS_STATIC_PEERS", SERVER_ADDRESS)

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
            pace["contact"] = "none"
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
