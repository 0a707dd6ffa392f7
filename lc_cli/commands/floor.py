"""Read a floor plan, report what is planned and what is left out, and write it as a map_server map.

Look at the picture, correct it with --door, --wall, --erase, --outdoors and --indoors, and then give
the YAML file to the other commands.

example:
  lc floor plan.pdf --scale 1:100 -o floor.yaml --plan check.png
"""

import argparse
from pathlib import Path

from lc_cli.floor_report import MAY_BE_OUTDOORS, floor_report
from lc_cli.options import settings_from
from lc_cli.outputs import add_force, check_outputs
from lc_cli.pictures.areas import draw_areas, draw_sheet
from lc_cli.pictures.figures import add_plan, check_picture_name
from lc_cli.result import Result
from lc_cli.site import add_floor, floor_from
from lc_core.errors import InputError
from lc_placement.drawings.floors import unscaled_sheet
from lc_placement.floor_reader import FloorSettings
from lc_placement.map_writer import image_beside, write_floor
from lc_placement.survey import surveyed


def configure(parser: argparse.ArgumentParser) -> None:
    add_floor(parser, hearing=False)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FLOOR.yaml",
        help="the map to write, with a PNG of the same name",
    )
    add_plan(parser, "draw the planned, left-out and outdoor areas")
    parser.add_argument(
        "--ruler",
        type=check_picture_name,
        metavar="FILE",
        help="only draw the sheet, with axes in the units of --measure; it needs no scale",
    )
    add_force(parser)


def run(options: argparse.Namespace) -> Result:
    if options.output and options.output.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{options.output} must end in .yaml; --plan draws a picture")
    if options.ruler and (options.output or options.plan):
        raise InputError("--ruler only draws the sheet; give -o and --plan in a second run")
    written = [options.output, image_beside(options.output)] if options.output else []
    check_outputs(options, *written, *options.plan, options.ruler)
    if options.ruler:
        sheet, unit = unscaled_sheet(options.map, settings_from(options, FloorSettings).page)
        draw_sheet(options.ruler, sheet, unit)
        return Result({"unit": unit, "written": [str(options.ruler)]}, f"wrote {options.ruler}, in {unit}")
    floor = surveyed(floor_from(options))
    if options.output:
        write_floor(options.output, floor)
    for path in options.plan:
        draw_areas(path, floor)
    data, text, _ = floor_report(floor)
    names = [str(path) for path in (*written, *options.plan)]
    lines = [text, MAY_BE_OUTDOORS] if floor.survey.open_to_edge else [text]
    lines += [f"wrote {name}" for name in names]
    return Result(data | {"resolution": floor.resolution, "written": names}, "\n".join(lines))
