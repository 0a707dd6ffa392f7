"""Check a robot, and name the fix for each fault. The exit status is 1 if a check fails.

Run it in a second terminal beside robot.launch.py or esp32.launch.py. It checks the receivers, their sides,
the velocity topic, the contact sources, the server and discovery. Nothing moves without --drive or --motors.

example:
  lc doctor --drive
"""

import argparse
import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from lc_cli.checkup import base, network, radio
from lc_cli.checkup.findings import Finding
from lc_cli.checkup.motors import check_motors
from lc_cli.listening import duration
from lc_cli.outputs import make_folder
from lc_cli.parameter_files import write_parameters
from lc_cli.progress import ask, say
from lc_cli.result import Result
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.landmarks import find_listed
from lc_navigation.moves.arcs import Arc
from lc_navigation.protocol import RequestError
from lc_sensing.percept import LEFT
from lc_sensing.sources import read_names
from lc_sensing.verdicts import Condition, verdicts_in

if TYPE_CHECKING:
    from lc_cli.ros.probe import Probe

_VERDICT_PATIENCE = 30.0  # seconds; a trial for filtering takes 12, and a Wi-Fi scan at most 20
_FORWARD = Arc(1.0, 0.05, LEFT)  # metres; far enough to see, and short enough for a crowded bench
_TURN = Arc(0.02, 0.02 * math.pi / 4, LEFT)  # metres; 45 degrees nearly on the spot, which shows the sign
_MOTION = "5 cm forward, and then 45 degrees to its left"
_PIVOTS = "pivot on each wheel for about ten seconds, and then drive 0.2 m. It needs a free square metre"
_BRIDGE = "esp32_bridge"
_UNCONFIRMED = Finding("skipped", "it was not confirmed", "answer yes, or give --yes")
_LAUNCH = (
    "start `ros2 launch landmark_complex robot.launch.py` with the same ROS_DOMAIN_ID, and read its errors"
)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--namespace", default="", metavar="NAME", help="the robot; needed only if several are found")
    add(
        "--left-beacon",
        metavar="ID",
        help="a beacon that is at the robot's left now; otherwise you are asked",
    )
    add("--beacons", type=Path, metavar="CSV", help="a beacon list, so that --left-beacon may be a name")
    add("--seconds", type=duration, default=5, metavar="N", help="to wait for each answer (default 5)")
    add("--drive", action="store_true", help=f"also drive {_MOTION}, once you have confirmed it")
    add("--motors", action="store_true", help="also check and measure an ESP32 robot's motors and gyro")
    add("--yes", action="store_true", help="confirm --drive and --motors beforehand")
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    names = read_names(options.beacons) if options.beacons else {}
    beacon = find_listed(options.left_beacon, names) if options.left_beacon else 0
    try:
        from lc_cli.ros.probe import Probe
    except ImportError as error:
        raise InputError(f"this needs ROS 2 ({error}): source your workspace, or use `lc scan`") from error
    findings: dict[str, Finding] = {}
    with closing(Probe()) as probe:
        robot = _find_robot(probe, options)
        for check, finding in _checks(probe, robot, beacon, options):
            findings[check] = finding
            if sys.stderr.isatty():
                say(f"checked {check}")
        if options.motors:
            findings |= _motors(probe, robot, options.yes)
        if options.drive:
            findings["drive"] = _drive(probe, robot, findings, options.yes)
    ok = all(one.state != "failed" for one in findings.values())
    records = [{"check": check, **one._asdict()} for check, one in findings.items()]
    lines = [f"robot {robot}", *(one.lines(check) for check, one in findings.items())]
    return Result({"robot": robot, "ok": ok, "checks": records}, "\n".join(lines), ok)


def _find_robot(probe: "Probe", options: argparse.Namespace) -> str:
    if options.namespace:
        return "/" + str(options.namespace).strip("/")
    robots = probe.find_robots(options.seconds)
    if len(robots) > 1:
        raise InputError(f"there are several robots; choose one with --namespace: {', '.join(robots[:20])}")
    return robots[0] if robots else "/robot"


