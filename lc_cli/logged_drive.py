"""The arguments of the commands that follow a logged drive on a map."""

import argparse
from pathlib import Path

from lc_cli.options import add_complex, add_settings
from lc_core.errors import InputError
from lc_mapper.map.file import read_map
from lc_mapper.map.site_map import SiteMap
from lc_mapper.replay.log_reading import ReplaySettings
from lc_navigation.places.atlas import Atlas
from lc_sim.settings import SensingSettings

_FOR_THE_COMPLEX = ("period", "linger", "weakest_ble", "weakest_wifi", "view_size", "handicap")


def add_drive(parser: argparse.ArgumentParser) -> None:
    add_complex(parser)
    parser.add_argument("log", type=Path, metavar="LOG.csv", help="rows of time,id,rssi,speed,turn_rate")
    add_settings(parser, ReplaySettings, SensingSettings, omit=(*_FOR_THE_COMPLEX, "sensor"))


def read_places(path: Path) -> tuple[SiteMap, Atlas]:
    site = read_map(path)
    if not site.places.atlas:
        raise InputError(
            f"{path}: the map has no places; explore by radio, or replay a log that has commands"
        )
    return site, site.places.atlas
