"""A goal that a client has sent to the server, followed to its end."""

import time
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from landmark_complex_msgs.action import Explore
from landmark_complex_msgs.msg import Status
from rclpy.action import ActionClient

from lc_navigation.protocol import Code, Outcome
from lc_navigation.protocol.ros.outcomes import answered

Feedback = Callable[[Any], None] | None

# Seconds with no feedback before the result is asked for again; a live goal gives some twice a second.
_ASK_AGAIN = 2.0
# Status messages to wait for after a restart, since the first may still be the old server's.
_FRESH_STATUSES = 2
# How a goal ends that a restart has lost.
_FORGOTTEN = Outcome(Code.SERVER_SILENT, "the server restarted, and no longer has this goal")


class SentGoal:
    """Follows one goal. Its callbacks run while the client's node spins."""

    def __init__(
        self, client: ActionClient, goal: Any, feedback: Feedback, ended: Callable[[], object] = lambda: None
    ) -> None:
        self._client, self._feedback, self._explores = client, feedback, isinstance(goal, Explore.Goal)
        self._cancelling, self._ended = False, ended
        self.outcome: Outcome | None = None
        self.result: Any = None  # the action's, if the server gave one
        self._send(goal)

    @property
    def accepted(self) -> bool:
        return self._handle is not None

    def cancel(self) -> None:
        """Cancel the goal, even if the server has not yet accepted it."""
        self._cancelling = True
        if self._handle and not self.outcome:
            self._handle.cancel_goal_async()

    def on_status(self, status: Status) -> None:
        """A restarted server answers no request that went to the one before it, so ask again."""
        if self.outcome or not self._handle:
            return
        if self._statuses_due is None:
            if time.monotonic() - self._heard_at > _ASK_AGAIN:
                self._ask()
        elif self._statuses_due > 1:
            self._statuses_due -= 1
        elif self._explores and status.exploring:
            self._send(Explore.Goal(resume=True))  # it went on by itself, and must stay ours to cancel
        else:
            self.outcome = _FORGOTTEN
            self._ended()

    def _send(self, goal: Any) -> None:
        self._handle: Any = None
        self._statuses_due: int | None = None  # once the server has said that it does not know the goal
        self._heard_at = time.monotonic()
        self._client.send_goal_async(goal, self._on_feedback).add_done_callback(self._on_accepted)

    def _ask(self) -> None:
        self._heard_at, asked = time.monotonic(), self._handle
        asked.get_result_async().add_done_callback(lambda future: self._on_result(asked, future.result()))
        if self._cancelling:
            self.cancel()

    def _on_accepted(self, future: Any) -> None:
        self._handle = future.result()
        self._ask()

    def _on_feedback(self, message: Any) -> None:
        self._heard_at = time.monotonic()
        if self._feedback:
            self._feedback(message.feedback)

    def _on_result(self, asked: Any, answer: Any) -> None:
        if asked is not self._handle or self.outcome:
            return
        if answer.status != GoalStatus.STATUS_UNKNOWN:
            self.result, self.outcome = answer.result, answered(answer.result.outcome)
            self._ended()
        elif self._statuses_due is None:
            self._statuses_due = _FRESH_STATUSES
