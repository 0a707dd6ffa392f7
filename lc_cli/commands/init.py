"""Make a map from a floor plan and its beacon list. Robots can be sent anywhere on it at once.

The map's frame is the plan's. Driving then corrects the plan, and the server reports beacons that hang
elsewhere. With --from, a map that exists keeps its drives, names and closures, and is fitted to the plan.
A few surveyed beacons are enough for that, or two places that --match gives their points on the plan.

example:
  lc init floor.yaml --beacons beacons.csv -o map.db
  lc init floor.yaml --from map.db --match kitchen=1.5,2 --match office=9,4.5 -o fitted.db
"""

import argparse
from pathlib import Path

from lc_cli.floor_report import unplanned_report
from lc_cli.outputs import add_map_output, check_outputs, map_written
from lc_cli.result import Result
from lc_cli.site import add_floor, floor_from
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.points import parse_point
from lc_mapper.map.file import read_map
from lc_mapper.map.markings import Place
from lc_mapper.map.planning import match_to_plan
from lc_mapper.map.site_map import SiteMap
from lc_placement.beacons import read_beacons
from lc_placement.floor import Floor
from lc_placement.starting import plan_of, put_on_plan


def configure(parser: argparse.ArgumentParser) -> None:
    add_floor(parser, hearing=False)
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--beacons", type=Path, metavar="CSV", help="the beacon list, with where each hangs")
    where.add_argument(
        "--match",
        action="append",
        metavar="PLACE=X,Y",
        help="a beacon, a spot or a point of the --from map, and where that is on the plan; give two or more",
    )
    parser.add_argument(
        "--from",
        type=Path,
        dest="earlier",
        metavar="MAP.db",
        help="a map to fit; with --force, it may be the output",
    )
    parser.add_argument(
        "--radio", choices=("ble", "wifi"), default="ble", help="wifi takes each address for its access point"
    )
    add_map_output(parser)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    if options.match and not options.earlier:
        raise InputError("--match needs the map that has those places: give --from")
    check_outputs(options, the_map=options.output, edited=[options.earlier])
    floor, site = floor_from(options), read_map(options.earlier) if options.earlier else SiteMap()
    if options.match:
        miss = match_to_plan(site, plan_of(floor, []), dict(_match(site, one) for one in options.match))
        note = f"the matched places lie within {miss:.1f} m of their points"
        return _written(options, site, floor, [note] if len(options.match) > 2 else [])  # two always fit
    beacons = read_beacons(options.beacons)
    try:
        note = put_on_plan(site, plan_of(floor, beacons, options.radio), beacons)
    except InputError as error:
        raise InputError(f"{options.beacons}: {error}") from None
    return _written(options, site, floor, [note] if note else [])


def _written(options: argparse.Namespace, site: SiteMap, floor: Floor, notes: list[str]) -> Result:
    unplanned, (data, text, ok) = unplanned_report(floor), map_written(options, site, notes)
    return Result(data | unplanned.data, f"{unplanned.text}\n{text}".lstrip(), ok)


def _match(site: SiteMap, text: str) -> tuple[Place, complex]:
    place, _, coordinates = text.rpartition("=")
    if not (place and (point := parse_point(coordinates))):
        raise InputError(f"--match must be PLACE=X,Y, not {text[:80]!r}")
    return site.find_place(place), point.place