def _checks(
    probe: "Probe", robot: str, beacon: int, options: argparse.Namespace
) -> Iterator[tuple[str, Finding]]:
    def controller() -> Mapping[str, str]:
        return probe.values(robot, "controller")

    def settled() -> bool:
        verdicts = verdicts_in(probe.values(robot, "detector")).values()
        return all(one.condition is not Condition.CHECKING for one in verdicts)

    probe.wait(options.seconds, lambda: controller() and probe.values(robot, "detector"))
    probe.wait(_VERDICT_PATIENCE, settled)
    if detector := probe.values(robot, "detector"):
        yield "receivers", (receivers := radio.receivers(verdicts := verdicts_in(detector)))
        if receivers.state == "failed" or len(verdicts) < 2:
            yield "sides", Finding("skipped", "it needs two receivers that work")
        else:
            yield "sides", _sides(probe, robot, beacon, options.seconds)
    else:
        yield "receivers", Finding("failed", f"no detector runs in {robot}", _LAUNCH)
        yield "sides", Finding("skipped", "it needs the detector")

    if bridge := probe.values(robot, _BRIDGE):
        yield "link", base.link(bridge)
    # Nodes that have just started may still be finding each other.
    probe.wait(options.seconds, lambda: not controller() or _is_well(controller()))
    values, servers = controller(), probe.namespaces_of("complex_server")
    if values:
        yield "velocity", base.velocity(values, probe.topics())
        yield "contact", base.contact(values, probe.topics())
        yield "server", network.server(values, servers)
    else:
        yield "velocity", Finding("failed", f"no controller runs in {robot}", _LAUNCH)
        yield from ((check, Finding("skipped", "it needs the controller")) for check in ("contact", "server"))
    found = bool(servers) or values.get("connected") == "True"
    yield "discovery", network.discovery(os.environ, found, base.create3_is_missing(values))


def _is_well(controller: Mapping[str, str]) -> bool:
    return controller["connected"] == "True" and not (
        controller["velocity fault"] or controller["contact fault"]
    )


def _sides(probe: "Probe", robot: str, beacon: int, seconds: float) -> Finding:
    question = "Hold a beacon 30 cm from the robot's left side, and press Enter; or type skip."
    if not beacon and (not sys.stdin.isatty() or _ask(question)):
        return Finding("skipped", "nobody held a beacon", "run this in a terminal, or give --left-beacon")
    return radio.sides(probe.levels(robot, seconds), beacon)


def _drive(probe: "Probe", robot: str, findings: Mapping[str, Finding], confirmed: bool) -> Finding:
    if any(findings[check].state in ("failed", "skipped") for check in ("velocity", "contact")):
        return Finding("skipped", "it needs the velocity topic and the contact sources")
    if not (confirmed or _confirms(f"{robot} will leave any task and drive {_MOTION}")):
        return _UNCONFIRMED
    for arc in (_FORWARD, _TURN):
        if not (outcome := probe.drive(robot, arc)).ok:
            return Finding("failed", outcome.message, "stand the robot on open floor, and release any hold")
    if confirmed or _ask("Did it go forward, and then turn left? Type yes or no.") != "no":
        return Finding("ok", f"the base was told to drive {_MOTION}")
    fix = "if it stood still, check the motors' power and any emergency stop; if not, their wiring or signs"
    return Finding("failed", f"it did not drive {_MOTION}", fix)


def _motors(probe: "Probe", robot: str, confirmed: bool) -> dict[str, Finding]:
    bridge = probe.values(robot, _BRIDGE)
    if not bridge or bridge["link fault"]:
        return {"motors": Finding("skipped", "it needs the link to an ESP32 robot")}
    if not (confirmed or _confirms(f"{robot} will {_PIVOTS}")):
        return {"motors": _UNCONFIRMED}

    def went_forward() -> bool | None:
        question = "Did it drive forward at the end, with its bumper ahead? Type yes or no."
        return None if confirmed else {"yes": True, "no": False}.get(_ask(question))

    try:
        checked = check_motors(partial(probe.try_motors, robot), float(bridge["track"]), went_forward)
    except RequestError as error:
        return {
            "motors": Finding(
                "failed", error.outcome.message, "stand the idle robot on open floor, and release any hold"
            )
        }
    if checked.parameters:
        make_folder((path := Path(bridge["motors file"])).parent)
        write_parameters(path, _BRIDGE, checked.parameters)
        taken = probe.set_parameters(robot, _BRIDGE, checked.parameters)
        saved = Finding("ok", str(path)) if taken else Finding("warning", str(path), "start the launch again")
        return checked.findings | {"saved": saved}
    return checked.findings


def _confirms(warning: str) -> bool:
    return _ask(f"{warning}. Type yes to go on.") == "yes"


def _ask(question: str) -> str:
    answer = ask(question) or ""
    return {"y": "yes", "n": "no"}.get(answer, answer)
