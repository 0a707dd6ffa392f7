"""Follow the robots of a radio log on a map with places, and write where each was.

The log needs the columns speed and turn_rate. Each estimate rests only on the rows up to its time.
Positions are metres in the map's own frame, and doubt is the error that the robot expects.

example:
  lc locate map.db drive.csv -o estimates.csv
"""

import argparse
import csv

from lc_cli.logged_drive import add_drive, read_places
from lc_cli.options import settings_from
from lc_cli.outputs import add_output, check_outputs
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.files.text import replacing
from lc_core.tables import as_text_cell
from lc_mapper.replay.following import follow
from lc_mapper.replay.log_reading import ReplaySettings
from lc_sim.settings import SensingSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_drive(parser)
    add_output(parser, "the estimates to write")
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.output)
    settings, seed = settings_from(options, ReplaySettings), settings_from(options, SensingSettings).seed
    site, atlas = read_places(options.complex)
    names = {landmark: site.label(landmark).name for landmark in site.complex.landmarks}
    robots, count = set[str](), 0
    with progress_line() as progress, replacing(options.output) as scratch:
        with scratch.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["robot", "time", "x", "y", "theta", "doubt"])
            for count, (robot, time, belief) in enumerate(
                follow(atlas, options.log, settings, seed, names, site.places.untried_plan), 1
            ):
                progress(f"{count} estimates")
                robots.add(robot)
                writer.writerow([as_text_cell(robot), round(time, 6), *(f"{one:.3f}" for one in belief)])
        if not count:
            raise InputError(f"{options.log}: it has no beacon that the map's places know")
    data = {"robots": len(robots), "estimates": count}
    return Result(data, f"wrote {options.output}: {count} estimates, {len(robots)} robots")
