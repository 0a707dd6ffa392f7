"""A blocking client for scripts, in the spirit of nav2's simple commander."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from landmark_complex_msgs import msg, srv

from lc_core.points import Goal
from lc_core.ros.private_node import PrivateNode
from lc_navigation.protocol import Code, Outcome, RequestError
from lc_navigation.ros.commands import Commands
from lc_navigation.ros.discovery import find_server, no_answer_in
from lc_navigation.ros.fleet_client import FleetClient, Pending
from lc_navigation.ros.sent_goal import Feedback

__all__ = ["Commander", "GoalHandle"]

_SPIN_TIME = 0.05  # seconds of spinning to take in what has already come; too short for a caller to notice
_CALLBACKS_DUE = 20  # that may be ahead of a status which has come; about one for each timer and action
# Seconds that closing waits for goals to be cancelled, so that a dead server cannot hang it.
_CLOSING_TIMEOUT = 2.0


class GoalHandle:
    """One goal of a `Commander`. Like the commander's, its methods raise if the server is silent."""

    def __init__(self, goal: Pending, spin_until: Callable[[Callable[[], object]], None]) -> None:
        self._goal, self._spin_until = goal, spin_until

    @property
    def result(self) -> Any:
        """The action's result once the goal has ended; None if a restarted server has forgotten it."""
        return self._goal.result

    def done(self) -> bool:
        """Whether the goal has ended. It does not wait for that."""
        deadline = time.monotonic() + _SPIN_TIME
        self._spin_until(lambda: self._goal.outcome or time.monotonic() > deadline)
        return self._goal.outcome is not None

    def wait(self) -> Outcome:
        self._spin_until(lambda: self._goal.outcome)
        assert self._goal.outcome  # since spinning raises otherwise
        return self._goal.outcome

    def cancel(self) -> Outcome:
        """Cancel the goal and return its outcome. It may have ended otherwise before."""
        self._goal.cancel()
        return self.wait()


