"""The live page: its web server and its node, each on a thread of its own."""

import asyncio
import ipaddress
import json
import os
import re
import secrets
import socket
import threading
import time
from collections import deque
from contextlib import ExitStack
from typing import Any

from aiohttp import web
from landmark_complex_msgs.srv import GetDrawing
from rclpy.node import Node

from lc_cli.live_site import make_app
from lc_cli.ros.plain import plain
from lc_core.errors import InputError
from lc_core.ros.private_node import PrivateNode
from lc_navigation.protocol import Code, Outcome
from lc_navigation.ros.fleet_client import FleetClient, Pending

# Seconds without a status after which the page says that the server is gone; it sends two a second.
_SILENT = 3.0
# Seconds after a browser's last look for which drawings are still fetched; then the server is spared the
# work.
_WATCHED = 5.0
_REFUSAL_DUE = 0.7  # seconds that the page waits before it says "sent"; a refused goal has ended by then
# A token that is long enough not to be guessed, and safe in a URL.
_TOKEN = re.compile(r"[\w-]{16,200}", re.ASCII)
_EVENTS_KEPT = 5  # endings of trips that the page lists; only the latest are of interest


class _Fleet:
    """The web server's thread only reads what the node's thread replaces."""

    def __init__(self, node: Node, namespace: str) -> None:
        self._client, self._namespace = FleetClient(node, namespace), namespace
        self._drawing: Pending | None = None
        self._map, self._version, self._overlay, self._looked_at = "", 0, dict[str, Any](), 0.0
        self._events: deque[str] = deque(maxlen=_EVENTS_KEPT)
        node.create_timer(0.5, self._fetch_drawing)

    def state(self) -> dict[str, Any]:
        self._looked_at = time.monotonic()
        return {
            "namespace": self._namespace,
            "connected": self._looked_at - self._client.heard_at < _SILENT,
            "status": plain(self._client.status),
            "version": self._version,
            "events": list(self._events.copy()),
            **self._overlay,
        }

    def map_json(self) -> str:
        return self._map

    async def go(self, goal: str, robot: str) -> dict[str, Any]:
        trip = self._client.go_to(goal, robot)
        trip.then(self._note_end)
        return await _ending(trip, _REFUSAL_DUE, Outcome(Code.OK, "sent"))

    async def hold(self, held: bool) -> dict[str, Any]:
        silent = Outcome(Code.SERVER_SILENT, "the server does not answer")
        return await _ending(self._client.hold(held), _SILENT, silent)

    def destroy(self) -> None:
        self._client.destroy()

    def _note_end(self, trip: Pending) -> None:
        robot = trip.result.robot if trip.result else ""
        self._events.append((f"{robot}: " if robot else "") + (trip.outcome.message if trip.outcome else ""))

    def _fetch_drawing(self) -> None:
        if self._drawing and self._drawing.done():
            answer, outcome, self._drawing = self._drawing.result, self._drawing.outcome, None
            if outcome and outcome.ok:
                self._map, self._overlay = answer.map or self._map, json.loads(answer.overlay)
                self._version = answer.version
        if not self._drawing and time.monotonic() - self._looked_at < _WATCHED:
            self._drawing = self._client.call(
                GetDrawing, "get_drawing", GetDrawing.Request(version=self._version)
            )


async def _ending(pending: Pending, seconds: float, otherwise: Outcome) -> dict[str, Any]:
    """The outcome as plain data, if there is one in time."""
    deadline = time.monotonic() + seconds
    while not pending.done() and time.monotonic() < deadline:
        await asyncio.sleep(0.02)
    return dict(plain(pending.outcome or otherwise))


class LivePage(ExitStack):
    """Serves from its making until it is closed. `url` includes the token, which LC_PAGE_TOKEN may set."""

    def __init__(self, namespace: str, host: str, port: int) -> None:
        super().__init__()
        token = os.environ.get("LC_PAGE_TOKEN") or secrets.token_urlsafe(16)
        if not _TOKEN.fullmatch(token):
            raise InputError("LC_PAGE_TOKEN must be 16 to 200 letters, digits, dashes and underscores")
        with ExitStack() as stack:
            listener = stack.enter_context(_listen(host, port))
            self._serve(stack, make_app(self._connect(stack, namespace), token, host), listener)
            self.push(stack.pop_all())
        # Browsers send nothing after the #, so the token reaches no log.
        self.url = f"http://{_shown_host(host)}:{listener.getsockname()[1]}/#token={token}"

    @staticmethod
    def _connect(stack: ExitStack, namespace: str) -> _Fleet:
        ros, closing = PrivateNode("page"), threading.Event()
        stack.callback(ros.close)
        fleet = _Fleet(ros.node, namespace)
        stack.callback(fleet.destroy)

        def spin() -> None:
            while not closing.is_set():
                ros.spin_once(0.1)

        (thread := threading.Thread(target=spin, daemon=True)).start()
        stack.callback(thread.join)
        stack.callback(closing.set)
        return fleet

    @staticmethod
    def _serve(stack: ExitStack, app: web.Application, listener: socket.socket) -> None:
        loop, runner = asyncio.new_event_loop(), web.AppRunner(app, access_log=None)
        stack.callback(loop.close)
        (thread := threading.Thread(target=loop.run_forever, daemon=True)).start()
        stack.callback(thread.join)
        stack.callback(loop.call_soon_threadsafe, loop.stop)

        async def start() -> None:
            await runner.setup()
            await web.SockSite(runner, listener).start()

        asyncio.run_coroutine_threadsafe(start(), loop).result()
        stack.callback(lambda: asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result())


def _listen(host: str, port: int) -> socket.socket:
    if not host:  # which would mean every address
        raise InputError("--host must not be empty")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, TypeError) as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {getattr(error, 'strerror', None) or error}"
        ) from None


def _shown_host(host: str) -> str:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host
    return socket.gethostname() if address.is_unspecified else f"[{host}]" if address.version == 6 else host
