"""Recall against observations, by the same definition as the judge's but at any count."""

from functools import cache
from itertools import combinations

import numpy as np

from common import floor
from lc_placement.beacons import grid_points, read_beacons
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_placement.true_complex import TrueComplex
from lc_sensing.settings import Footprint


@cache
def paper_site(name):
    """A paper floor, the authors' beacons, and their true complex."""
    plan = floor(name)[0]
    ground = read_floor(plan, FloorSettings(robot_radius=0))
    beacons = read_beacons(plan.with_name("beacons.csv"))
    return ground, beacons, TrueComplex(ground, Footprint(2, 60), grid_points(beacons, ground))


def recall(name, views):
    """Yields the share of true triangles seen so far, after each view."""
    _, beacons, truth = paper_site(name)
    missing = {tuple(sorted(beacons[one].id for one in triangle)) for triangle in truth.complex.triangles}
    total = len(missing)
    for view in views:
        missing.difference_update(combinations(view, 3))
        yield 1 - len(missing) / total


def observations_to(share, curve):
    """Infinite if the curve never gets there."""
    return int(np.searchsorted(curve, share)) + 1 if curve[-1] >= share else float("inf")
