"""What each action of `lc fleet` does."""

import math
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from rclpy.exceptions import InvalidNamespaceException

from lc_cli.fleet_table import left_text, status_text, table
from lc_cli.interrupts import end_on_any_signal
from lc_cli.progress import CLEAR_SCREEN, progress_line
from lc_cli.result import Result
from lc_cli.ros import fleet_jobs, fleet_stops
from lc_cli.ros.gateway import Gateway
from lc_cli.ros.plain import plain
from lc_core.errors import InputError
from lc_navigation.protocol import Code, Outcome, RequestError
from lc_navigation.ros.client import Commander, GoalHandle

_REFUSAL_DUE = 0.5  # seconds that --detach waits before it says "started"; a refused goal has ended by then


def run(options: Namespace) -> Result:
    end_on_any_signal()
    try:
        if options.namespace is None and fleet_stops.is_stop(options):
            answer: Result | Outcome = fleet_stops.stop_everywhere(options)
        else:
            with Commander(options.namespace, options.timeout) as fleet:
                answer = _ACTIONS[options.action](fleet, options)
    except InvalidNamespaceException as error:
        raise InputError(f"--namespace: {error}") from None
    except RequestError as error:
        if not options.json:
            raise
        answer = error.outcome
    return Result(plain(answer), answer.message, answer.ok) if isinstance(answer, Outcome) else answer


def _status(fleet: Commander, _: Namespace) -> Result:
    data = {"namespace": fleet.namespace, **plain(fleet.next_status())}
    return Result(data, status_text(data))


def _watch(fleet: Commander, options: Namespace) -> Result:
    """With --json, one object a line."""
    end, screen = time.monotonic() + options.seconds, sys.stdout.isatty() and not options.json
    clear = CLEAR_SCREEN if screen else ""
    while (status := _status(fleet, options)) and time.monotonic() < end:
        print(clear + status.shown(options.json), flush=True)
        if not (screen or options.json):
            print()
    print(end=clear)
    return status


def _page(fleet: Commander, options: Namespace) -> Result:
    from lc_cli.web.serving import LivePage  # only this needs aiohttp

    with Gateway(fleet.namespace) as gateway, LivePage(gateway, options.host, options.port) as page:
        links = Result({"url": page.url, "member_url": page.member_url}, page.invitation)
        print(links.shown(options.json), flush=True)
        while True:
            signal.pause()


def _mqtt(fleet: Commander, options: Namespace) -> Result:
    from lc_cli.mqtt.bridge import Bridge  # only this needs paho

    with (
        Gateway(fleet.namespace) as gateway,
        Bridge(gateway, options.broker, options.topic, options.discovery) as bridge,
    ):
        while True:
            bridge.work()


def _go(fleet: Commander, options: Namespace) -> Result:
    errand = len(options.places) > 1 or options.wait or options.repeats or options.skip_missed
    if errand and options.until_heard:
        raise InputError("--until-heard is for a plain trip to one place")

    def start(show: Callable[[str], None]) -> GoalHandle:
        def feedback(state: Any) -> None:
            left = left_text(plain(state.distance_left), plain(state.time_left))
            goal = options.places[state.index if errand else 0]
            show(f"{state.robot} to {goal} {left}" if state.robot else "waiting for a robot")

        if not errand:
            return fleet.start_going_to(
                options.places[0], options.robot, feedback, options.tolerance, options.until_heard
            )
        details = {name: getattr(options, name) for name in ("wait", "repeats", "skip_missed", "tolerance")}
        return fleet.start_following(options.places, options.robot, feedback=feedback, **details)

    data = (result := _see_through(fleet, start, options)).data
    lines = [f"{data['robot']}: {result.text}" if data.get("robot") else result.text]
    if result.ok and data.get("distance") is not None:
        lines[0] += (
            f"; it believes it is {data['distance']:.1f} m from there, give or take {data['doubt']:.1f}"
        )
    lines += [f"missed {one['goal']}: {one['outcome']['message']}" for one in data.get("missed", ())]
    return result._replace(text="\n".join(lines))


def _explore(fleet: Commander, options: Namespace) -> Result:
    def start(show: Callable[[str], None]) -> GoalHandle:
        return fleet.start_exploring(
            options.policy,
            options.max_observations,
            lambda state: show(f"{state.phase}: {state.status.landmarks} landmarks"),
            options.resume,
            options.robots,
        )

    return _see_through(fleet, start, options)


