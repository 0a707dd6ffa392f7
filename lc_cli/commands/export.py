"""Write a map as JSON, GraphML, CSV or a picture, as the output's name says.

Positions are the immersion: metres if the map has places, and else a drawing made from its connectivity.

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
from lc_mapper.views.pictures import PICTURE_SUFFIXES, draw_complex
from lc_mapper.views.places import site_layout

_SUFFIXES = ", ".join([*WRITERS, *PICTURE_SUFFIXES])


def configure(parser: argparse.ArgumentParser) -> None:
    add_complex(parser)
    add_output(parser, f"ends in one of {_SUFFIXES}")


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.output)
    suffix = options.output.suffix.lower()
    if suffix not in (*WRITERS, *PICTURE_SUFFIXES):
        raise InputError(f"{options.output}: the name must end in one of {_SUFFIXES}")
    site = read_map(options.complex)
    layout = site_layout(site)
    if suffix in WRITERS:
        with replacing(options.output) as scratch:
            WRITERS[suffix](scratch, site, layout)
    else:
        draw_complex(options.output, site, layout)
    return Result({"landmarks": len(layout)}, f"wrote {options.output} with {len(layout)} landmarks")
