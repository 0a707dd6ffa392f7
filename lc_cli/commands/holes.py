"""List a map's holes, each with a short cycle of landmarks and what it seems to be.

example:
  lc holes map.db
"""

import argparse

from lc_cli.options import add_complex
from lc_cli.result import Result
from lc_core.landmarks import format_landmark
from lc_mapper.holes import find_holes
from lc_mapper.map.file import read_map


def configure(parser: argparse.ArgumentParser) -> None:
    add_complex(parser)


def run(options: argparse.Namespace) -> Result:
    site = read_map(options.complex)
    pieces, holes = find_holes(site)
    records = [
        {"cycle": list(map(format_landmark, hole.cycle)), "kind": hole.kind.name.lower()} for hole in holes
    ]
    lines = [f"{hole.kind.name.lower():9} {', '.join(map(site.describe, hole.cycle))}" for hole in holes]
    summary = f"pieces (b0) {pieces}, holes (b1) {len(holes)}"
    return Result({"betti": [pieces, len(holes)], "holes": records}, "\n".join([summary, *lines]))
