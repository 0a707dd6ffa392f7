import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from scipy import ndimage

from lc_placement.floor import Floor
from lc_sim.gazebo.walls import wall_boxes
from lc_sim.settings import LOOP_FLOOR
from support.sites import ring


@pytest.mark.parametrize("seed", range(5))
def test_boxes_close_every_wall_and_take_no_free_cell(seed):
    floor = Floor(ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(50, 70)), 3) > -0.05, 0.1)
    covered = np.zeros((52, 72), bool)
    for left, bottom, right, top in wall_boxes(floor):
        covered[bottom + 1 : top + 1, left + 1 : right + 1] = True
    free = np.pad(floor.free, 1)
    assert not (covered & free).any()
    assert covered[ndimage.binary_dilation(np.pad(floor.reachable, 1)) & ~free].all()


def test_straight_walls_become_few_boxes():
    assert len(wall_boxes(ring())) == 8


@pytest.fixture(params=["harmonic", "fortress"])
def written(lc, explored, tmp_path, request):
    lc(
        "world",
        LOOP_FLOOR,
        "--beacons",
        explored / "beacons.csv",
        "--robots",
        2,
        "--gazebo",
        request.param,
        "-o",
        tmp_path,
    )
    return tmp_path


def test_the_bridge_names_the_worlds_topics(written):
    world = ElementTree.parse(written / "world.sdf")
    bridged = {
        entry["gz_topic_name"]: entry for entry in yaml.safe_load((written / "bridge.yaml").read_text())
    }
    stated = {topic.text for tag in ("topic", "odom_topic") for topic in world.iter(tag)}
    assert set(bridged) - stated == {"/world/floor/clock", "/model/robot_0/pose", "/model/robot_1/pose"}
    assert len(stated) == 8
    assert (
        len(
            {entry["gz_type_name"][:2] for entry in bridged.values()}
            | {one.get("filename")[:2] for one in world.iter("plugin")}
        )
        == 1
    )
    assert not list(world.iter("uri"))


def test_sdformat_accepts_the_world(written):
    checker = shutil.which("gz") or shutil.which("ign")
    if not checker:
        pytest.skip("sdformat's checker (gz sdf or ign sdf) is missing")
    done = subprocess.run([checker, "sdf", "-k", written / "world.sdf"], capture_output=True, text=True)
    assert (done.stdout.strip(), "Error" in done.stderr) == ("Valid.", False), done.stderr
