"""Take a faulty robot's drives, or those of a span of time, out of a map, and chart the rest anew.

With --cliffs the drives stay, and only the cliffs on them are forgotten. `lc fleet drop` does the same to the
map of a running server.

example:
  lc drop map.db --robot ada --since "2026-03-04 14:00" -o cleaned.db
"""

import argparse

from lc_cli.drive_options import add_drive_options
from lc_cli.options import add_complex
from lc_cli.outputs import add_map_output, check_outputs, map_written
from lc_cli.result import Result
from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.drives import Selection, drop_drives
from lc_mapper.map.file import read_map


def configure(parser: argparse.ArgumentParser) -> None:
    add_complex(parser)
    add_drive_options(parser)
    add_map_output(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, the_map=options.output, edited=[options.complex])
    site = read_map(options.complex)
    done = drop_drives(site, Selection(options.robot, options.since, options.until), options.cliffs)
    chart_now(site, even_if_current=True)
    return map_written(options, site, [done])
