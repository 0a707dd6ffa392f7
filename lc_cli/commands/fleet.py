"""Do the daily work with a running server. The exit status is 1 if the server refuses, or the work fails.

A PLACE is a spot's name, a landmark's id or name, or a point X,Y or X,Y,HEADING in the map's frame. A heading
is in radians, or ends in deg. Ctrl-C cancels the work that a command has started.
`lc fleet ACTION --help` tells more.

example:
  lc fleet name kitchen --at 2.5,1,90deg
  lc fleet go kitchen 6,3 --wait 20
"""

import argparse
import math

from lc_cli.drive_options import add_drive_options
from lc_cli.listening import duration
from lc_cli.options import add_arrival
from lc_cli.result import Result, add_json
from lc_core.errors import InputError

ACTIONS = {
    "status": "show each robot's state",
    "watch": "show it again and again",
    "page": "serve the live page",
    "go": "send a robot to a place, or past several",
    "explore": "map the site, with all robots or some",
    "stop": "end all work",
    "hold": "end all work, and refuse more until released",
    "pause": "pause the exploration, or robots",
    "resume": "go on after a pause",
    "name": "name a point, the spot where a robot stands, or a landmark",
    "places": "list the names, and what is closed",
    "close": "keep robots out of a place, or off the way between two",
    "open": "undo that",
    "beacons": "list the beacons that need a look",
    "replace": "give an old beacon's place to a new one",
    "add": "have a robot learn a new beacon",
    "forget": "drop a spot or a landmark",
    "drop": "take faulty drives or false cliffs out of the map",
    "backup": "copy the map to a new file beside it",
}
_ANY_ROBOT = "by default the best free one, in its turn"


def configure(parser: argparse.ArgumentParser) -> None:
    _add_shared(parser, None, 10.0)
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True, prog="lc fleet")
    parsers = {
        name: actions.add_parser(
            name, help=text, description=f"{text[0].upper()}{text[1:]}.", allow_abbrev=False
        )
        for name, text in ACTIONS.items()
    }
    _configure_viewing(parsers)
    _configure_work(parsers)
    _configure_site(parsers)
    for one in parsers.values():  # so that these may stand before the action or after it
        _add_shared(one, argparse.SUPPRESS, argparse.SUPPRESS)
        add_json(one, argparse.SUPPRESS)


def run(options: argparse.Namespace) -> Result:
    for value in vars(options).values():
        for text in value if isinstance(value, list) else [value]:
            if isinstance(text, str) and any(
                "\ud800" <= one <= "\udfff" for one in text
            ):  # ROS cannot carry it
                raise InputError(f"{text!r} is not in this terminal's encoding")
    try:
        from lc_cli.ros import fleet
    except ImportError as error:
        raise InputError(f"this needs ROS 2 ({error}): source your workspace") from error
    return fleet.run(options)


def _add_shared(parser: argparse.ArgumentParser, namespace: object, timeout: object) -> None:
    add = parser.add_argument
    add(
        "--namespace",
        default=namespace,
        metavar="NAME",
        help="the server's; without it, finding the only server takes about 4 s",
    )
    add(
        "--timeout",
        type=duration,
        default=timeout,
        metavar="SECONDS",
        help="for a silent server (default 10)",
    )


def _configure_viewing(parsers: dict[str, argparse.ArgumentParser]) -> None:
    parsers["watch"].add_argument(
        "--seconds", type=duration, default=math.inf, metavar="N", help="end after N"
    )
    add = parsers["page"].add_argument
    add(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets phones in (default 127.0.0.1)",
    )
    add("--port", type=int, default=8737, metavar="N", help="0 takes any free one (default 8737)")


def _configure_work(parsers: dict[str, argparse.ArgumentParser]) -> None:
    add = parsers["go"].add_argument
    add("places", nargs="+", metavar="PLACE")
    add("--robot", default="", metavar="NAME", help=_ANY_ROBOT)
    add("--wait", type=float, default=0.0, metavar="SECONDS", help="stand so long at each place")
    add("--repeats", type=laps, default=0, metavar="N", help="laps after the first, or forever")
    add("--skip-missed", action="store_true", help="go on after a place that cannot be reached")
    add_arrival(parsers["go"])
    add = parsers["explore"].add_argument
    add("robots", nargs="*", metavar="ROBOT", help="by default all")
    add("--policy", default="default", help="default, paper, random, or a plug-in that the server has")
    add("--max-observations", type=int, default=0, metavar="N", help="stop after N at the latest")
    add("--resume", action="store_true", help="go on with the exploration that an outage cut short")
    for name in ("go", "explore"):
        parsers[name].add_argument(
            "--detach", action="store_true", help="return at once, and leave the work running"
        )
    for name in ("stop", "hold"):
        parsers[name].add_argument("--robot", default="", metavar="NAME", help="only this one")
    parsers["hold"].add_argument("--release", action="store_true", help="take the hold off")
    for name in ("pause", "resume"):
        parsers[name].add_argument("robots", nargs="*", metavar="ROBOT", help="with none, the exploration")


def _configure_site(parsers: dict[str, argparse.ArgumentParser]) -> None:
    parsers["name"].add_argument("name", metavar="NAME")
    add = parsers["name"].add_mutually_exclusive_group().add_argument
    add("--robot", default="", metavar="NAME", help="needed if there are several; it drives about nearby")
    add("--at", metavar="X,Y", help="name this point instead, with any heading as X,Y,HEADING")
    add("--landmark", metavar="ID", help="name this landmark instead")
    for name in ("close", "open"):
        parsers[name].add_argument("place", metavar="PLACE")
        parsers[name].add_argument("to", nargs="?", default="", metavar="PLACE", help="the way's other end")
    add = parsers["close"].add_argument
    add("--duration", type=float, default=0.0, metavar="SECONDS", help="by default for good")
    add(
        "--radius",
        type=float,
        default=0.0,
        metavar="METRES",
        help="where the map has learnt places (default 1)",
    )
    parsers["replace"].add_argument("landmark", metavar="OLD", help="a landmark's id or name")
    for name in ("replace", "add"):
        parsers[name].add_argument("address", metavar="ADDRESS", help="the new beacon's")
    add = parsers["add"].add_argument
    add("--name", default="", help="what to call it")
    add("--near", default="", metavar="PLACE", help="needed unless robots have heard it already")
    add("--robot", default="", metavar="NAME", help=_ANY_ROBOT)
    add_drive_options(parsers["drop"])
    parsers["forget"].add_argument("place", metavar="PLACE")
    parsers["forget"].add_argument("--ban", action="store_true", help="ignore the landmark from now on")


def laps(text: str) -> float:
    return math.inf if text.lower() == "forever" else int(text)
