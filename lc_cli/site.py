"""The arguments that describe a site: a floor, a sensor and, mostly, beacons."""

import argparse
from pathlib import Path

from lc_cli.options import add_settings, chosen_settings, settings_from
from lc_core.errors import InputError
from lc_navigation.settings import MotionSettings
from lc_placement.beacons import read_beacons
from lc_placement.floor import Floor
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_sensing.filter import FilterSettings
from lc_sensing.settings import Footprint
from lc_sim.outside import OutsideWorld
from lc_sim.profiles import require_all_round
from lc_sim.radio import RadioSettings
from lc_sim.scenario import SETTINGS, Scenario
from lc_sim.settings import BodySettings, SensingSettings


def add_floor(parser: argparse.ArgumentParser, hearing: bool = True) -> None:
    parser.add_argument(
        "map",
        type=Path,
        metavar="MAP.yaml",
        help="the floor: a map_server map, or a drawing as an image or a PDF",
    )
    if hearing:
        add_settings(parser, Footprint)
    add_settings(parser, FloorSettings)


def add_beacons(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--beacons", type=Path, required=True, metavar="CSV", help="the beacon list")


def add_simulation(parser: argparse.ArgumentParser, traced: bool = True) -> None:
    add_floor(parser)
    add_beacons(parser)
    if traced:
        parser.add_argument("--trace", type=Path, metavar="CSV", help="write the true poses here")
        parser.add_argument(
            "--log", type=Path, metavar="CSV", help="write a radio log here, and its true poses beside it"
        )
    parser.add_argument(
        "--world", metavar="FILE.py:NAME", help="run this code for radio and wheels, in place of --sensor"
    )
    add_settings(
        parser,
        SensingSettings,
        BodySettings,
        RadioSettings,
        FilterSettings,
        omit=("wifi_stretch", "merge_bssids"),
    )
    add_settings(parser, MotionSettings, omit=("tick", "max_speed", "max_turn_rate", "looking_turn_rate"))


def floor_from(options: argparse.Namespace) -> Floor:
    return read_floor(options.map, settings_from(options, FloorSettings))


def scenario_from(options: argparse.Namespace) -> Scenario:
    given, floor = chosen_settings(options, *SETTINGS), floor_from(options)
    beacons = read_beacons(options.beacons, floor)
    if options.world is None:
        return Scenario(floor, beacons, given)
    if options.sensor != SensingSettings.sensor:
        raise InputError("--world takes the place of --sensor; give only one of them")
    require_all_round(settings_from(options, Footprint), "an outside world")
    files, filtering = (options.map, options.beacons), settings_from(options, FilterSettings)
    return Scenario(
        floor, beacons, given, lambda world, seed: OutsideWorld(options.world, files, seed, world, filtering)
    )
