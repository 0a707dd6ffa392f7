"""A client for use inside a program's own node. No call blocks."""

import time
from collections import deque
from dataclasses import dataclass
from typing import Any

from landmark_complex_msgs import srv
from landmark_complex_msgs.msg import JobStop, Status
from rclpy.action import ActionClient
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from lc_core.points import Goal
from lc_core.ros.node import LATCHED
from lc_core.ros.teardown import exit_if_stuck
from lc_navigation.protocol import CANCELED, Code, Outcome
from lc_navigation.protocol.ros.outcomes import answered
from lc_navigation.ros.commands import Commands, job_id, job_request
from lc_navigation.ros.goals import DEEP, DEEP_SERVICES
from lc_navigation.ros.pending import Pending
from lc_navigation.ros.sent_goal import Feedback, SentGoal

__all__ = ["FleetClient", "Pending"]

_PERIOD = 0.1  # seconds between checks for a discovered or overdue server; adds little delay and little load
# How a command ends at its time-out.
_UNANSWERED = Outcome(Code.SERVER_SILENT, "the complex server did not answer")


@dataclass
class _Request:
    kind: Any
    name: str
    message: Any
    feedback: Feedback
    pending: Pending
    made_at: float
    goal: SentGoal | None = None  # once it is sent, if it is an action's
    answer: Any = None  # the future, once it is sent, if it is a service's
    cancelled: bool = False


class FleetClient(Commands[Pending]):
    """Talks to the complex server in a namespace; by default, the node's own.

    Its callbacks are in a group of their own, so any callback of the node may await a command. A command
    ends with SERVER_SILENT once the server has been silent for `timeout` seconds, and is then cancelled.
    """

    def __init__(self, node: Node, namespace: str = "", timeout: float = 15.0) -> None:
        self._node, self._timeout, self._group = node, timeout, MutuallyExclusiveCallbackGroup()
        self._prefix = namespace.rstrip("/") + "/" if namespace else ""
        self._clients: dict[str, Any] = {}
        self._new: deque[_Request] = deque()  # from any thread; only the group's callbacks touch the rest
        self._open: list[_Request] = []
        self.status = Status()  # the latest
        self.heard_at = 0.0  # when that status came, by time.monotonic
        self._subscription = node.create_subscription(
            Status, self._prefix + "status", self._on_status, LATCHED, callback_group=self._group
        )
        self._guard = node.create_guard_condition(self._tend, self._group)
        self._timer = node.create_timer(
            _PERIOD, self._tend, self._group, Clock(clock_type=ClockType.STEADY_TIME)
        )

    def act(self, kind: Any, name: str, goal: Any, feedback: Feedback = None) -> Pending:
        pending = Pending(self._guard.trigger)
        self._new.append(_Request(kind, name, goal, feedback, pending, time.monotonic()))
        self._guard.trigger()
        return pending

    def call(self, kind: Any, name: str, request: Any) -> Pending:
        return self.act(kind, name, request)

    def list_places(self) -> Pending:
        return self.call(srv.ListPlaces, "list_places", srv.ListPlaces.Request())

    def check_beacons(self) -> Pending:
        return self.call(srv.CheckBeacons, "check_beacons", srv.CheckBeacons.Request())

    def back_up(self) -> Pending:
        return self.call(srv.BackUp, "back_up", srv.BackUp.Request())

    def submit_job(self, pickup: Goal | JobStop, dropoff: Goal | JobStop = "", **options: Any) -> Pending:
        """As the commander's. This and the next two have the job in `result.job`."""
        return self.call(srv.SubmitJob, "submit_job", job_request(pickup, dropoff, **options))

    def confirm_job(self, id: int, stop: str, dropoff: str = "") -> Pending:
        request = srv.ConfirmJob.Request(id=job_id(id), stop=stop, dropoff=dropoff)
        return self.call(srv.ConfirmJob, "confirm_job", request)

    def cancel_job(self, id: int) -> Pending:
        return self.call(srv.CancelJob, "cancel_job", srv.CancelJob.Request(id=job_id(id)))

    def list_jobs(self, id: int = 0, ended: int = 0, brief: bool = False) -> Pending:
        return self.call(
            srv.ListJobs, "list_jobs", srv.ListJobs.Request(id=job_id(id), ended=ended, brief=brief)
        )

    def is_accepted(self, pending: Pending) -> bool:
        """Whether the server has taken a goal, or it has ended."""
        return pending.done() or any(
            one.pending is pending and one.goal and one.goal.accepted for one in self._open
        )

    @exit_if_stuck()
    def destroy(self) -> None:
        """Goals that are running go on without it."""
        self._node.destroy_timer(self._timer)
        self._node.destroy_subscription(self._subscription)
        self._node.destroy_guard_condition(self._guard)
        for client in self._clients.values():
            if isinstance(client, ActionClient):
                client.destroy()
            else:
                self._node.destroy_client(client)

    def _on_status(self, status: Status) -> None:
        self.status, self.heard_at = status, time.monotonic()
        for request in self._open:
            if request.goal:
                request.goal.on_status(status)

    def _tend(self) -> None:
        while self._new:
            self._open.append(self._new.popleft())
        undiscovered = set()
        for request in self._open:
            if not (request.goal or request.answer or request.pending.done()):
                if request.pending.cancelling:
                    request.pending.finish(CANCELED)
                elif request.name in undiscovered or not self._send(request):  # none may overtake another
                    undiscovered.add(request.name)
            self._follow(request)
        # One that was given up stays until the server has taken its cancellation, should that return.
        self._open = [
            one for one in self._open if not one.pending.done() or (one.goal and not one.goal.outcome)
        ]

    def _send(self, request: _Request) -> bool:
        client = self._client_for(request)
        if isinstance(client, ActionClient):
            if client.server_is_ready():
                request.goal = SentGoal(client, request.message, request.feedback, self._guard.trigger)
        elif client.service_is_ready():
            request.answer = client.call_async(request.message)
            request.answer.add_done_callback(lambda _: self._guard.trigger())
        return bool(request.goal or request.answer)

    def _follow(self, request: _Request) -> None:
        goal, answer, pending = request.goal, request.answer, request.pending
        since = max(request.made_at, self.heard_at) if goal and goal.accepted else request.made_at
        if goal and goal.outcome:
            pending.finish(goal.outcome, goal.result)
        elif answer and answer.done():
            pending.finish(_outcome_in(answer.result()), answer.result())
        elif time.monotonic() - since > self._timeout and not pending.done():
            pending.cancelling = True  # a server that was only slow would start it later
            if answer:
                self._clients[request.name].remove_pending_request(answer)
            pending.finish(_UNANSWERED)
        if goal and pending.cancelling and not request.cancelled:
            request.cancelled = True
            goal.cancel()

    def _client_for(self, request: _Request) -> Any:
        if request.name not in self._clients:
            self._clients[request.name] = self._new_client(request.kind, request.name)
        return self._clients[request.name]

    def _new_client(self, kind: Any, name: str) -> Any:
        full, group = name if name.startswith("/") else self._prefix + name, self._group
        if not hasattr(kind, "Goal"):
            return self._node.create_client(kind, full, callback_group=group, qos_profile=DEEP)
        return ActionClient(
            self._node, kind, full, callback_group=group, feedback_sub_qos_profile=DEEP, **DEEP_SERVICES
        )


def _outcome_in(response: Any) -> Outcome:
    if hasattr(response, "outcome"):
        return answered(response.outcome)
    succeeded = getattr(response, "success", True)
    return Outcome(Code.OK if succeeded else Code.INTERNAL_ERROR, getattr(response, "message", "answered"))
