"""Put the real beacons' MAC addresses and names in place of the planned ids.

The table has the column `number`, as on the plan, and `id`, `name` or both. The columns `uuid`, `major`
and `minor` may stand for `id`. A table without numbers finds the beacons by their names.

example:
  lc label beacons.csv installed.csv -o beacons.csv
"""

import argparse
from pathlib import Path

from lc_cli.outputs import add_output, check_outputs
from lc_cli.result import Result
from lc_cli.table_flags import add_table_flags
from lc_placement.beacons import read_beacons, write_beacons
from lc_placement.relabelling import relabel


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("beacons", type=Path, metavar="BEACONS.csv", help="the planned layout")
    parser.add_argument("table", type=Path, metavar="TABLE.csv", help="what was hung where")
    add_output(parser, "the beacon list to write; may be the first")
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.output, edited=[options.beacons])
    planned = read_beacons(options.beacons)
    real = relabel(planned, options.table)
    write_beacons(options.output, real)
    changed = sum(old != new for old, new in zip(planned, real, strict=True))
    return Result({"changed": changed, "beacons": len(real)}, f"changed {changed} of {len(real)} beacons")
