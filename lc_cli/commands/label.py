"""Put the real beacons' MAC addresses in place of the planned ids, in one of three ways.

With --listen, you hold each beacon to a receiver before you hang it. With --drive, a map that robots have
begun to explore shows which beacon hangs where. Or give a table with the column `number`, as on the plan,
and `id`, `name` or both. The columns `uuid`, `major` and `minor` may stand for `id`. A table without numbers
finds the beacons by their names.

example:
  lc label beacons.csv --listen -o beacons.csv
  lc label beacons.csv --drive first.db --map floor.yaml -o beacons.csv
  lc label beacons.csv installed.csv -o beacons.csv
"""

import argparse
from pathlib import Path

from lc_cli.labelling import label_by_drive, label_by_holding
from lc_cli.listening import duration
from lc_cli.options import add_settings, settings_from
from lc_cli.outputs import add_output, check_outputs
from lc_cli.result import Result
from lc_cli.site import floor_from
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_placement.beacons import read_beacons, write_beacons
from lc_placement.floor_reader import FloorSettings
from lc_placement.relabelling import relabel
from lc_sensing.sources import SourceSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("beacons", type=Path, metavar="BEACONS.csv", help="the planned layout")
    add("table", type=Path, nargs="?", metavar="TABLE.csv", help="what was hung where")
    add("--listen", action="store_true", help="ask for each beacon in turn, and take the one that is loudest")
    add("--seconds", type=duration, default=3.0, metavar="N", help="to listen to each (default 3)")
    add("--drive", type=Path, metavar="MAP.db", help="a map with about 20 robot-minutes for each 100 m2")
    add("--map", type=Path, metavar="MAP.yaml", help="the floor, for --drive")
    add("--yes", action="store_true", help="take the pairs of --drive that are sure, without asking")
    add_output(parser, "the beacon list to write; may be the first")
    add_settings(parser, SourceSettings, FloorSettings, omit=("beacons", "record"))
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    if sum(map(bool, (options.table, options.listen, options.drive))) != 1:
        raise InputError("give one of a table, --listen and --drive")
    if options.drive and not options.map:
        raise InputError("--drive needs the floor that the beacons were planned on: give --map")
    check_outputs(options, options.output, edited=[options.beacons])
    planned = read_beacons(options.beacons)
    if options.listen:
        settings = settings_from(argparse.Namespace(**vars(options) | {"beacons": ""}), SourceSettings)
        real = label_by_holding(planned, settings, options.seconds)
    elif options.drive:
        real = label_by_drive(planned, floor_from(options), options.drive, options.yes)
    else:
        real = relabel(planned, options.table)
    write_beacons(options.output, real)
    changed = sum(old != new for old, new in zip(planned, real, strict=True))
    return Result({"changed": changed, "beacons": len(real)}, f"changed {changed} of {len(real)} beacons")