class Commander(Commands[Outcome]):
    """Talks to the complex server in a namespace, or with None to the only one. It has its own ROS context.

    Each command waits for its outcome. A call raises `RequestError` if the server is silent for `timeout`
    seconds. Leaving the `with` block, also by Ctrl-C, cancels every goal of its own that is still running.
    """

    def __init__(self, namespace: str | None = "/", timeout: float = 15.0) -> None:
        self._ros, self._timeout = PrivateNode("commander", namespace or "/"), timeout
        self._node = self._ros.node
        try:
            self.namespace: str = (
                find_server(self._node, timeout) if namespace is None else self._node.get_namespace()
            )
        except BaseException:
            self._ros.close()
            raise
        self._client = FleetClient(self._node, self.namespace, math.inf)  # silence raises here instead
        self._running: list[Pending] = []
        self._last: GoalHandle | None = None
        self._spinning = False

    def __enter__(self) -> "Commander":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def status(self) -> msg.Status:
        """The server's latest status. It does not wait, so it is empty until the first has come."""
        if not self._spinning:  # a feedback callback may ask
            self._take_arrivals()
        return self._client.status

    def close(self) -> None:
        try:
            deadline = time.monotonic() + _CLOSING_TIMEOUT
            for goal in self._running:
                goal.cancel()
            with suppress(RequestError):  # the robots stop by themselves when the server is gone
                self._spin_until(
                    lambda: all(one.outcome for one in self._running) or time.monotonic() > deadline
                )
        finally:
            self._spinning = True  # so that `status` stays what it was
            self._client.destroy()
            self._ros.close()

    def detach(self) -> None:
        """Let the goals that are running go on after this commander has closed."""
        self._running.clear()

    def next_status(self) -> msg.Status:
        """Wait for a new status and return it. The server sends two a second."""
        before = self._client.heard_at
        self._spin_until(lambda: self._client.heard_at != before)
        return self._client.status

    def wait_for_robots(self, count: int = 1) -> list[str]:
        """The names of the robots that are ready, once there are so many."""
        deadline = time.monotonic() + self._timeout
        self._spin_until(
            lambda: (
                len(self.status.robots) >= count or (self._client.heard_at and time.monotonic() > deadline)
            )
        )
        if len(self.status.robots) < count:
            raise RequestError(
                Code.UNKNOWN_ROBOT, f"only {len(self.status.robots)} of {count} robots are ready"
            )
        return list(self.status.robots)

    def act(self, kind: Any, name: str, goal: Any, feedback: Feedback = None) -> Outcome:
        return self._start(self._client.act(kind, name, goal, feedback)).wait()

    def call(self, kind: Any, name: str, request: Any) -> Outcome:
        return GoalHandle(self._await_answer(self._client.call(kind, name, request)), self._spin_until).wait()

    def start_exploring(
        self,
        policy: str = "default",
        max_observations: int = 0,
        feedback: Feedback = None,
        resume: bool = False,
        robots: Sequence[str] = (),
    ) -> GoalHandle:
        """As `explore`, but returns at once. `feedback` is called during later calls, such as `wait`."""
        return self._start(self._client.explore(policy, max_observations, resume, robots, feedback))

    def start_going_to(
        self,
        goal: Goal,
        robot: str = "",
        feedback: Feedback = None,
        tolerance: float = 0.0,
        until_heard: bool = False,
    ) -> GoalHandle:
        """As `go_to`, but returns at once."""
        return self._start(self._client.go_to(goal, robot, tolerance, until_heard, feedback))

    def start_following(
        self, waypoints: Sequence[Goal | msg.Waypoint], robot: str = "", **options: Any
    ) -> GoalHandle:
        """As `follow`, but returns at once."""
        return self._start(self._client.follow(waypoints, robot, **options))

    def wait(self) -> Outcome:
        """The outcome of the goal that was started last."""
        if self._last is None:
            raise RequestError(Code.INVALID_REQUEST, "no goal was started")
        return self._last.wait()

    def cancel(self) -> Outcome | None:
        """Cancel the goal that was started last. Returns how it ended, or None if there was none."""
        return self._last.cancel() if self._last else None

    def locate(self, robot: str = "") -> list[str]:
        """The ids of the mapped landmarks that a robot hears, the most central first."""
        return list(
            self._response(self._client.call(srv.Locate, "locate", srv.Locate.Request(robot=robot))).landmarks
        )

    def list_places(self) -> srv.ListPlaces.Response:
        return self._response(self._client.list_places())

    def check_beacons(self) -> list[msg.Suspect]:
        return list(self._response(self._client.check_beacons()).suspects)

    def back_up(self) -> str:
        """Have the server copy its map. Return the copy's path on the server's computer."""
        return str(self._response(self._client.back_up()).path)

    def submit_job(
        self, pickup: Goal | msg.JobStop, dropoff: Goal | msg.JobStop = "", **options: Any
    ) -> msg.Job:
        """Have goods carried or, with no `dropoff`, call a robot. The job outlasts this commander.

        The options are the fields of `SubmitJob`, and `wait` and `unconfirmed` for ends that are just places.
        """
        return self._response(self._client.submit_job(pickup, dropoff, **options)).job

    def confirm_job(self, id: int, stop: str, dropoff: str = "") -> msg.Job:
        """Say that the goods are on the robot at the `pickup`, or off it at the `dropoff`."""
        return self._response(self._client.confirm_job(id, stop, dropoff)).job

    def cancel_job(self, id: int) -> msg.Job:
        return self._response(self._client.cancel_job(id)).job

    def list_jobs(self, id: int = 0, ended: int = 0) -> list[msg.Job]:
        """One job, or the open ones and so many of those that ended last."""
        return list(self._response(self._client.list_jobs(id, ended)).jobs)

    def _response(self, pending: Pending) -> Any:
        if (outcome := self._await_answer(pending).outcome) and not outcome.ok:
            raise RequestError(*outcome)
        return pending.result

    def _start(self, pending: Pending) -> GoalHandle:
        self._running = [*(one for one in self._running if not one.done()), pending]
        self._last = GoalHandle(self._await_answer(pending), self._spin_until)
        return self._last

    def _await_answer(self, pending: Pending) -> Pending:
        """Wait for a service's response, or for the acceptance of a goal."""
        deadline = time.monotonic() + self._timeout
        try:
            self._spin_until(lambda: self._client.is_accepted(pending) or time.monotonic() > deadline)
            if not self._client.is_accepted(pending):
                raise no_answer_in(self.namespace)
        except BaseException:
            pending.cancel()  # the caller gets no handle, and a slow server would start it later
            raise
        return pending

    def _spin_until(self, done: Callable[[], object]) -> None:
        start = time.monotonic()
        before, self._spinning = self._spinning, True
        try:
            while not done():
                self._ros.spin_once(_SPIN_TIME)
                if time.monotonic() - max(self._client.heard_at, start) > self._timeout:
                    raise no_answer_in(self.namespace)
        finally:
            self._spinning = before

    def _take_arrivals(self) -> None:
        before, self._spinning = self._client.heard_at, True
        try:
            for _ in range(_CALLBACKS_DUE):
                if self._client.heard_at == before:
                    self._ros.spin_once(0.0)
        finally:
            self._spinning = False
