"""A controller's connection to the complex server."""

import secrets
import time
from dataclasses import dataclass

from landmark_complex_msgs import msg, srv

from lc_navigation.driver import Driver
from lc_navigation.outbox import Outbox
from lc_navigation.outcomes import Code, Outcome
from lc_navigation.protocol import Envelope, Report
from lc_navigation.ros import conversions
from lc_navigation.ros.atlas_client import AtlasClient
from lc_navigation.ros.server_client import ServerClient, server_silent
from lc_sensing.ros.lifecycle import BaseNode
from lc_sensing.settings import Settings, setting

_HEARTBEAT = 2.0  # seconds; a little more than a batch takes to fill
_RESEND_AFTER = 3.0


@dataclass(frozen=True)
class UplinkSettings(Settings):
    """How a robot deals with the server."""

    server: str = setting("/", "the complex server's namespace")
    server_timeout: float = setting(
        8.0, "seconds of silence after which the server counts as gone", (0.5, 3600)
    )
    without_server: str = setting(
        "stop", "whether a task from a server that is gone stops or may finish", choices=("stop", "finish")
    )
    batch_ticks: int = setting(4, "ticks of observations in a report", (1, 100))
    queue_size: int = setting(20_000, "unacknowledged reports to hold; the oldest go first", (1, 10**6))


class Uplink:
    """Its time-outs run on the steady clock: a network is no faster in a fast simulation."""

    def __init__(self, node: BaseNode, driver: Driver, settings: UplinkSettings) -> None:
        self._driver, self._pilot, self._settings = driver, driver.pilot, settings
        self._name = node.get_namespace().strip("/")
        self._session = secrets.randbits(63)
        self.outbox = Outbox(settings.queue_size)
        server = settings.server.rstrip("/") + "/" if settings.server else ""
        self._reports = node.create_publisher(msg.Report, server + "reports", 64)
        self.routes = ServerClient(node, srv.PlanRoute, server + "plan_route", settings.server_timeout)
        self._atlas = AtlasClient(node, server + "get_atlas", settings.server_timeout, self._pilot.robot)
        node.create_subscription(msg.Order, "orders", self._on_order, 4)
        node.every(0.25, self._watch)
        self._heard_at = self._sent_at = -float("inf")
        self._acknowledged_at = time.monotonic()
        self._batched_tick = 0
        self._state: object = None

    @property
    def connected(self) -> bool:
        return time.monotonic() - self._heard_at < self._settings.server_timeout

    def exchange(self) -> None:
        """Send what is due. Called after each step of the driver."""
        pilot, ticks = self._pilot, self._pilot.robot.memory.ticks
        self._atlas.update()
        state = (pilot.order_state, self._driver.ready)
        # Taking an order is no news to the server, but ending one is.
        urgent = state != self._state and (pilot.order_state[1] is not None or not pilot.busy)
        self._state = state
        if urgent or ticks - self._batched_tick >= self._settings.batch_ticks:
            self._batched_tick = ticks
            self.flush(always=urgent)
        if request := pilot.take_request():
            self.routes.call(
                conversions.route_request_message(request),
                lambda response: pilot.answer(request, conversions.route_from(response)),
            )

    def flush(self, always: bool = True) -> None:
        """Make a batch of the pilot's news, and send it."""
        if not self.outbox:
            self._acknowledged_at = time.monotonic()
        self.outbox.add(self._pilot.take_report())
        self._send(always)

    def _send(self, always: bool) -> None:
        """Each unsent batch, with the robot's present state; with `always`, at least that state."""
        for batch, news in self.outbox.take_unsent() or [(0, Report(()))] * always:
            sender = Envelope(self._name, self._session, batch, self.outbox.oldest)
            report = self._pilot.report(**news.news)
            self._reports.publish(
                conversions.report_message(sender, report._replace(ready=self._driver.ready))
            )
            self._sent_at = time.monotonic()

    def _on_order(self, message: msg.Order) -> None:
        if message.session == self._session:
            self._heard_at = time.monotonic()
            self._driver.hold("the fleet", message.hold)
            self._atlas.offer(message.atlas)
            if self.outbox.acknowledge(message.acknowledged):
                self._acknowledged_at = self._heard_at
                self._send(always=False)
            if order := conversions.order_from(message):
                self._pilot.obey(order)
            elif self._pilot.under_orders:
                self._pilot.stop(Outcome(Code.CANCELED, "the server has no task for the robot"))

    def _watch(self) -> None:
        now, settings = time.monotonic(), self._settings
        if self.connected and self.outbox and now - self._acknowledged_at > _RESEND_AFTER:
            self._acknowledged_at = now
            self.outbox.rewind()
            self._send(always=False)
        if now - self._sent_at > (_HEARTBEAT if self.connected else _HEARTBEAT / 4):
            self._send(always=True)
        if self._pilot.under_orders and not self.connected and settings.without_server == "stop":
            self._pilot.stop(server_silent(settings.server_timeout))
