"""`lc fleet stop` and `hold`, which must not wait until a second server is ruled out."""

import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

from landmark_complex_msgs.msg import Status
from std_srvs.srv import SetBool, Trigger

from lc_cli.progress import say
from lc_core.ros.private_node import PrivateNode
from lc_navigation.protocol import Code, Outcome, RequestError, full_name
from lc_navigation.protocol.ros.names import of_robot
from lc_navigation.ros.commands import Commands
from lc_navigation.ros.discovery import find_servers, no_answer_in
from lc_navigation.ros.fleet_client import FleetClient

T = TypeVar("T")


def is_stop(options: Namespace) -> bool:
    return bool(options.action == "stop" or (options.action == "hold" and not options.release))


def send(fleet: Commands[T], options: Namespace, status: Callable[[], Status]) -> T:
    """Send a stop, a hold or its release to the server, or to the robot that the options name."""
    service = options.action
    if options.robot:
        service = of_robot(full_name(options.robot, [one.name for one in status().fleet]), service)
    if options.action == "stop":
        return fleet.call(Trigger, service, Trigger.Request())
    return fleet.call(SetBool, service, SetBool.Request(data=not options.release))


def stop_everywhere(options: Namespace) -> Outcome:
    """Stop each server the moment that it is seen."""
    outcomes: dict[str, Outcome] = {}

    def stop(namespaces: set[str]) -> None:
        for namespace in sorted(namespaces - outcomes.keys()):
            try:
                outcomes[namespace] = _stop(ros, namespace, options)
            except RequestError as error:
                outcomes[namespace] = error.outcome
            if outcomes[namespace].ok and not options.json:
                say(f"{namespace} has stopped; listening for other servers")

    with closing(PrivateNode("stop")) as ros:
        find_servers(ros.node, options.timeout, stop)
    known = {name: one for name, one in outcomes.items() if one.code is not Code.UNKNOWN_ROBOT} or outcomes
    worst = min(known.values(), key=lambda one: one.ok)
    if worst.code in (Code.UNKNOWN_ROBOT, Code.SERVER_SILENT) and len(known) == 1:
        raise RequestError(*worst)
    each = "; ".join(f"{name}: {one.message}" for name, one in sorted(known.items()))
    return worst if len(known) == 1 else Outcome(worst.code, each)


def _stop(ros: PrivateNode, namespace: str, options: Namespace) -> Outcome:
    """It uses the node that has seen the server, since a new one would have to discover that anew."""
    client, deadline = FleetClient(ros.node, namespace), time.monotonic() + options.timeout

    def wait_for(done: Callable[[], object]) -> None:
        if not ros.spin_until(done, deadline - time.monotonic()):
            raise no_answer_in(namespace)

    def status() -> Status:
        wait_for(lambda: client.heard_at)
        return client.status

    try:
        pending = send(client, options, status)
        wait_for(pending.done)
        assert pending.outcome  # since it is done
        return pending.outcome
    finally:
        client.destroy()
