"""From planned places to a beacon list."""

from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from lc_placement.beacons import Beacon, grid_points, grid_spots
from lc_placement.floor import Floor, Mask, Points
from lc_placement.optimiser import Optimiser, PlacementSettings
from lc_placement.radio_places.planner import plan_for_places
from lc_placement.roadmap import LINK_RANGE, RADIO_LINK_RANGE
from lc_sensing.landmarks import PLANNED
from lc_sensing.settings import Footprint

BY_LEVELS = "measured"  # the sensor profile that is planned by what is heard, not by lines of sight


def numbered_beacons(places: Points, taken: Sequence[Beacon]) -> list[Beacon]:
    """Beacons at rows of x, y and perhaps z, in metres.

    Each id ends in the beacon's number, unless one of `taken` has that.
    """
    used = {beacon.id for beacon in taken}
    ids = (PLANNED.start + int(str(number), 16) for number in count(len(taken) + 1))
    free = (landmark for landmark in ids if landmark not in used)
    return [
        Beacon(landmark, x, y, other_columns={"z": f"{z[0]:g}"} if z else {})
        for (x, y, *z), landmark in zip(places.tolist(), free, strict=False)
    ]


def plan_spots(
    floor: Floor,
    footprint: Footprint,
    sensor: str,
    zone: Mask,
    settings: PlacementSettings,
    installed: Sequence[Beacon] = (),
    progress: Callable[[str], None] = lambda _: None,
) -> Points:
    """Where to add beacons for a sensor profile, in the form that `numbered_beacons` takes."""
    if sensor == BY_LEVELS:
        spots = plan_for_places(floor, zone, settings, grid_spots(installed, floor), progress)
        return np.column_stack([floor.to_metres(spots[:, :2]), spots[:, 2]])
    optimiser = Optimiser(floor, footprint, zone, settings, progress)
    link_range = RADIO_LINK_RANGE if sensor == "ble" else LINK_RANGE
    return floor.to_metres(optimiser.place(grid_points(installed, floor), link_range))


def plan_beacons(floor: Floor, footprint: Footprint, sensor: str = "ideal") -> list[Beacon]:
    """The default layout."""
    return numbered_beacons(plan_spots(floor, footprint, sensor, floor.reachable, PlacementSettings()), [])
