"""What the two simulation nodes share: the site's parameters, and its sensor."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rclpy.node import Node

from lc_core.errors import InputError
from lc_core.ros.parameters import declare
from lc_core.settings import Settings, setting
from lc_placement.beacons import Beacon, read_beacons
from lc_placement.floor import Floor
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_sensing.filter import FilterSettings
from lc_sensing.settings import Footprint
from lc_sim.profiles import make_sensor
from lc_sim.radio import RadioSettings
from lc_sim.sensors import Sensor
from lc_sim.settings import SensingSettings


@dataclass(frozen=True)
class SiteFiles(Settings):
    """A simulation's files."""

    map: str = setting("", "the floor, as a map_server YAML file")
    beacons: str = setting("", "the beacon list")
    trace: str = setting("", "a CSV file to write the true poses to")


class Site(NamedTuple):
    files: SiteFiles
    floor: Floor
    beacons: list[Beacon]
    sensor: Sensor
    seed: int


def declare_site(node: Node) -> Site:
    files, sensing = declare(node, SiteFiles), declare(node, SensingSettings)
    if not (files.map and files.beacons):
        raise InputError("the parameters map and beacons are required")
    floor = read_floor(Path(files.map), declare(node, FloorSettings))
    beacons, footprint = read_beacons(Path(files.beacons), floor), declare(node, Footprint)
    radio, filtering = declare(node, RadioSettings), declare(node, FilterSettings)
    sensor = make_sensor(floor, beacons, footprint, sensing, radio, filtering)
    return Site(files, floor, beacons, sensor, sensing.seed)
