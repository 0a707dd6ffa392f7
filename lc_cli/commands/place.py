"""Plan where beacons go, and print the layout's certificate.

The layout is written also if it falls short. The exit status is then 1 only with --require-certified.

example:
  lc place floor.yaml -o beacons.csv --plan plan.pdf
"""

import argparse
from pathlib import Path

from lc_cli import certifying
from lc_cli.options import add_settings, settings_from
from lc_cli.outputs import add_output, check_outputs
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.site import add_floor, floor_from
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.landmarks import LAST_NUMBER
from lc_placement.beacons import grid_points, read_beacons, with_numbers, write_beacons
from lc_placement.filtration import FiltrationSettings, place_by_filtration
from lc_placement.optimiser import PlacementSettings
from lc_placement.planning import flagged, numbered_beacons, plan_spots
from lc_sensing.settings import Footprint
from lc_sim.settings import SensingSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_floor(parser)
    add_output(parser, "the beacon list to write")
    parser.add_argument(
        "--method", choices=("default", "paper"), default="default", help="paper is its Algorithm 1"
    )
    parser.add_argument(
        "--keep", type=Path, metavar="CSV", help="beacons that are installed; only add to them"
    )
    parser.add_argument(
        "--first-number", type=int, default=1, metavar="N", help="of the new beacons; give each floor its own"
    )
    parser.add_argument(
        "--require-certified", action="store_true", help="exit with status 1 if the layout is not certified"
    )
    certifying.add_arguments(parser)
    add_settings(parser, PlacementSettings, SensingSettings, FiltrationSettings, omit=("seed",))
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    # A list that was made with --keep holds real addresses, so a plain run may not replace it.
    variant = " --keep" if options.keep else ""
    check_outputs(options, options.output, *options.plan, edited=[options.keep], variant=variant)
    if not 0 < options.first_number <= LAST_NUMBER:
        raise InputError(f"--first-number must be from 1 to {LAST_NUMBER:,}, not {options.first_number}")
    footprint, settings = settings_from(options, Footprint), settings_from(options, PlacementSettings)
    if options.method == "paper" and (settings.budget or settings.walls_only or settings.redundant):
        raise InputError("--budget, --walls-only and --redundant need the default method")
    sensor = settings_from(options, SensingSettings).sensor
    floor = floor_from(options)
    zone = certifying.zone_from(options, floor)
    beacons = with_numbers(read_beacons(options.keep, floor)) if options.keep else []
    installed = grid_points(beacons, floor)
    uncoverable = 0
    with progress_line() as progress:
        if options.method == "paper":
            filtration = settings_from(options, FiltrationSettings)
            cells, uncoverable = place_by_filtration(floor, footprint, zone, filtration, installed, progress)
            added = floor.to_metres(cells)
        else:
            added = plan_spots(floor, footprint, sensor, zone, settings, beacons, progress)
        beacons += numbered_beacons(added, beacons, options.first_number)
        if not beacons:
            raise InputError(f"{options.map}: there is no place for a beacon that a robot could hear")
        beacons = flagged(beacons, floor, footprint)
        write_beacons(options.output, beacons)
        progress("certifying")
        data, text, certified = certifying.certified(options, floor, footprint, zone, beacons, len(installed))
    if options.method == "paper":
        data["uncoverable_poses"] = uncoverable
        text = f"no beacon can cover {uncoverable} poses\n{text}"
    return Result(
        data | {"added": len(added)},
        f"{text}\nwrote {options.output} with {len(added)} new beacons",
        ok=certified or not options.require_certified,
    )
