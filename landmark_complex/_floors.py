"""Floors, and the beacons on them."""

from collections.abc import Sequence
from pathlib import Path

from landmark_complex._arguments import Value, checked, new_path
from lc_core.files.paths import AnyPath, path_of
from lc_core.settings import settings_of
from lc_placement import beacons as beacon_lists
from lc_placement import floor_reader
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor
from lc_placement.floor_settings import FloorSettings
from lc_placement.optimiser import PlacementSettings
from lc_placement.planning import flagged, numbered_beacons, plan_spots
from lc_sensing.settings import Footprint
from lc_sim.profiles import require_all_round
from lc_sim.settings import LOOP_FLOOR, SensingSettings

EXAMPLE_FLOOR: Path = LOOP_FLOOR


def read_floor(path: AnyPath, **settings: Value) -> Floor:
    """Read a floor from a map_server map's YAML file, a drawing as an image or a PDF, or a vacuum's map.

    A *floor* is a grid of the cells in which a robot can be. Only planning and simulation use it.
    The settings are the flags of `lc floor`, such as `robot_radius` in metres or an image's `resolution`.
    The floor's `unplanned` says how many square metres of the picture are not planned, and why.

    >>> floor = lc.read_floor(lc.EXAMPLE_FLOOR, robot_radius=0.2)
    >>> floor.resolution, floor.area < lc.read_floor(lc.EXAMPLE_FLOOR).area
    (0.05, True)
    """
    return floor_reader.read_floor(
        path_of(path), settings_of(FloorSettings, checked(settings, FloorSettings))
    )


def plan_beacons(floor: Floor, sensor: str = "ideal", **settings: Value) -> list[Beacon]:
    """Choose where to hang beacons, so that robots can map the floor and find their way on it.

    `sensor` is the kind of hearing to plan for. Use `measured` for real radio, and `ideal` for hearing that
    walls stop. The settings are `range`, `fov`, `coverage`, `budget`, `walls_only`, `redundant` and `motion`,
    as for `lc place`.

    >>> lc.plan_beacons(floor)[0].address
    '02:00:00:00:00:01'
    >>> len(lc.plan_beacons(floor, budget=5))
    5
    """
    given = checked(settings, Footprint, PlacementSettings)
    footprint, wanted = settings_of(Footprint, given), settings_of(PlacementSettings, given)
    if SensingSettings(sensor).by_packets:
        require_all_round(footprint, f"the {sensor} profile")
    spots = plan_spots(floor, footprint, sensor, floor.reachable, wanted)
    # Rounded as in a beacon list, so that a saved layout reads back equal.
    return flagged(numbered_beacons(spots.round(9), []), floor, footprint)


def read_beacons(path: AnyPath, floor: Floor | None = None) -> list[Beacon]:
    """Read a beacon list, which is a table with the columns `id`, `x` and `y`.

    Given the floor, this also refuses a beacon that lies inside a wall.

    >>> _ = Path("mine.csv").write_text("id,x,y,name\\nC0:FF:EE:00:00:01,1.5,2,kitchen\\n")
    >>> [(beacon.address, beacon.x, beacon.name) for beacon in lc.read_beacons("mine.csv")]
    [('c0:ff:ee:00:00:01', 1.5, 'kitchen')]
    """
    return beacon_lists.read_beacons(path_of(path), floor)


def write_beacons(path: AnyPath, beacons: Sequence[Beacon], overwrite: bool = False) -> None:
    """Write a beacon list that `lc` and the ROS nodes read.

    >>> lc.write_beacons("beacons.csv", beacons)
    >>> len(lc.read_beacons("beacons.csv")) == len(beacons)
    True
    """
    beacon_lists.write_beacons(new_path(path, overwrite), beacons)
