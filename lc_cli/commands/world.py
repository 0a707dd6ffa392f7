"""Write a Gazebo world and its bridge configuration. `gazebo.launch.py` does this by itself.

example:
  lc world floor.yaml --beacons beacons.csv --robots 2 -o gazebo/
"""

import argparse

from lc_cli.options import add_settings, settings_from
from lc_cli.outputs import add_folder_output, check_outputs, make_folder
from lc_cli.result import Result
from lc_cli.site import add_beacons, add_floor, floor_from
from lc_cli.table_flags import add_table_flags
from lc_placement.beacons import read_beacons
from lc_sim.gazebo.world import WORLD_FILES, GazeboSettings, write_world
from lc_sim.settings import FleetSettings, SensingSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_floor(parser, hearing=False)
    add_beacons(parser)
    add_folder_output(parser, "for the two files")
    add_settings(parser, FleetSettings, GazeboSettings, SensingSettings)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    floor = floor_from(options)
    fleet = settings_from(options, FleetSettings)
    gazebo = settings_from(options, GazeboSettings)
    beacons, sensing = read_beacons(options.beacons, floor), settings_from(options, SensingSettings)
    folder = make_folder(options.output)
    check_outputs(options, *(folder / name for name in WORLD_FILES))
    world, bridge = write_world(folder, floor, beacons, fleet, gazebo, sensing.seed, sensing.sensor)
    return Result({"world": str(world), "bridge": str(bridge)}, f"wrote {world} and {bridge}")
