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
import re

from lc_cli.drive_options import add_drive_options
from lc_cli.listening import duration
from lc_cli.options import add_actions, add_arrival, add_page_address
from lc_cli.result import Result, add_json
from lc_core.errors import InputError
from lc_mapper.map.jobs import USUAL_WAIT

ACTIONS = {
    "status": "show each robot's state",
    "watch": "show it again and again",
    "page": "serve the live page",
    "mqtt": "connect the fleet to an MQTT broker, and so to Home Assistant",
    "deliver": "have goods carried, or call a robot",
    "jobs": "list the jobs, or show one's history",
    "confirm": "say that a job's goods are on its robot, or off it",
    "cancel": "end a job",
    "go": "send a robot to a place, or past several",
    "explore": "map the site, with all robots or some",
    "stop": "end all goals, and suspend the jobs",
    "hold": "end all work, and refuse more until released",
    "pause": "pause the exploration, the jobs, or robots",
    "resume": "go on after a pause, a stop or an outage",
    "name": "name a point, the spot where a robot stands, or a landmark",
    "role": "make a spot a dock, a robot's home, or neither",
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
_SURROGATE = re.compile("[\ud800-\udfff]")  # stands for an undecodable byte, and ROS cannot carry it


def configure(parser: argparse.ArgumentParser) -> None:
    _add_shared(parser, None, 10.0)
    parsers = add_actions(parser, "ACTION", ACTIONS)
    _configure_viewing(parsers)
    _configure_work(parsers)
    _configure_jobs(parsers)
    _configure_site(parsers)
    for one in parsers.values():  # so that these may stand before the action or after it
        _add_shared(one, argparse.SUPPRESS, argparse.SUPPRESS)
        add_json(one, argparse.SUPPRESS)


def run(options: argparse.Namespace) -> Result:
    for value in vars(options).values():
        for text in value if isinstance(value, list) else [value]:
            if isinstance(text, str) and _SURROGATE.search(text):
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
        help="the server's; without it, finding the only server takes about 4 s, but a stop goes out at "
        "once, to every server",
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
    add_page_address(parsers["page"])
    add = parsers["mqtt"].add_argument
    add(
        "broker",
        metavar="URL",
        help="mqtt://HOST[:PORT] or mqtts://; LC_MQTT_USER and LC_MQTT_PASSWORD log in",
    )
    add(
        "--topic",
        default="landmark_complex",
        help="the root of this site's topics (default landmark_complex)",
    )
    add(
        "--discovery",
        default="homeassistant",
        metavar="TOPIC",
        help="Home Assistant's; empty announces nothing",
    )


def _configure_jobs(parsers: dict[str, argparse.ArgumentParser]) -> None:
    add = parsers["deliver"].add_argument
    add("pickup", metavar="PLACE", help="the pick-up")
    add(
        "dropoff",
        nargs="?",
        default="",
        metavar="PLACE",
        help="the drop-off; without one, a robot only comes",
    )
    both = "at both ends, or at each"
    add(
        "--wait",
        nargs="+",
        type=float,
        default=[USUAL_WAIT],
        metavar="SECONDS",
        help=f"for a confirmation, {both} (default {USUAL_WAIT:g})",
    )
    add(
        "--unconfirmed",
        nargs="+",
        choices=("fail", "continue"),
        default=["fail"],
        help=f"what follows without one, {both} (default fail)",
    )
    add("--priority", type=int, default=0, metavar="N", help="from -100 to 100; higher ones go first")
    add("--robot", default="", metavar="NAME", help=_ANY_ROBOT)
    add("--at", default="", metavar="TIME", help="such as 14:30 or 2030-01-31T14:30, by the server's clock")
    add("--daily", action="store_true", help="repeat it each day at that time")
    add("--key", default="", help="a request that is repeated with the same key makes one job")
    add("--note", default="", help="for the people at both ends")
    parsers["jobs"].add_argument("id", nargs="?", type=int, default=0, metavar="JOB")
    for name in ("confirm", "cancel"):
        parsers[name].add_argument("id", type=int, metavar="JOB")
    parsers["confirm"].add_argument("stop", choices=("pickup", "dropoff"))
    parsers["confirm"].add_argument("--dropoff", default="", metavar="PLACE", help="makes a call a delivery")
    add = parsers["role"].add_argument
    add("spot", metavar="SPOT")
    add("--dock", action="store_true", help="it lies about 0.7 m before a dock, and faces it")
    add("--home-of", default="", metavar="ROBOT", help="this robot rests there when it has no dock")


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
        parsers[name].add_argument(
            "--jobs",
            action="store_true",
            help="all jobs and all driving to docks; a plain resume includes these",
        )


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
