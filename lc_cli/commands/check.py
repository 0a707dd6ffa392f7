"""Certify a layout of beacons. The exit status is 1 if it falls short.

example:
  lc check floor.yaml --beacons beacons.csv --plan plan.png
"""

import argparse

from lc_cli import certifying
from lc_cli.options import add_settings, settings_from
from lc_cli.outputs import add_force, check_outputs
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.site import add_beacons, add_floor, floor_from
from lc_cli.table_flags import add_table_flags
from lc_placement.beacons import read_beacons
from lc_placement.optimiser import PlacementSettings
from lc_sensing.settings import Footprint
from lc_sim.settings import SensingSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_floor(parser)
    add_beacons(parser)
    certifying.add_arguments(parser)
    add_settings(parser, PlacementSettings, SensingSettings, omit=("budget", "walls_only", "seed"))
    add_force(parser)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, *options.plan)
    settings_from(options, PlacementSettings)  # refuses a bad value before any work is done
    footprint, floor = settings_from(options, Footprint), floor_from(options)
    beacons = read_beacons(options.beacons, floor)
    with progress_line() as progress:
        progress("certifying")
        return certifying.certified(options, floor, footprint, certifying.zone_from(options, floor), beacons)
