"""A blocking client for scripts, in the spirit of nav2's simple commander."""

import time
import uuid
from collections.abc import Callable
from typing import Any

import rclpy
from landmark_complex_msgs.action import Explore, Navigate
from landmark_complex_msgs.msg import Status
from landmark_complex_msgs.srv import Locate
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor

from lc_navigation.outcomes import Code, Outcome, RequestError
from lc_navigation.ros.conversions import answered
from lc_navigation.ros.sent_goal import Feedback, SentGoal
from lc_sensing.ros.lifecycle import LATCHED

__all__ = ["Commander", "GoalHandle"]

_GLANCE = 0.05  # seconds in which to take in what has already come
_CLOSING = 2.0  # seconds that closing waits for the server


class GoalHandle:
    """One goal of a `Commander`. Like the commander's, its methods raise if the server is silent."""

    def __init__(self, goal: SentGoal, spin_until: Callable[[Callable[[], object]], None]) -> None:
        self._goal, self._spin_until = goal, spin_until

    def done(self) -> bool:
        """Whether the goal has ended. It does not wait for that."""
        deadline = time.monotonic() + _GLANCE
        self._spin_until(lambda: self._goal.outcome or time.monotonic() > deadline)
        return self._goal.outcome is not None

    def wait(self) -> Outcome:
        self._spin_until(lambda: self._goal.outcome)
        assert self._goal.outcome  # since spinning raises otherwise
        return self._goal.outcome

    def cancel(self) -> Outcome:
        """Returns how the goal ended, which it may have done before."""
        self._goal.cancel()
        return self.wait()


class Commander:
    """Talks to the complex server in a namespace. It has a ROS context of its own.

    A call raises `RequestError` if the server is silent for `timeout` seconds. Leaving the `with`
    block, also by Ctrl-C, cancels every goal of its own that is still running.
    """

    def __init__(self, namespace: str = "/", timeout: float = 15.0) -> None:
        self._context, self._timeout = rclpy.Context(), timeout
        rclpy.init(args=[], context=self._context)
        self._node = rclpy.create_node(
            f"commander_{uuid.uuid4().hex[:8]}", namespace=namespace, context=self._context
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self._node)
        self._explore = ActionClient(self._node, Explore, "explore")
        self._navigate = ActionClient(self._node, Navigate, "navigate")
        self._locate = self._node.create_client(Locate, "locate")
        self._node.create_subscription(Status, "status", self._on_status, LATCHED)
        self.status = Status()  # the latest
        self._heard_at = 0.0
        self._running: list[SentGoal] = []
        self._last: GoalHandle | None = None

    def __enter__(self) -> "Commander":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            deadline = time.monotonic() + _CLOSING
            for goal in self._running:
                goal.cancel()
            self._spin_until(lambda: all(one.outcome for one in self._running) or time.monotonic() > deadline)
        except RequestError:
            pass  # the robots stop by themselves when the server is gone
        finally:
            self._explore.destroy()
            self._navigate.destroy()
            self._node.destroy_node()
            self._context.try_shutdown()

    def wait_for_robots(self, count: int = 1) -> list[str]:
        """The names of the robots that are ready, once there are so many."""
        deadline = time.monotonic() + self._timeout
        self._spin_until(
            lambda: len(self.status.robots) >= count or (self._heard_at and time.monotonic() > deadline)
        )
        if len(self.status.robots) < count:
            raise RequestError(
                Code.UNKNOWN_ROBOT, f"only {len(self.status.robots)} of {count} robots are ready"
            )
        return list(self.status.robots)

    def start_exploring(
        self,
        policy: str = "default",
        max_observations: int = 0,
        feedback: Feedback = None,
        resume: bool = False,
    ) -> GoalHandle:
        """As `explore`, but returns at once. `feedback` is called during later calls, such as `wait`."""
        goal = Explore.Goal(policy=policy, max_observations=max_observations, resume=resume)
        return self._start(self._explore, goal, feedback)

    def start_going_to(self, goal: str, robot: str = "", feedback: Feedback = None) -> GoalHandle:
        """As `go_to`, but returns at once."""
        return self._start(self._navigate, Navigate.Goal(goal=goal, robot=robot), feedback)

    def explore(self, policy: str = "default", max_observations: int = 0, resume: bool = False) -> Outcome:
        """Explore with all robots until the map stops growing, or `resume` what an outage cut short."""
        return self.start_exploring(policy, max_observations, resume=resume).wait()

    def go_to(self, goal: str, robot: str = "") -> Outcome:
        """Send a robot to a landmark, given by id or name."""
        return self.start_going_to(goal, robot).wait()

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
        self._spin_until(self._locate.service_is_ready)
        future = self._locate.call_async(Locate.Request(robot=robot))
        self._await_answer(future.done)
        response = future.result()
        if not (outcome := answered(response.outcome)).ok:
            raise RequestError(*outcome)
        return list(response.landmarks)

    def _start(self, client: ActionClient, goal: Any, feedback: Feedback) -> GoalHandle:
        self._spin_until(client.server_is_ready)
        self._running.append(sent := SentGoal(client, goal, feedback))
        try:
            self._await_answer(lambda: sent.accepted)
        except BaseException:
            sent.cancel()  # the caller gets no handle, and a server that was only slow would start it later
            raise
        self._last = GoalHandle(sent, self._spin_until)
        return self._last

    def _await_answer(self, arrived: Callable[[], bool]) -> None:
        deadline = time.monotonic() + self._timeout
        self._spin_until(lambda: arrived() or time.monotonic() > deadline)
        if not arrived():
            raise RequestError(Code.SERVER_SILENT, "the complex server did not answer")

    def _on_status(self, status: Status) -> None:
        self.status, self._heard_at = status, time.monotonic()
        self._running = [goal for goal in self._running if not goal.outcome]
        for goal in self._running:
            goal.on_status(status)

    def _spin_until(self, done: Callable[[], object]) -> None:
        start = time.monotonic()
        while not done():
            self._executor.spin_once(timeout_sec=_GLANCE)
            if time.monotonic() - max(self._heard_at, start) > self._timeout:
                raise RequestError(
                    Code.SERVER_SILENT, f"no complex server answers in {self._node.get_namespace()}"
                )
