import json
import os
from pathlib import Path

import pytest
from hypothesis import settings

from lc_cli.main import main
from lc_sim.settings import LOOP_FLOOR
from support.bluez import mock_bluez
from support.places import learn_flat

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("LC_DATA"):
        pytest.skip("the outside data set is missing: set LC_DATA")
    return Path(os.environ["LC_DATA"]).resolve()


@pytest.fixture
def lc(capsys):
    """Run a command, check its exit status, and return its JSON result or its error message."""

    def run(*arguments, status=0):
        capsys.readouterr()
        actual = main([*map(str, arguments), "--json"])
        out, err = capsys.readouterr()
        assert actual == status, out + err
        return err if status == 2 else json.loads(out)

    return run


@pytest.fixture(scope="session")
def explored(tmp_path_factory):
    """A folder with beacons.csv, map.db and trace.csv for the built-in floor. Tests must not change it."""
    folder = tmp_path_factory.mktemp("explored")
    beacons, floor = str(folder / "beacons.csv"), str(LOOP_FLOOR)
    assert main(["place", floor, "-o", beacons]) == 0
    outputs = ["-o", str(folder / "map.db"), "--trace", str(folder / "trace.csv")]
    assert main(["explore", floor, "--beacons", beacons, *outputs]) == 0
    return folder


@pytest.fixture
def ros(tmp_path):
    """Real nodes in processes of their own, on a DDS domain that only this test uses."""
    pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")
    from support.ros import ros_session

    with ros_session(tmp_path) as session:
        yield session


@pytest.fixture
def bluez(tmp_path_factory, monkeypatch):
    with mock_bluez(tmp_path_factory.mktemp("dbus"), monkeypatch) as mock:
        yield mock


@pytest.fixture(scope="session")
def learnt():
    """A flat that robots have explored by the measured radio. Tests must not change it."""
    return learn_flat()
