"""Map a floor with simulated robots, without ROS. The same seed gives the same run.

example:
  lc explore floor.yaml --beacons beacons.csv -o map.db
"""

import argparse

from lc_cli.options import add_settings
from lc_cli.outputs import add_map_output, check_outputs, map_written
from lc_cli.progress import progress_line
from lc_cli.result import Result
from lc_cli.site import add_simulation, scenario_from
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.plugins import FORMS
from lc_mapper.missions.policies import POLICIES
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_sim.radio_log import log_files
from lc_sim.recording import recording
from lc_sim.settings import FleetSettings


def configure(parser: argparse.ArgumentParser) -> None:
    add_simulation(parser)
    add_map_output(parser)
    parser.add_argument(
        "--policy",
        default="default",
        metavar="NAME",
        help=f"how to explore: {', '.join(POLICIES)}, or a plug-in: its registered name, {FORMS}",
    )
    parser.add_argument(
        "--max-observations", type=int, default=0, metavar="N", help="stop after N at the latest"
    )
    add_settings(parser, FleetSettings, ExplorationSettings)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.trace, *log_files(options.log), the_map=options.output)
    if options.max_observations < 0:
        raise InputError(f"--max-observations must not be negative, but is {options.max_observations}")
    site, mission, world, steps = scenario_from(options).explore(
        options.policy, options.seed, options.max_observations
    )
    with progress_line() as progress, recording(world, options.trace, options.log) as record:
        for count, step in enumerate(steps, 1):
            record(step)
            if count % 1000 == 0:
                progress(f"{mission.phase}: {count} observations, {len(site.complex.landmarks)} landmarks")
    assert mission.outcome  # or the steps would not have ended
    result = map_written(options, site, [mission.outcome.message])
    return result._replace(ok=result.ok and mission.outcome.ok)
