"""Print the way between two landmarks or named spots. The exit status is 1 if there is none.

example:
  lc route map.db 02:00:00:00:00:01 kitchen
"""

import argparse

from lc_cli.options import add_complex
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.routes import Planner
from lc_navigation.protocol import Code, RequestError, RouteRequest


def configure(parser: argparse.ArgumentParser) -> None:
    add_complex(parser)
    parser.add_argument("start", metavar="FROM", help="a spot's name, or a landmark's id or name")
    parser.add_argument("goal", metavar="TO", help="a spot's name, or a landmark's id or name")
    parser.add_argument("--by-hops", action="store_true", help="take the fewest edges, as the paper does")


def run(options: argparse.Namespace) -> Result:
    site = read_map(options.complex)
    try:
        request = RouteRequest(
            site.find_landmark_at(options.goal),
            (site.find_landmark_at(options.start),),
            by_hops=options.by_hops,
        )
        route = Planner(site).route(request)
    except RequestError as error:
        if error.outcome.code in (Code.UNREACHABLE, Code.CLOSED):
            return Result(
                {"path": [], "cost": None}, f"no path from {options.start} to {options.goal}", ok=False
            )
        raise InputError(f"{options.complex}: {error}") from None
    data = {"path": [format_landmark(one) for one in route.path], "cost": route.costs[route.path[0]]}
    return Result(data, "\n".join(map(site.describe, route.path)))
