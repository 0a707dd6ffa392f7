import json
import os
import shutil
from copy import deepcopy
from pathlib import Path

import pytest
from hypothesis import settings

from lc_cli.main import main
from lc_placement.planning import plan_beacons
from lc_sensing.settings import Footprint
from lc_sim.settings import LOOP_FLOOR
from support.bluez import mock_bluez
from support.places import flat, stored_flat
from support.sites import explore, ring, simulation
from support.working import Workplace

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    if any("launch_testing" in getattr(one, "__name__", "") for one in config.pluginmanager.get_plugins()):
        config.pluginmanager.import_plugin("support.collection")


@pytest.fixture(scope="session", autouse=True)
def _own_state_folder(tmp_path_factory):
    os.environ["XDG_STATE_HOME"] = str(tmp_path_factory.mktemp("state"))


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
    return stored_flat()


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is missing")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is missing")
    with api.sync_playwright() as playwright:
        clean = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
        yield playwright.chromium.launch(executable_path=program, env=clean)


@pytest.fixture(scope="session")
def _mapped_ring():
    beacons = plan_beacons(ring(), Footprint(), "ideal")
    return beacons, explore(simulation(ring(), beacons))[0]


@pytest.fixture
def ring_site(_mapped_ring):
    """A ring of corridors, 14 m by 12, that robots have explored by the ideal sensor. Tests may change it."""
    return Workplace(ring(), _mapped_ring[0], deepcopy(_mapped_ring[1]), "ideal")


@pytest.fixture
def flat_site(learnt):
    """A copy of the learnt flat, which tests may change."""
    return Workplace(flat(), learnt.beacons, deepcopy(learnt.site), "measured")
