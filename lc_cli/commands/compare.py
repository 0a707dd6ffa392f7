"""Run your own exploration policy, navigator, localiser or source of packets beside ours.

A NAME is a built-in one such as paper, a name that your package registers, MODULE:NAME or FILE.py:NAME.
`lc compare KIND --help` tells more.

example:
  lc compare policy floor.yaml --beacons beacons.csv --with paper --with mine.py:least_heard
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lc_cli.fleet_table import table
from lc_cli.listening import duration
from lc_cli.localiser_contest import compare_localisers
from lc_cli.logged_drive import add_drive, read_places
from lc_cli.options import add_actions, add_settings, settings_from
from lc_cli.progress import progress_line
from lc_cli.result import Result, add_json
from lc_cli.site import add_simulation, scenario_from
from lc_cli.source_contest import compare_sources
from lc_cli.table_flags import add_table_flags
from lc_mapper.map.file import read_map
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.replay.log_reading import ReplaySettings
from lc_sensing.filter import FilterSettings
from lc_sensing.sources import SourceSettings
from lc_sim.comparing import Contest
from lc_sim.radio_log import positions_of
from lc_sim.settings import FleetSettings, SensingSettings

_KINDS = {
    "policy": "explore a simulated floor with each policy, and drive trips on each map",
    "navigator": "drive the same simulated trips with each navigator",
    "localiser": "follow a radio log with each localiser, and score it against the true positions",
    "source": "listen to each source of packets and to --source, all at once",
}
_SHARES = ("arrived", "with_a_side", "located")  # the columns that are shown as percentages


def configure(parser: argparse.ArgumentParser) -> None:
    policy, navigator, localiser, source = parsers = add_actions(parser, "KIND", _KINDS).values()
    inputs = {localiser: "MAP.db LOG.csv ", source: ""}
    for one in parsers:
        one.usage = f"%(prog)s {inputs.get(one, 'MAP.yaml --beacons CSV ')}--with NAME [options]"
        one.add_argument(
            "--with",
            dest="entrants",
            action="append",
            required=True,
            metavar="NAME",
            help="what to compare with ours; may be repeated",
        )
        add_json(one, argparse.SUPPRESS)
    policy.add_argument("--seeds", type=int, default=3, metavar="N", help="runs of each policy (default 3)")
    policy.add_argument(
        "--max-observations",
        type=int,
        default=0,
        metavar="N",
        help="stop each run after N; by default after three times as many as ours made",
    )
    navigator.add_argument("--complex", type=Path, metavar="MAP.db", help="the map; by default one is made")
    navigator.add_argument(
        "--until-heard", action="store_true", help="end our trips once the goal is heard, as the paper's end"
    )
    for one in (policy, navigator):
        one.add_argument("--count", type=int, default=30, metavar="N", help="random trips (default 30)")
        add_simulation(one, traced=False)
        add_settings(one, FleetSettings, ExplorationSettings)
    add_drive(localiser)
    localiser.add_argument(
        "--positions", type=Path, metavar="CSV", help="rows of robot,time,x,y; by default LOG_positions.csv"
    )
    source.add_argument("--seconds", type=duration, default=10.0, metavar="N", help="to listen (default 10)")
    add_settings(source, SourceSettings, FilterSettings, omit=("record",))
    for one in parsers:
        add_table_flags(one)


def run(options: argparse.Namespace) -> Result:
    if options.action == "source":
        settings, filtering = settings_from(options, SourceSettings), settings_from(options, FilterSettings)
        return _as_table(compare_sources(options.entrants, settings, filtering, options.seconds))
    if options.action == "localiser":
        files = options.log, options.positions or positions_of(options.log)
        replaying, seed = settings_from(options, ReplaySettings), settings_from(options, SensingSettings).seed
        return _as_table(
            compare_localisers(options.entrants, read_places(options.complex)[0], *files, replaying, seed)
        )
    with progress_line() as progress:
        contest = Contest(scenario_from(options), options.seed, options.count, progress)
        if options.action == "policy":
            return _as_table(contest.of_policies(options.entrants, options.seeds, options.max_observations))
        site = read_map(options.complex) if options.complex else None
        return _as_table(contest.of_navigators(options.entrants, site, options.until_heard))


def _as_table(scores: Sequence[Any]) -> Result:
    records = [score._asdict() for score in scores]
    rows = [[_cell(*item) for item in record.items()] for record in records]
    return Result(
        {"scores": records}, "\n".join(table([[one.replace("_", " ") for one in records[0]], *rows]))
    )


def _cell(column: str, value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return value or "-"
    return f"{value:.0%}" if column in _SHARES else f"{round(value, 2):,.10g}"
