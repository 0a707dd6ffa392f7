"""The complex server as plain data, for the page and the MQTT bridge. Its node has a thread of its own."""

import json
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from typing import Any, NamedTuple

from landmark_complex_msgs.srv import GetDrawing

from lc_cli.api.operations import Fields
from lc_cli.ros.plain import plain
from lc_core.ros.private_node import PrivateNode
from lc_navigation.protocol import Code, Outcome
from lc_navigation.ros.commands import job_stop
from lc_navigation.ros.fleet_client import FleetClient, Pending

_SILENT = 3.0  # seconds without a status after which the server counts as gone; it sends two a second
_PATIENCE = 4.0  # seconds for an answer; a person waits no longer, and a request can be repeated
_WATCHED = 5.0  # seconds after a browser's last look for which drawings are still fetched
_REFUSAL_DUE = 0.7  # seconds after which long work counts as started; a refused goal has ended by then
_ENDED_SHOWN = 8  # ended jobs and trips that the page is given; only the latest are of interest
_LONG_WORK = {"explore": "started", "go": "sent"}  # the operations that outlast their answer, and its words
# The responses' fields that are passed on.
_ANSWERED = ("job", "jobs", "spots", "landmarks", "roles", "closures")
_UNANSWERED = Outcome(Code.SERVER_SILENT, "the server does not answer")


def _submit_job(client: FleetClient, pickup: str, dropoff: str, **fields: Any) -> Pending:
    ends = [
        job_stop(place, fields.pop(f"{end}_wait"), fields.pop(f"{end}_unconfirmed"))
        for end, place in (("pickup", pickup), ("dropoff", dropoff))
    ]
    return client.submit_job(*ends, **fields)


# What each operation asks of the client, given its fields.
_REQUESTS: dict[str, Callable[..., Pending]] = {
    "submit_job": _submit_job,
    "confirm_job": FleetClient.confirm_job,
    "cancel_job": FleetClient.cancel_job,
    "get_job": FleetClient.list_jobs,
    "list_jobs": lambda client, ended: client.list_jobs(ended=ended, brief=True),
    "hold": FleetClient.hold,
    "release": lambda client: client.hold(False),
    "stop": FleetClient.stop,
    "pause": lambda client, robot, jobs: client.pause(robot or (), jobs),
    "resume": lambda client, robot, jobs: client.resume(robot or (), jobs),
    "explore": FleetClient.explore,
    "go": FleetClient.go_to,
    "list_places": FleetClient.list_places,
    "name_place": lambda client, name, at, landmark: (
        client.name_landmark(landmark, name) if landmark else client.name_point(name, at)
    ),
    "set_role": FleetClient.set_role,
    "forget_spot": lambda client, spot: client.forget_spot(spot),
    "close": FleetClient.keep_out,
    "open": FleetClient.reopen,
}


class _Open(NamedTuple):
    operation: str
    pending: Pending
    answer: Future[Fields]
    asked_at: float


class Gateway(ExitStack):
    """Other threads only read what the node's thread replaces, and hand requests over."""

    def __init__(self, namespace: str) -> None:
        super().__init__()
        self._namespace, self._new, self._open = namespace, deque[_Open](), list[_Open]()
        self._drawing: Pending | None = None
        self._listing: Pending | None = None
        self._map, self._version, self._overlay, self._looked_at = "", 0, Fields(), 0.0
        self._jobs, self._job_changes = list[Fields](), 0
        self._events: deque[str] = deque(maxlen=_ENDED_SHOWN)
        ros, closing = PrivateNode("gateway"), threading.Event()
        self.callback(ros.close)
        self._client = FleetClient(ros.node, namespace)
        self.callback(self._client.destroy)
        ros.node.create_timer(0.25, self._fetch_for_page)

        def spin() -> None:
            while not closing.is_set():
                ros.spin_once(0.1)
                self._answer_due()

        (thread := threading.Thread(target=spin, daemon=True)).start()
        self.callback(thread.join)
        self.callback(closing.set)

    @property
    def status(self) -> Fields | None:
        return plain(self._client.status) if self._connected else None

    @property
    def _connected(self) -> bool:
        return bool(self._client.heard_at and time.monotonic() - self._client.heard_at < _SILENT)

    def request(self, operation: str, fields: Fields) -> Future[Fields]:
        asked = _Open(operation, _REQUESTS[operation](self._client, **fields), Future(), time.monotonic())
        asked.answer.set_running_or_notify_cancel()  # so that a caller who leaves cannot cancel it
        if operation == "go":
            asked.pending.then(self._note_end)
        self._new.append(asked)
        return asked.answer

    def page_state(self) -> Fields:
        self._looked_at, status = time.monotonic(), self.status
        return {
            "namespace": self._namespace,
            "connected": status is not None,
            "status": status or plain(self._client.status),
            "version": self._version,
            "events": list(self._events.copy()),
            "jobs": self._jobs,
            **self._overlay,
        }

    def map_json(self) -> str:
        return self._map

    def _answer_due(self) -> None:
        while self._new:
            self._open.append(self._new.popleft())
        for operation, pending, answer, asked_at in self._open:
            waited = time.monotonic() - asked_at
            if pending.outcome:
                answer.set_result(_answer(operation, pending))
            elif operation in _LONG_WORK and waited > _REFUSAL_DUE and self._client.is_accepted(pending):
                answer.set_result(plain(Outcome(Code.OK, _LONG_WORK[operation])))
            elif waited > _PATIENCE:
                pending.cancel()  # or a server that comes back would do what nobody expects any more
                answer.set_result(plain(_UNANSWERED))
        self._open = [one for one in self._open if not one.answer.done()]

    def _note_end(self, trip: Pending) -> None:
        robot = trip.result.robot if trip.result else ""
        self._events.append((f"{robot}: " if robot else "") + (trip.outcome.message if trip.outcome else ""))

    def _fetch_for_page(self) -> None:
        drawing, listing = self._drawing, self._listing
        if drawing and drawing.outcome:
            self._drawing = None
            if drawing.outcome.ok:
                self._map, self._overlay = drawing.result.map or self._map, json.loads(drawing.result.overlay)
                self._version = drawing.result.version
        if listing and listing.outcome:
            self._listing = None
            if listing.outcome.ok:
                self._jobs = plain(listing.result.jobs)
            else:
                self._job_changes = 0
        if time.monotonic() - self._looked_at > _WATCHED or not self._connected:
            # A new server would not answer them.
            self._drawing, self._listing, self._job_changes = None, None, 0
            return
        if not drawing:
            self._drawing = self._client.call(
                GetDrawing, "get_drawing", GetDrawing.Request(version=self._version)
            )
        if not self._listing and self._job_changes != self._client.status.job_changes:
            self._job_changes = self._client.status.job_changes
            self._listing = self._client.list_jobs(ended=_ENDED_SHOWN, brief=True)


def _answer(operation: str, pending: Pending) -> Fields:
    outcome: Fields = plain(pending.outcome)
    if not outcome["ok"]:
        return outcome
    result = {name: value for name, value in plain(pending.result).items() if name in _ANSWERED}
    if "landmarks" in result:
        result["landmarks"] = [{"id": one["id"], "name": one["name"]} for one in result["landmarks"]]
    return outcome | ({"job": result["jobs"][0]} if operation == "get_job" else result)
