"""What the commands share that follow a logged drive on a map."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from lc_cli.options import add_complex, add_settings
from lc_core.errors import InputError
from lc_mapper.map.file import read_map
from lc_mapper.map.site_map import SiteMap
from lc_mapper.replay.following import follow
from lc_mapper.replay.log_reading import ReplaySettings
from lc_navigation.places.atlas import Atlas
from lc_navigation.protocol import Belief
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


def follow_on(
    site: SiteMap, log: Path, settings: ReplaySettings, seed: int
) -> Iterator[tuple[str, float, Belief]]:
    """Each estimate's robot, time and belief, on a map that has places."""
    assert site.places.atlas  # `read_places` has checked
    names = {landmark: site.label(landmark).name for landmark in site.complex.landmarks}
    return follow(site.places.atlas, log, settings, seed, names, site.places.untried_plan)
