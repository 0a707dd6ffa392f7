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
from lc_sensing.ros.lifecycle import LATCHED

__all__ = ["Commander"]


class Commander:
    """Talks to the complex server in a namespace. It has a ROS context of its own.

    A call raises `RequestError` if the server is silent for `timeout` seconds. Leaving the `with`
    block, also by Ctrl-C, cancels a goal that is still running.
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
        self._goal: Any = None
        self._result: Any = None

    def __enter__(self) -> "Commander":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            self._timeout = min(self._timeout, 2)
            self.cancel()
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
        feedback: Callable[[Any], None] | None = None,
    ) -> None:
        """As `explore`, but returns at once. `feedback` is called during later calls, such as `wait`."""
        self._start(self._explore, Explore.Goal(policy=policy, max_observations=max_observations), feedback)

    def start_going_to(
        self, goal: str, robot: str = "", feedback: Callable[[Any], None] | None = None
    ) -> None:
        """As `go_to`, but returns at once."""
        self._start(self._navigate, Navigate.Goal(goal=goal, robot=robot), feedback)

    def explore(self, policy: str = "default", max_observations: int = 0) -> Outcome:
        """Explore with all robots until the map stops growing."""
        self.start_exploring(policy, max_observations)
        return self.wait()

    def go_to(self, goal: str, robot: str = "") -> Outcome:
        """Send a robot to a landmark, given by id or name."""
        self.start_going_to(goal, robot)
        return self.wait()

    def wait(self) -> Outcome:
        """The outcome of the goal that was started last."""
        if self._result is None:
            raise RequestError(Code.INVALID_REQUEST, "no goal was started")
        self._spin_until(self._result.done)
        return answered(self._result.result().result.outcome)

    def cancel(self) -> Outcome | None:
        """Cancel the goal that was started last. Returns how it ended, or None if there was none."""
        if self._result is None:
            return None
        if not self._result.done():
            self._goal.cancel_goal_async()
        return self.wait()

    def locate(self, robot: str = "") -> list[str]:
        """The ids of the mapped landmarks that a robot hears, the most central first."""
        self._spin_until(self._locate.service_is_ready)
        response = self._answer(self._locate.call_async(Locate.Request(robot=robot)))
        if not (outcome := answered(response.outcome)).ok:
            raise RequestError(*outcome)
        return list(response.landmarks)

    def _start(self, client: ActionClient, goal: Any, feedback: Callable[[Any], None] | None) -> None:
        self._spin_until(client.server_is_ready)
        self._goal = self._answer(
            client.send_goal_async(goal, lambda sent: feedback and feedback(sent.feedback))
        )
        self._result = self._goal.get_result_async()

    def _answer(self, future: Any) -> Any:
        deadline = time.monotonic() + self._timeout
        self._spin_until(lambda: future.done() or time.monotonic() > deadline)
        if not future.done():
            raise RequestError(Code.SERVER_SILENT, "the complex server did not answer")
        return future.result()

    def _on_status(self, status: Status) -> None:
        self.status, self._heard_at = status, time.monotonic()

    def _spin_until(self, done: Callable[[], object]) -> None:
        start = time.monotonic()
        while not done():
            self._executor.spin_once(timeout_sec=0.1)
            if time.monotonic() - max(self._heard_at, start) > self._timeout:
                raise RequestError(
                    Code.SERVER_SILENT, f"no complex server answers in {self._node.get_namespace()}"
                )
