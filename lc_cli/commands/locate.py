"""Follow the robots of a radio log on a map with places, and write where each was.

The log needs the columns speed and turn_rate. Each estimate rests only on the rows up to its time.
Positions are metres in the map's own frame, and doubt is the error that the robot expects.

example:
  lc locate map.db drive.csv -o estimates.csv
"""

import argparse

from lc_cli.logged_drive import add_drive, follow_on, read_places
from lc_cli.options import settings_from
from lc_cli.outputs import add_output, check_outputs
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.tables import as_text_cell
from lc_core.tables.writer import csv_writer
from lc_core.words import counted
from lc_mapper.replay.log_reading import ReplaySettings
from lc_sim.settings import SensingSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_drive(parser)
    add_output(parser, "the estimates to write")
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.output)
    settings, seed = settings_from(options, ReplaySettings), settings_from(options, SensingSettings).seed
    site, _ = read_places(options.complex)
    robots, count = set[str](), 0
    with progress_line() as progress, csv_writer(options.output) as writer:
        writer.writerow(["robot", "time", "x", "y", "theta", "doubt"])
        for count, (robot, time, belief) in enumerate(follow_on(site, options.log, settings, seed), 1):
            progress(counted(count, "estimate"))
            robots.add(robot)
            writer.writerow([as_text_cell(robot), round(time, 6), *(f"{one:.3f}" for one in belief)])
        if not count:
            raise InputError(f"{options.log}: it has no beacon that the map's places know")
    data = {"robots": len(robots), "estimates": count}
    return Result(
        data, f"wrote {options.output}: {counted(count, 'estimate')}, {counted(len(robots), 'robot')}"
    )
