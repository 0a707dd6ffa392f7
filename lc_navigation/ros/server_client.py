"""A controller's requests to the server."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from rclpy.task import Future

from lc_core.ros.node import BaseNode
from lc_navigation.protocol.ros.outcomes import outcome_message
from lc_navigation.server_link.uplink import UplinkSettings, server_silent

# Seconds before a request is first sent again; short, since one sent before discovery is lost.
_FIRST_WAIT = 1.0
_LATER_WAIT = 2.0  # seconds between later repeats; longer, so as not to swamp a server that is only busy


class _Call(NamedTuple):
    request: Any
    then: Callable[[Any], None]
    deadline: float
    repeat_at: float


class ServerClient:
    """Repeats a request, since one made before discovery, or to a server that died, is never answered."""

    def __init__(self, node: BaseNode, kind: Any, service: str, settings: UplinkSettings) -> None:
        self._kind, self._client, self._settings = kind, node.create_client(kind, service), settings
        self._calls: dict[Future, _Call] = {}
        node.every(0.25, self._repeat_or_give_up)

    def call(self, request: Any, then: Callable[[Any], None]) -> None:
        """`then` is always called, with SERVER_SILENT if need be."""
        now = time.monotonic()
        self._send(_Call(request, then, now + self._settings.server_timeout, now + _FIRST_WAIT))

    def _send(self, call: _Call) -> None:
        future = self._client.call_async(call.request)
        self._calls[future] = call
        future.add_done_callback(self._on_answer)

    def _on_answer(self, future: Future) -> None:
        if call := self._calls.pop(future, None):
            call.then(future.result())

    def _repeat_or_give_up(self) -> None:
        now = time.monotonic()
        for future, call in list(self._calls.items()):
            if now > min(call.deadline, call.repeat_at):
                del self._calls[future]
                self._client.remove_pending_request(future)
                if now > call.deadline:
                    silent = server_silent(self._settings.server_timeout)
                    call.then(self._kind.Response(outcome=outcome_message(silent)))
                else:
                    self._send(call._replace(repeat_at=now + _LATER_WAIT))
