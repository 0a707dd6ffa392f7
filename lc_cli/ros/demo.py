"""Four simulated robots with odometry, as ROS 2 nodes, map a lived-in floor. Then one drives across it.

With --plan, they start from the floor plan instead, and do not explore.
The exit status is 0 only if that robot truly arrives.
"""

import argparse
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from typing import Any

from rcl_interfaces.srv import SetParametersAtomically
from rclpy.parameter import Parameter

from lc_cli.demo_places import furnish
from lc_cli.demo_site import DemoSite, add_demo_arguments
from lc_cli.interrupts import end_on_any_signal
from lc_cli.main import run_command
from lc_cli.options import add_page_address
from lc_cli.progress import say
from lc_cli.result import Result
from lc_cli.ros.gateway import Gateway
from lc_cli.ros.processes import Processes, private_domain
from lc_core.landmarks import Landmark, format_landmark
from lc_mapper.map.file.store import write_map
from lc_navigation.protocol import Code, Outcome, RequestError
from lc_navigation.ros.client import Commander
from lc_sim.settings import BodySettings, FleetSettings, robot_name
from lc_sim.trace import read_poses
from lc_sim.world import Pose

_ROBOTS = FleetSettings.robots  # robots in the demo: the simulator's default number
# Most simulated seconds in a real one while exploring; high, so that the processor sets the pace.
_SPEED = 200.0
_WATCHABLE_SPEED = 10.0  # simulated seconds in a real one on the live page; slow enough to follow a trip
_PROGRESS_PERIOD = 2.0  # seconds between lines of progress; shows life without flooding the terminal
# Simulated seconds that a battery lasts on the page, so that robots are soon seen to charge.
_RUNTIME = 7200.0
_BY_A_PERSON = (Code.HELD, Code.CANCELED, Code.PREEMPTED)  # how work ends when someone steps in on the page


def configure(parser: argparse.ArgumentParser) -> None:
    add_demo_arguments(parser)
    parser.add_argument(
        "--page", action="store_true", help="show it on the live page, and keep the robots at your command"
    )
    add_page_address(parser, 0)


def run(options: argparse.Namespace) -> Result:
    end_on_any_signal()
    site = DemoSite(options)
    first = site.first_map()
    docks = furnish(first, site.floor) if options.page and site.from_plan else None
    # The server would go on with any map that is there, and the simulator keeps any file but a trace.
    write_map(site.database, first)
    site.trace.unlink(missing_ok=True)
    with private_domain() as domain, closing(Processes(site.folder / "logs")) as nodes:
        say(f"Starting the simulator, the server and {_ROBOTS} controllers on DDS domain {domain}")
        _start_nodes(nodes, site, docks)
        try:
            with Commander(timeout=30) as commander, _page(options, domain) as url:
                try:
                    robot, goal, skipped, outcome = _explore_and_go(commander, site, url)
                except RequestError as error:
                    if not (url and error.outcome.code in _BY_A_PERSON):
                        raise
                    _slow_down(commander)
                    _hand_over(str(error), url)
                    return Result(
                        {"arrived": False, "message": str(error)}, f"Map: {site.database}", ok=False
                    )
                ticks = _ticks_of(robot, site) if url else None
                if url:
                    _hand_over(outcome.message, url)
        except RequestError as error:
            logs = "".join(f"\n{label} ended; see {nodes.log(label)}" for label in nodes.ended())
            return Result(
                {"arrived": False, "error": str(error)}, f"The demo failed: {error}{logs}", ok=False
            )
    return site.verdict(
        outcome, goal, [pose for name, pose in read_poses(site.trace) if name == robot][skipped:ticks]
    )


def _start_nodes(nodes: Processes, site: DemoSite, docks: list[Pose] | None) -> None:
    """With a list of `docks`, even an empty one, the robots have batteries."""
    bodies = BodySettings("vacuum", 1.0) if site.sensing.by_packets else BodySettings()
    simulator: dict[str, object] = {"map": site.map, "beacons": site.beacon_list, "trace": site.trace}
    simulator |= asdict(site.sensing) | asdict(bodies) | {"robots": _ROBOTS, "speed": _SPEED}
    controller: dict[str, object] = {"backoff": 0} if bodies.ideal else {"detection_timeout": 0.6}
    if docks is not None:
        simulator |= {"runtime": _RUNTIME, "docks": ";".join(",".join(map(str, one)) for one in docks)}
        controller["dock"] = "topics"
    server = {"database": site.database, "beacons": site.beacon_list, "resume_always": True}
    nodes.start("simulator", simulator)
    nodes.start("complex_server", server | {"use_sim_time": True})
    for number in range(_ROBOTS):
        nodes.start("controller", controller | {"use_sim_time": True}, robot_name(number))


@contextmanager
def _page(options: argparse.Namespace, domain: int) -> Iterator[str]:
    if not options.page:
        yield ""
        return
    from lc_cli.web.serving import LivePage  # only this needs aiohttp

    with Gateway("/") as gateway, LivePage(gateway, options.host, options.port) as page:
        say(page.invitation)
        settings = f"ROS_DOMAIN_ID={domain} ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST"
        say(f"In another terminal, try `{settings} lc fleet status`, with `./run lc` for `lc` in a checkout.")
        yield page.url


def _hand_over(news: str, url: str) -> None:
    say(f"{news}. Now the robots are yours, at {url}; Ctrl-C ends the demo.")
    with suppress(KeyboardInterrupt):
        while True:
            signal.pause()


def _slow_down(commander: Commander) -> None:
    speed = Parameter("speed", value=_WATCHABLE_SPEED).to_parameter_msg()
    commander.call(
        SetParametersAtomically,
        "simulator/set_parameters_atomically",
        SetParametersAtomically.Request(parameters=[speed]),
    )


def _ticks_of(robot: str, site: DemoSite) -> int:
    with site.trace.open() as trace:
        return sum(line.startswith(f"{robot},") for line in trace)


def _explore_and_go(commander: Commander, site: DemoSite, url: str) -> tuple[str, Landmark, int, Outcome]:
    commander.wait_for_robots(_ROBOTS)
    shown = time.monotonic()

    def show(feedback: Any) -> None:
        nonlocal shown
        if time.monotonic() - shown > _PROGRESS_PERIOD:
            shown, status = time.monotonic(), feedback.status
            say(f"  {feedback.phase}: {status.observations} observations, {status.landmarks} landmarks")

    if not site.from_plan:
        say("Exploring")
        commander.start_exploring(feedback=show)
        if not (explored := commander.wait()).ok:
            raise RequestError(*explored)
        say(f"  {explored.message}")
    ends = dict(read_poses(site.trace))
    robot, goal = site.longest_trip({name: ends[name] for name in commander.status.robots})
    if url:
        _slow_down(commander)
    ticks = _ticks_of(robot, site)
    say(f"Sending {robot} to {format_landmark(goal)}")
    return robot, goal, ticks - 1, commander.go_to(format_landmark(goal), robot)


def main() -> int:
    return run_command("demo", sys.modules[__name__], sys.argv[1:])


if __name__ == "__main__":
    raise SystemExit(main())