def _see_through(
    fleet: Commander, start: Callable[[Callable[[str], None]], GoalHandle], options: Namespace
) -> Result:
    with progress_line() as show:
        goal, deadline = start(show), time.monotonic() + _REFUSAL_DUE
        while options.detach and not goal.done():
            if time.monotonic() > deadline:
                fleet.detach()
                return Result(plain(Outcome(Code.OK, "started")), "started")
        outcome = goal.wait()
    details = {name: value for name, value in (plain(goal.result) or {}).items() if name != "outcome"}
    return Result(plain(outcome) | details, outcome.message, outcome.ok)


def _stop(fleet: Commander, options: Namespace) -> Outcome:
    return fleet_stops.send(fleet, options, fleet.next_status)


def _name(fleet: Commander, options: Namespace) -> Outcome:
    if options.at is not None:
        return fleet.name_point(options.name, options.at)
    if options.landmark is not None:
        return fleet.name_landmark(options.landmark, options.name)
    with progress_line() as show:
        show("the robot is taking its bearings")
        return fleet.name_spot(options.name, options.robot)


def _places(fleet: Commander, _: Namespace) -> Result:
    places = fleet.list_places()
    roles = {one.spot: _role_text(one) for one in places.roles}
    rows = [("spot", name, roles.get(name, "")) for name in places.spots]
    rows += [("landmark", one.name, one.id) for one in places.landmarks]
    for one in places.closures:
        what = f"the way between {one.place} and {one.to}" if one.to else one.place
        rows.append(("closed", what, f"for {one.duration:.0f} s more" if one.duration else "for good"))
    landmarks = [{"id": one.id, "name": one.name} for one in places.landmarks]
    data = {
        "spots": list(places.spots),
        "landmarks": landmarks,
        "closures": plain(places.closures),
        "roles": plain(places.roles),
    }
    return Result(data, "\n".join(table(rows)) or "nothing is named or closed")


def _role_text(role: Any) -> str:
    words = ["dock"] if role.dock else []
    if role.home_of:
        words.append(f"home of {role.home_of}")
    return ", ".join(words)


def _beacons(fleet: Commander, _: Namespace) -> Result:
    suspects = fleet.check_beacons()
    lines = table((one.id, one.name, one.reason) for one in suspects)
    return Result({"suspects": plain(suspects)}, "\n".join(lines) or "no beacon needs a look", not suspects)


def _forget(fleet: Commander, options: Namespace) -> Outcome:
    if (outcome := fleet.forget_spot(options.place)).code is not Code.UNKNOWN_LANDMARK:
        return outcome
    return fleet.forget_landmark(options.place, options.ban)


def _drop(fleet: Commander, options: Namespace) -> Outcome:
    since, until = (one if math.isfinite(one) else 0.0 for one in (options.since, options.until))
    return fleet.drop_drives(options.robot, since, until, options.cliffs)


def _backup(fleet: Commander, _: Namespace) -> Result:
    return Result({"path": (path := fleet.back_up())}, f"wrote {path}")


# What each action runs.
_ACTIONS: dict[str, Callable[[Commander, Namespace], Result | Outcome]] = {
    "status": _status,
    "watch": _watch,
    "page": _page,
    "mqtt": _mqtt,
    "deliver": fleet_jobs.deliver,
    "jobs": fleet_jobs.jobs,
    "confirm": fleet_jobs.confirm,
    "cancel": fleet_jobs.cancel,
    "role": lambda fleet, options: fleet.set_role(options.spot, options.dock, options.home_of),
    "go": _go,
    "explore": _explore,
    "stop": _stop,
    "hold": _stop,
    "pause": lambda fleet, options: fleet.pause(options.robots, options.jobs),
    "resume": lambda fleet, options: fleet.resume(options.robots, options.jobs),
    "name": _name,
    "places": _places,
    "close": lambda fleet, options: fleet.keep_out(
        options.place, options.to, options.duration, options.radius
    ),
    "open": lambda fleet, options: fleet.reopen(options.place, options.to),
    "beacons": _beacons,
    "replace": lambda fleet, options: fleet.replace_landmark(options.landmark, options.address),
    "add": lambda fleet, options: fleet.add_landmark(
        options.address, options.name, options.near, options.robot
    ),
    "forget": _forget,
    "drop": _drop,
    "backup": _backup,
}
