"""Build a map from a radio log, such as one that `lc scan --record` made on a walk with a laptop.

It also reads the logs of WiGLE, airodump-ng, nRF Connect and btmon, rosbag2 recordings, and JSON lines,
such as the messages of ESPresense or Theengs that `mosquitto_sub -F %j` saves.
A log with the columns speed and turn_rate also teaches places, which `lc locate` and robots use.

example:
  lc replay walk.csv.gz -o map.db
"""

import argparse
from pathlib import Path

from lc_cli.options import add_settings, settings_from
from lc_cli.outputs import add_map_output, check_outputs, map_written
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.table_flags import add_table_flags
from lc_mapper.map.editing import adopt_labels, read_labels
from lc_mapper.replay.log_reading import ReplaySettings
from lc_mapper.replay.mapping import replay


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "log", type=Path, metavar="LOG.csv", help="rows of time,id,rssi, or another tool's log"
    )
    parser.add_argument("--beacons", type=Path, metavar="CSV", help="a beacon list; all others are ignored")
    add_map_output(parser)
    add_settings(parser, ReplaySettings)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, the_map=options.output)
    labels = read_labels(options.beacons) if options.beacons else {}
    names = {landmark: label.name for landmark, label in labels.items()}
    with progress_line() as progress:
        site = replay(
            options.log, settings_from(options, ReplaySettings), names, progress, str(options.beacons)
        )
    adopt_labels(site, labels)
    warnings = []
    if site.places.last and not site.places.atlas:
        warnings.append("the log has too little driving to learn places from")
    return map_written(options, site, warnings)
