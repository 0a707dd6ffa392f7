import json
import re
import signal
import subprocess
import sys
import time
from itertools import takewhile
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from PIL import Image

from lc_mapper.map.file import read_map
from lc_placement.beacons import read_beacons
from support.fronts import Site

DEMO = [sys.executable, "-m", "lc_cli.ros.demo"]


def run_demo(folder, seed):
    done = subprocess.run(
        [*DEMO, "--seed", str(seed), "-o", folder, "--json"], capture_output=True, text=True
    )
    assert done.stdout, done.stderr
    result = json.loads(done.stdout)
    assert "error" not in result, done.stdout + done.stderr
    assert done.returncode == (0 if result["arrived"] else 1)
    return result


def test_the_demo_arrives_and_leaves_its_files(tmp_path):
    """The nodes' timing makes each run new, and one trip in about 25 misses, so a miss gets a second run."""
    result = run_demo(tmp_path, 0)
    if not result["arrived"]:
        result = run_demo(tmp_path, 1)
    assert result["message"].startswith("Arrived after")
    assert result["metres"] > 6
    assert result["metres_left"] < 1.5
    assert read_map(tmp_path / "map.db").places.atlas
    assert result["landmarks"] == len(read_map(tmp_path / "map.db").complex.landmarks)
    assert result["landmarks"] == len(read_beacons(tmp_path / "beacons.csv"))
    assert Image.open(tmp_path / "trip.png").width > 1000


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_no_process_outlives_the_demo(tmp_path, number, status):
    with subprocess.Popen([*DEMO, "-o", tmp_path], stderr=subprocess.PIPE, text=True) as demo:
        assert any("observations" in line for line in demo.stderr)
        pids = [
            path.parent.name for path in Path("/proc").glob("[0-9]*/stat") if parent(path) == str(demo.pid)
        ]
        assert len(pids) == 6
        demo.send_signal(number)
        assert demo.wait(30) == status
    deadline = time.monotonic() + 20
    while any(map(running, pids)):
        assert time.monotonic() < deadline
        time.sleep(0.1)


def parent(stat):
    try:
        return stat.read_text().rpartition(")")[2].split()[1]
    except OSError:
        return None


def test_a_stop_on_the_page_leaves_the_demo_running_and_it_says_how_to_reach_it(tmp_path):
    with subprocess.Popen([*DEMO, "--page", "-o", tmp_path], stderr=subprocess.PIPE, text=True) as demo:
        try:
            said = "".join(takewhile(lambda line: "observations" not in line, demo.stderr))
            site = Site({"url": re.search(r"Open (\S+)", said)[1], "member_url": ""})
            assert site.ask("/api/hold", {})[0] == 200
            assert any("Now the robots are yours" in line for line in demo.stderr)
            settings = re.search("try `(.*) lc fleet status`", said)[1].split()
            command = ["env", *settings, sys.executable, "-m", "lc_cli", "fleet", "status"]
            assert "0 of 4 robots ready" in subprocess.run(command, capture_output=True, text=True).stdout
            assert (site.ask("/api/release", {})[0], demo.poll()) == (200, None)
        finally:
            demo.send_signal(signal.SIGINT)
