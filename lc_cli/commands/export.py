"""Write a map as JSON, GraphML, CSV, a picture or a map_server map, as the output's name says.

Positions are metres in the map's frame if it has places, and else a drawing made from its connectivity.
A map_server map is a YAML file with a PNG image beside it.

example:
  lc export map.db -o map.json
"""

import argparse

from lc_cli.options import add_complex
from lc_cli.outputs import add_output, check_outputs
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_core.files.text import replacing
from lc_mapper.map.file import read_map
from lc_mapper.views.exports import WRITERS
from lc_mapper.views.occupancy import FREE, UNKNOWN, occupancy_grid
from lc_mapper.views.pictures import PICTURE_SUFFIXES, draw_complex
from lc_mapper.views.places import site_layout
from lc_placement.map_writer import image_beside, write_grid

_MAP_SERVER = ".yaml", ".yml"
_SUFFIXES = ", ".join([*WRITERS, *PICTURE_SUFFIXES, *_MAP_SERVER])


def configure(parser: argparse.ArgumentParser) -> None:
    add_complex(parser)
    add_output(parser, f"ends in one of {_SUFFIXES}")


def run(options: argparse.Namespace) -> Result:
    suffix = options.output.suffix.lower()
    check_outputs(options, options.output, image_beside(options.output) if suffix in _MAP_SERVER else None)
    if suffix not in (*WRITERS, *PICTURE_SUFFIXES, *_MAP_SERVER):
        raise InputError(f"{options.output}: the name must end in one of {_SUFFIXES}")
    site = read_map(options.complex)
    layout = site_layout(site)
    if suffix in WRITERS:
        with replacing(options.output) as scratch:
            WRITERS[suffix](scratch, site, layout)
    elif suffix in _MAP_SERVER:
        if not (grid := occupancy_grid(site)):
            raise InputError(
                f"{options.complex}: the map has no floor in metres; start from a plan, or explore by radio"
            )
        write_grid(options.output, grid.cells == FREE, grid.cells == UNKNOWN, grid.resolution, grid.origin)
    else:
        draw_complex(options.output, site, layout)
    return Result({"landmarks": len(layout)}, f"wrote {options.output} with {len(layout)} landmarks")
