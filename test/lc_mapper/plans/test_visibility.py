import math
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lc_mapper.plans.visibility import Sight
from lc_placement.beacons import grid_points
from lc_placement.floor import cells_of
from lc_placement.poses import Poses
from lc_sensing.settings import Footprint
from lc_sim.sensors import IdealSensor
from lc_sim.world import Body
from support.sites import beacons_at, two_rooms


def by_every_sample(free, x0, y0, x1, y1):
    steps = max(1, math.ceil(max(abs(x1 - x0), abs(y1 - y0))))
    xs = (math.floor(x0 + (x1 - x0) * k / steps + 0.5) for k in range(steps + 1))
    ys = (math.floor(y0 + (y1 - y0) * k / steps + 0.5) for k in range(steps + 1))
    return all(0 <= x < 40 and 0 <= y < 40 and free[y, x] for x, y in zip(xs, ys, strict=True))


@given(st.integers(0, 10**6), st.sampled_from([0, 0.005, 0.05]), st.sampled_from([0, 3]))
def test_skipping_samples_changes_no_answer(seed, clutter, decimals):
    random = np.random.default_rng(seed)
    free = random.random((40, 40)) >= clutter
    starts = random.uniform(0, 39, (50, 2)).round(decimals)
    ends = random.uniform(-9, 49, (50, 2)).round(decimals)
    expected = [by_every_sample(free, *a, *b) for a, b in zip(starts, ends, strict=True)]
    sight = Sight(free)
    assert sight.all_clear(starts, ends).tolist() == expected
    assert [sight.clear(*a, *b) for a, b in zip(starts, ends, strict=True)] == expected


@pytest.mark.parametrize("decimals", [0, 3])
@pytest.mark.parametrize("closed_share", [0, 0.1, 0.5, 1])
def test_many_segments_at_once_cross_as_many_walls_as_a_few_at_a_time(closed_share, decimals):
    random = np.random.default_rng(0)
    blocks = np.kron(random.random((10, 10)) >= closed_share, np.ones((30, 30), bool))
    sight = Sight(blocks & (random.random(blocks.shape) >= closed_share / 100))
    starts, ends = random.uniform(0, 299, (2, 3000, 2)).round(decimals)
    expected = np.concatenate(
        [sight.walls(starts[part], ends[part]) for part in np.arange(3000).reshape(6, -1)]
    )
    assert sight.walls(starts, ends).tolist() == expected.tolist()


@pytest.mark.parametrize("footprint", [Footprint(), Footprint(2, 60), Footprint(3, 350)])
def test_the_planner_and_the_simulator_agree_on_who_hears_what(footprint):
    floor, beacons = two_rooms(), beacons_at((4.05, 2.45), (5.5, 1.0), (6.33, 3.71))
    poses, sensor = Poses(floor, footprint, floor.reachable), IdealSensor(floor, beacons, footprint)
    hearing = [set(found.ids.tolist()) for found in poses.hearing(grid_points(beacons, floor))]
    cells = cells_of(floor.reachable)
    for pose in Random(0).sample(range(poses.count), 3000):
        cell, heading = divmod(pose, poses.headings)
        percept = sensor.sense(Body(*cells[cell], heading * math.tau / poses.headings), Random(0))
        assert set(percept.sides) == {
            beacon.id for beacon, found in zip(beacons, hearing, strict=True) if pose in found
        }


def test_cells_are_laid_out_so_that_taking_some_does_not_copy_all():
    cells = cells_of(np.eye(3, 4, 1, bool))
    assert (cells.tolist(), cells.flags.c_contiguous) == ([[1, 0], [2, 1], [3, 2]], True)
