"""Make a map from a floor plan and its beacon list. Robots can be sent anywhere on it at once.

The map's frame is the plan's. Driving then corrects the plan, and the server reports beacons that hang
elsewhere. With --from, a map that exists keeps its drives, names and closures, and is fitted to the plan.

example:
  lc init floor.yaml --beacons beacons.csv -o map.db
"""

import argparse
from pathlib import Path

from lc_cli.outputs import add_map_output, check_outputs, map_written
from lc_cli.result import Result
from lc_cli.site import add_floor, floor_from
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_mapper.map.file import read_map
from lc_mapper.map.site_map import SiteMap
from lc_placement.beacons import read_beacons
from lc_placement.starting import plan_of, put_on_plan


def configure(parser: argparse.ArgumentParser) -> None:
    add_floor(parser, hearing=False)
    add = parser.add_argument
    add(
        "--beacons",
        type=Path,
        required=True,
        metavar="CSV",
        help="the beacon list, with where each one hangs",
    )
    add(
        "--from",
        type=Path,
        dest="earlier",
        metavar="MAP.db",
        help="a map to fit to the plan; may be the output",
    )
    add(
        "--radio", choices=("ble", "wifi"), default="ble", help="wifi takes each address for its access point"
    )
    add_map_output(parser)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, the_map=options.output, edited=[options.earlier])
    floor, beacons = floor_from(options), read_beacons(options.beacons)
    site = read_map(options.earlier) if options.earlier else SiteMap()
    try:
        plan = plan_of(floor, beacons, options.radio)
    except InputError as error:
        raise InputError(f"{options.beacons}: {error}") from None
    put_on_plan(site, plan, beacons)
    return map_written(options, site, [])
