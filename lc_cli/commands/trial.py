"""Drive simulated trips on a map, each with one robot alone on the floor. The map is not changed.

example:
  lc trial floor.yaml --beacons beacons.csv --complex map.db --trips trips.csv --trace trace.csv
"""

import argparse
from collections import Counter
from contextlib import suppress
from pathlib import Path

from lc_cli.options import add_arrival
from lc_cli.outputs import add_force, check_outputs
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.site import add_simulation, scenario_from
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.landmarks import Landmark, find_listed, parse_landmark
from lc_core.plugins import FORMS
from lc_mapper.map.editing import adopt_labels
from lc_mapper.map.file import read_map
from lc_mapper.map.site_map import Label, SiteMap
from lc_mapper.routes import Planner
from lc_navigation.protocol import RequestError, check_tolerance, trip_to
from lc_navigation.topological.navigators.plugged_in import NAVIGATORS
from lc_sim.radio_log import log_files
from lc_sim.recording import recording
from lc_sim.trips import read_trips


def configure(parser: argparse.ArgumentParser) -> None:
    add_simulation(parser)
    parser.add_argument(
        "--complex", type=Path, required=True, metavar="MAP.db", help="the map to navigate by"
    )
    parser.add_argument(
        "--trips", type=Path, required=True, metavar="CSV", help="rows of robot,x,y,theta,goal"
    )
    parser.add_argument(
        "--policy",
        "--navigator",
        default="default",
        metavar="NAME",
        help=f"how to navigate: {', '.join(NAVIGATORS)}, or a plug-in: its registered name, {FORMS}",
    )
    add_arrival(parser)
    add_force(parser)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.trace, *log_files(options.log))
    check_tolerance(options.tolerance)
    scenario = scenario_from(options)
    simulation, beacons = scenario.for_trips(options.policy, options.seed), scenario.beacons
    site, world = read_map(options.complex), simulation.world
    adopt_labels(site, {beacon.id: Label(beacon.name) for beacon in beacons if beacon.name})
    planner = Planner(site)
    starts = []
    for trip in read_trips(options.trips):
        try:
            starts.append((trip, world.add(*trip.pose), _goal(site, trip.goal)))
        except InputError as error:
            raise trip.row.error(str(error)) from None
    endings = Counter[str]()
    with progress_line() as progress, recording(world, options.trace, options.log) as record:
        for number, (trip, body, goal) in enumerate(starts, 1):
            progress(f"trip {number} of {len(starts)}")
            world.bodies = [body]
            task = trip_to(goal, None, options.tolerance, options.until_heard)
            for step in simulation.trip(planner, trip.robot, body, task):
                record(step)
                if step.outcome:
                    endings[step.outcome.code.name.lower()] += 1
    arrived = endings.pop("ok", 0)
    failures = "".join(f"; {count} {code.replace('_', ' ')}" for code, count in endings.most_common())
    data = {"trips": len(starts), "arrived": arrived, "failures": endings}
    return Result(data, f"{arrived} of {len(starts)} robots declared arrival{failures}")


def _goal(site: SiteMap, text: str) -> Landmark:
    """A beacon that the map lacks makes a trip that fails, but an unknown name is a slip in the list."""
    with suppress(InputError):
        return parse_landmark(text)
    with suppress(RequestError):
        return site.find_landmark_at(text)
    return find_listed(text, {landmark: label.name for landmark, label in site.labels.items()})
