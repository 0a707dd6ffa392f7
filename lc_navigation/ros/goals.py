"""Actions and services that always end with an outcome."""

import math
import traceback
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup, ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile, qos_profile_services_default
from rclpy.task import Future

from lc_core.errors import InputError, described
from lc_navigation.protocol import Code, Outcome, RequestError
from lc_navigation.protocol.ros.outcomes import outcome_message

# A queue of 1000 messages in place of the usual 10, since that many goals may wait for a robot, and a stop
# ends them all at once.
DEEP = QoSProfile(depth=1000)
# The arguments that give an action's three services the deep queue.
DEEP_SERVICES = {f"{name}_service_qos_profile": DEEP for name in ("goal", "result", "cancel")}


@dataclass
class Job:
    """The work behind one goal."""

    outcome: Callable[[], Outcome | None]
    cancel: Callable[[], None]
    feedback: Callable[[], dict[str, Any]]
    result: Callable[[], dict[str, Any]] = dict
    conclude: Callable[[Outcome], Awaitable[Outcome]] | None = None  # has the last word on the outcome


class _Running(NamedTuple):
    kind: Any
    handle: Any
    job: Job
    ended: Future


def outcome_of(node: Node, error: Exception) -> Outcome:
    if isinstance(error, RequestError):
        return error.outcome
    if isinstance(error, InputError):
        return Outcome(Code.INVALID_REQUEST, str(error))
    node.get_logger().error("".join(traceback.format_exception(error)))
    return Outcome(Code.INTERNAL_ERROR, described(error))


def _unknown_distances(kind: Any) -> dict[str, float]:
    """Return infinite distances for a refused goal, since a zero would say that the robot is there."""
    return {name: math.inf for name in ("distance", "doubt") if hasattr(kind.Result, name)}


def _own_result(kind: Any, outcome: Outcome, fields: dict[str, Any]) -> Any:
    return kind.Result(outcome=outcome_message(outcome), **fields)


def offer_service(
    node: Node,
    kind: Any,
    name: str,
    answer: Callable[[Any, Any], str | Awaitable[str]],
    concurrent: bool = False,
) -> None:
    """`answer` fills in the response and returns a message, or raises `RequestError`.

    A `concurrent` service takes many requests at once, which then wait for one save together.
    """

    async def serve(request: Any, response: Any) -> Any:
        try:
            message = answer(request, response)
            outcome = Outcome(Code.OK, message if isinstance(message, str) else await message)
        except Exception as error:
            outcome = outcome_of(node, error)
        response.outcome = outcome_message(outcome)
        return response

    # In a group of its own, a service that awaits slow work holds up only its own later requests.
    group = ReentrantCallbackGroup() if concurrent else MutuallyExclusiveCallbackGroup()
    node.create_service(
        kind,
        name,
        serve,
        callback_group=group,
        qos_profile=DEEP if concurrent else qos_profile_services_default,
    )


class Goals:
    """A node's actions. Every goal is accepted, since a rejection could carry no reason."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._running: dict[bytes, _Running] = {}
        self._accepted: dict[bytes, _Running] = {}  # until their execution begins

    def offer(
        self,
        kind: Any,
        name: str,
        begin: Callable[[Any], Job],
        result_of: Callable[[Any, Outcome, dict[str, Any]], Any] = _own_result,
    ) -> None:
        def accept(handle: Any) -> None:
            # Execution begins later, so a stop in between would otherwise be answered and then undone.
            key = bytes(handle.goal_id.uuid)
            try:
                job = begin(handle.request)
            except Exception as error:
                refusal = outcome_of(self._node, error)
                job = Job(lambda: refusal, lambda: None, dict, lambda: _unknown_distances(kind))
            self._running[key] = self._accepted[key] = _Running(kind, handle, job, Future())
            self.settle()
            handle.execute()

        async def execute(handle: Any) -> Any:
            _, _, job, ended = self._accepted.pop(bytes(handle.goal_id.uuid))
            result = {}
            try:
                outcome = await ended
                outcome = await job.conclude(outcome) if job.conclude else outcome
                result = job.result()
            except Exception as error:
                outcome = outcome_of(self._node, error)
            if outcome.ok:
                handle.succeed()
            elif handle.is_cancel_requested:
                handle.canceled()
            else:
                handle.abort()
            return result_of(kind, outcome, result)

        ActionServer(
            self._node,
            kind,
            name,
            execute,
            handle_accepted_callback=accept,
            cancel_callback=self._cancel,
            callback_group=ReentrantCallbackGroup(),
            feedback_pub_qos_profile=DEEP,
            **DEEP_SERVICES,
        )

    def settle(self) -> None:
        """End the goals whose work is over."""
        for key, (_, _, job, ended) in list(self._running.items()):
            if outcome := job.outcome():
                del self._running[key]
                ended.set_result(outcome)

    def publish_feedback(self) -> None:
        for kind, handle, job, _ in self._running.values():
            handle.publish_feedback(kind.Feedback(**job.feedback()))

    def _cancel(self, handle: Any) -> CancelResponse:
        if running := self._running.get(bytes(handle.goal_id.uuid)):
            running.job.cancel()
            self.settle()
        return CancelResponse.ACCEPT
