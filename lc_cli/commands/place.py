"""Plan where beacons go, and print the layout's certificate.

The layout is written, with exit status 0, also if it falls short; `lc check` is the gate.

example:
  lc place floor.yaml -o beacons.csv --plan plan.pdf
"""

import argparse
from dataclasses import replace
from pathlib import Path

from lc_cli import certifying
from lc_cli.options import add_settings, settings_from
from lc_cli.outputs import add_output, check_outputs
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.site import add_floor, floor_from
from lc_placement.beacons import grid_points, read_beacons, write_beacons
from lc_placement.certificate import near_obstacle
from lc_placement.filtration import FiltrationSettings, place_by_filtration
from lc_placement.optimiser import PlacementSettings
from lc_placement.planning import numbered_beacons, plan_spots
from lc_sensing.errors import InputError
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
    certifying.add_arguments(parser)
    add_settings(parser, PlacementSettings, SensingSettings, FiltrationSettings, omit=("seed",))


def run(options: argparse.Namespace) -> Result:
    check_outputs(options.output, *options.plan, inputs=(options.map, options.zone))
    footprint, settings = (settings_from(options, Footprint), settings_from(options, PlacementSettings))
    if options.method == "paper" and (settings.budget or settings.walls_only or settings.redundant):
        raise InputError("--budget, --walls-only and --redundant need the default method")
    sensor = settings_from(options, SensingSettings).sensor
    floor = floor_from(options)
    zone = certifying.zone_from(options, floor)
    beacons = read_beacons(options.keep, floor) if options.keep else []
    installed = grid_points(beacons, floor)
    uncoverable = 0
    with progress_line() as progress:
        if options.method == "paper":
            filtration = settings_from(options, FiltrationSettings)
            cells, uncoverable = place_by_filtration(floor, footprint, zone, filtration, installed, progress)
            added = floor.to_metres(cells)
        else:
            added = plan_spots(floor, footprint, sensor, zone, settings, beacons, progress)
        beacons += numbered_beacons(added, beacons)
        if not beacons:
            raise InputError(f"{options.map}: there is no place for a beacon that a robot could hear")
        flags = near_obstacle(floor, footprint, grid_points(beacons, floor))
        beacons = [
            replace(beacon, near_obstacle=flag) if beacon.near_obstacle is None else beacon
            for beacon, flag in zip(beacons, flags, strict=True)
        ]
        write_beacons(options.output, beacons)
        progress("certifying")
        data, text, _ = certifying.certified(options, floor, footprint, zone, beacons, len(installed))
    if options.method == "paper":
        data["uncoverable_poses"] = uncoverable
        text = f"no beacon can cover {uncoverable} poses\n{text}"
    return Result(
        data | {"added": len(added)}, f"{text}\nwrote {options.output} with {len(added)} new beacons"
    )
