"""From planned places to a beacon list."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from lc_placement.beacons import Beacon
from lc_placement.floor import Floor, Points
from lc_placement.optimiser import Optimiser, PlacementSettings
from lc_sensing.landmarks import PLANNED
from lc_sensing.settings import Footprint


def numbered_beacons(places: Points, taken: Sequence[Beacon]) -> list[Beacon]:
    """Beacons at places in metres. Each id ends in the beacon's number, unless one of `taken` has that."""
    used = {beacon.id for beacon in taken}
    ids = (PLANNED.start + int(str(number), 16) for number in count(len(taken) + 1))
    free = (landmark for landmark in ids if landmark not in used)
    return [Beacon(landmark, x, y) for (x, y), landmark in zip(places.tolist(), free, strict=False)]


def plan_beacons(floor: Floor, footprint: Footprint, by_radio: bool = False) -> list[Beacon]:
    """The default layout."""
    points = Optimiser(floor, footprint, floor.reachable, PlacementSettings()).place(
        np.zeros((0, 2)), by_radio
    )
    return numbered_beacons(floor.to_metres(points), [])
