"""The arguments that describe a site: a floor, a sensor and, mostly, beacons."""

import argparse
from pathlib import Path

from lc_cli.options import add_settings, settings_from
from lc_navigation.settings import MotionSettings
from lc_placement.beacons import Beacon, read_beacons
from lc_placement.floor import Floor
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_sensing.filter import FilterSettings
from lc_sensing.settings import Footprint
from lc_sim.profiles import make_sensor
from lc_sim.radio import RadioSettings
from lc_sim.settings import SensingSettings
from lc_sim.swarm import Simulation
from lc_sim.world import World


def add_floor(parser: argparse.ArgumentParser, hearing: bool = True) -> None:
    parser.add_argument(
        "map", type=Path, metavar="MAP.yaml", help="the floor: a map_server map or a bare image"
    )
    add_settings(parser, *[Footprint] * hearing, FloorSettings)


def add_beacons(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--beacons", type=Path, required=True, metavar="CSV", help="the beacon list")


def add_simulation(parser: argparse.ArgumentParser) -> None:
    add_floor(parser)
    add_beacons(parser)
    parser.add_argument("--trace", type=Path, metavar="CSV", help="write the true poses here")
    add_settings(
        parser, SensingSettings, RadioSettings, FilterSettings, omit=("wifi_stretch", "merge_bssids")
    )
    add_settings(parser, MotionSettings, omit=("tick", "max_speed", "max_turn_rate"))


def floor_from(options: argparse.Namespace) -> Floor:
    return read_floor(options.map, settings_from(options, FloorSettings))


def simulation_from(options: argparse.Namespace) -> tuple[Simulation, list[Beacon]]:
    footprint, sensing = settings_from(options, Footprint), settings_from(options, SensingSettings)
    floor = floor_from(options)
    beacons = read_beacons(options.beacons, floor)
    sensor = make_sensor(
        floor,
        beacons,
        footprint,
        sensing,
        settings_from(options, RadioSettings),
        settings_from(options, FilterSettings),
    )
    return Simulation(
        World(floor), sensor, footprint, settings_from(options, MotionSettings), sensing.seed
    ), beacons
