"""Join maps from separate runs or servers. Their order does not matter.

example:
  lc merge east.db west.db -o site.db
"""

import argparse
import logging
from itertools import combinations
from pathlib import Path

from lc_cli.outputs import add_map_output, check_outputs, map_written
from lc_cli.overwriting import same_file
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.merging import merge, shared_planned_ids

_log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("maps", type=Path, nargs="+", metavar="MAP.db", help="the maps to join")
    add_map_output(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, the_map=options.output, edited=options.maps)
    for first, second in combinations(options.maps, 2):
        if same_file(first, second):
            raise InputError(f"{second} is given twice, which would count its observations twice")
    sites, warnings = list(map(read_map, options.maps)), []
    if shared := shared_planned_ids(sites):
        warnings.append(
            f"the maps use the same {len(shared)} planned ids ({format_landmark(shared[0])}, ...), so "
            "different beacons may be fused. That is right only for maps of one layout. Otherwise give the "
            "beacons real addresses with `lc label`, or each floor its own --first-number, and map anew"
        )
        _log.warning("warning: %s", warnings[0])
    site, notes = merge(sites)
    result = map_written(options, site, notes)
    return result._replace(data=result.data | {"warnings": warnings})
