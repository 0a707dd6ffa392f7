"""Write one HTML page that shows a map and works offline.

With a floor plan it shows the map on the floor, and with a trace it replays the robots there.

example:
  lc report map.db -o report.html --map floor.yaml --beacons beacons.csv --trace trace.csv
"""

import argparse
from pathlib import Path

from lc_cli.options import add_complex, add_settings
from lc_cli.outputs import add_output, check_outputs
from lc_cli.progress import progress_line
from lc_cli.report import floor_data, write_report
from lc_cli.result import Result
from lc_cli.site import floor_from
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_mapper.map.editing import adopt_labels, read_labels
from lc_mapper.map.file import read_map
from lc_placement.beacons import read_beacons
from lc_placement.floor_reader import FloorSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_complex(parser)
    add_output(parser, "the page to write")
    parser.add_argument("--map", type=Path, metavar="MAP.yaml", help="the floor")
    parser.add_argument("--beacons", type=Path, metavar="CSV", help="the beacon list, for names and places")
    parser.add_argument("--trace", type=Path, metavar="CSV", help="true poses to replay")
    add_settings(parser, FloorSettings)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.output)
    if options.trace and not options.map:
        raise InputError("--trace needs the floor it was made on: give --map")
    with progress_line() as progress:
        progress("drawing")
        site, floor = read_map(options.complex), None
        if options.beacons:
            adopt_labels(site, read_labels(options.beacons))
        if options.map:
            floor = floor_data(
                floor_from(options), read_beacons(options.beacons) if options.beacons else [], options.trace
            )
        write_report(options.output, site, options.complex.name, floor)
    return Result({"landmarks": len(site.complex.landmarks)}, f"wrote {options.output}")
