"""Join maps from separate runs or servers. Their order does not matter.

example:
  lc merge east.db west.db -o site.db
"""

import argparse
from pathlib import Path

from lc_cli.outputs import add_map_output, check_map_output, map_written
from lc_cli.result import Result
from lc_mapper.map_file import read_map
from lc_mapper.merging import merge
from lc_sensing.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("maps", type=Path, nargs="+", metavar="MAP.db", help="the maps to join")
    add_map_output(parser)


def run(options: argparse.Namespace) -> Result:
    check_map_output(options)
    resolved = [path.resolve() for path in options.maps]
    if twice := [path for path in resolved if resolved.count(path) > 1]:
        raise InputError(f"{twice[0]} is given twice, which would count its observations twice")
    site, notes = merge(map(read_map, options.maps))
    return map_written(options, site, notes)
