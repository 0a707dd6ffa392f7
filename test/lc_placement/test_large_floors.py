"""What only wide or large floors bring out, shown on the smallest floors that do."""

import numpy as np

from lc_placement.certificate import certify
from lc_placement.floor import Floor
from lc_placement.optimiser import Optimiser, PlacementSettings
from lc_sensing.settings import Footprint

NONE = np.zeros((0, 2))


def test_beacons_that_close_holes_in_open_floor_are_linked():
    floor = Floor(np.pad(np.ones((88, 148), bool), 1), 0.25, robot_radius=0.15)
    points = Optimiser(floor, Footprint(), floor.reachable, PlacementSettings()).place(NONE)
    certificate = certify(floor, Footprint(), floor.reachable, points)
    assert certificate.faults(0.992) == []
