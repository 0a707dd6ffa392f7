"""Handing a floor and its beacon list to a map, as the plan that it starts from."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from lc_core.errors import InputError
from lc_core.files.paths import path_of
from lc_mapper.map.editing import adopt_labels
from lc_mapper.map.file.store import MapStore
from lc_mapper.map.markings import Place
from lc_mapper.map.planning import adopt_plan, match_to_plan
from lc_mapper.map.site_map import Label, SiteMap
from lc_mapper.plans.floor_plan import FloorPlan, Mark
from lc_mapper.plans.ground import ground_of
from lc_placement.beacons import Beacon, grid_points, read_beacons
from lc_placement.floor import Floor, values_at
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_sensing.packets import access_point

_IN_A_WALL = 1.0  # metres from free floor up to which a beacon may be marked on a wall or a desk
_SURVEYED_SHARE = 0.6  # of a learnt map's beacons, with fewer of which a plan would predict too little radio


def plan_of(floor: Floor, beacons: Sequence[Beacon], radio: str = "ble") -> FloorPlan:
    """Refuse a list that cannot belong to this floor."""
    reach = np.linspace(-_IN_A_WALL, _IN_A_WALL, 21) / floor.resolution
    around = np.stack(np.meshgrid(reach, reach), axis=2).reshape(-1, 2)
    for beacon, point in zip(beacons, grid_points(beacons, floor), strict=True):
        if not values_at(floor.free, point + around).any():
            raise InputError(
                f"the beacon {beacon.address} at ({beacon.x:g}, {beacon.y:g}) is off the plan or deep in a "
                "wall; the list must be in the plan's metres"
            )
    marks = {
        access_point(one.id) if radio == "wifi" else one.id: Mark(complex(one.x, one.y), one.height)
        for one in beacons
    }
    x, y, yaw = map(float, floor.origin)
    plan = FloorPlan(
        floor.free, floor.reachable, float(floor.resolution), (x, y, yaw), floor.robot_radius, marks
    )
    ground_of(plan)  # refuses a floor that is too large
    return plan


def put_on_plan(site: SiteMap, plan: FloorPlan, beacons: Sequence[Beacon]) -> str:
    """Chart a map on the plan or, if few of its beacons are surveyed, only move it into the plan's frame.

    Return a note for people in the second case.
    """
    atlas, note = site.places.atlas, ""
    learnt = atlas.index.keys() if atlas and not atlas.planned else set()
    surveyed: dict[Place, complex] = {one: mark.place for one, mark in plan.marks.items() if one in learnt}
    if len(surveyed) >= _SURVEYED_SHARE * len(learnt):
        adopt_plan(site, plan)
    elif len(surveyed) < 2:
        raise InputError(f"the list has {len(surveyed)} of the {len(learnt)} beacons that the map has learnt")
    else:
        match_to_plan(site, plan, surveyed)
        note = (
            f"the list has only {len(surveyed)} of the map's {len(learnt)} beacons, so robots keep to what "
            "they have learnt"
        )
    adopt_labels(site, {one.id: Label(one.name, one.near_obstacle) for one in beacons})
    return note


def start_from_plan(database: Path, floor: Floor, beacon_list: Path, radio: str = "ble") -> None:
    """Give the map in a file this plan, unless it has it already. A missing file is created."""
    plan = plan_of(floor, beacons := read_beacons(beacon_list), radio)
    with closing(MapStore(database)) as store:
        put_on_plan(store.site, plan, beacons)
        store.save()


def start_from_files(
    database: str | Path,
    plan: str | Path,
    beacons: str | Path,
    robot_radius: float = FloorSettings.robot_radius,
) -> None:
    """The same for a launch file, whose arguments may be empty."""
    if not beacons:
        raise InputError("plan needs beacons, which say where on it each one hangs")
    floor = read_floor(path_of(plan), FloorSettings(robot_radius))
    start_from_plan(path_of(database), floor, path_of(beacons))
