"""The server's connection to its robots: reports in, orders and acknowledgements out."""

import time
from collections.abc import Callable

from landmark_complex_msgs import msg
from rclpy.exceptions import InvalidTopicNameException
from rclpy.publisher import Publisher

from lc_mapper.coordinator import Coordinator
from lc_mapper.intake import Intake, Limits
from lc_mapper.store import MapStore
from lc_navigation.protocol import Order
from lc_navigation.ros.conversions import envelope_from, order_message, report_from
from lc_sensing.errors import InputError
from lc_sensing.ros.lifecycle import BaseNode

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

_SAVE_PERIOD = 0.2  # seconds
_REFUSAL_SHOWN = 10.0
# The default handler would give the executor one more thing to poll for every robot.
_NO_EVENTS = PublisherEventCallbacks(use_default_callbacks=False)


class FleetLink:
    def __init__(
        self,
        node: BaseNode,
        store: MapStore,
        coordinator: Coordinator,
        limits: Limits,
        changed: Callable[[], None],
    ) -> None:
        self._node, self._store, self._coordinator, self._changed = node, store, coordinator, changed
        self._intake = Intake(store.site, limits, store.sessions)
        self.storage_error = ""
        self.refused = 0
        self._refusal, self._refused_at = "", -float("inf")
        self._publishers: dict[str, Publisher] = {}
        self._sent: dict[str, Order | None] = {}
        self._unanswered: set[str] = set()
        node.create_subscription(msg.Report, "reports", self._on_report, 4000)
        node.every(_SAVE_PERIOD, self.save)
        node.every(0.5, self._drop_silent)

    def save(self) -> str:
        """Make all that was received durable, and only then say so to the robots.

        Returns the error, if there is one.
        """
        try:
            self._store.save(self._intake.unsaved)
            self._intake.unsaved.clear()
            self.storage_error = ""
        except InputError as error:
            self.storage_error = f"cannot save, so nothing is acknowledged: {error}"
            self._node.get_logger().error(self.storage_error, throttle_duration_sec=10)
        for robot in self._unanswered & self._publishers.keys():
            self._send(robot)
        self._unanswered.clear()
        return self.storage_error

    @property
    def recent_refusal(self) -> str:
        """A robot repeats a refused batch, so this lasts for as long as its news is held up."""
        return self._refusal if time.monotonic() - self._refused_at < _REFUSAL_SHOWN else ""

    @property
    def duplicate_names(self) -> list[str]:
        return self._intake.duplicate_names(time.monotonic())

    @property
    def held(self) -> bool:
        return bool(self._store.notes.get("hold"))

    def hold(self, held: bool) -> None:
        """Latch or release the stop of the whole fleet. It outlasts a restart."""
        self._store.notes["hold"] = "yes" if held else ""
        for robot in self._publishers:
            self._send(robot)

    def send_new_orders(self) -> None:
        for robot, member in self._coordinator.members.items():
            self._send_if_new(robot, member.order)

    def _on_report(self, message: msg.Report) -> None:
        robot, sender = message.robot, envelope_from(message)
        size = len(message.observations) + len(message.visits) + len(message.legs) + len(message.keyframes)
        try:
            self._intake.admit(sender, size, time.monotonic())
            if robot not in self._publishers:
                self._publishers[robot] = self._node.create_publisher(
                    msg.Order, f"/{robot}/orders".replace("//", "/"), 4, event_callbacks=_NO_EVENTS
                )
            self._unanswered.add(robot)
            report = self._intake.accept(sender, report_from(message))
        except (InputError, InvalidTopicNameException) as error:
            self.refused += 1
            self._refusal = f"refused a report from {robot[:70]!r}: {error}"
            self._refused_at = time.monotonic()
            self._node.get_logger().warning(self._refusal, throttle_duration_sec=_REFUSAL_SHOWN)
            return
        self._send_if_new(robot, self._coordinator.receive(robot, report))
        self._changed()

    def _send_if_new(self, robot: str, order: Order | None) -> None:
        if order and order != self._sent.get(robot):
            self._send(robot)

    def _send(self, robot: str) -> None:
        member, session = self._coordinator.members.get(robot), self._intake.peers[robot].session
        order = self._sent[robot] = member.order if member else None
        acknowledged = self._store.sessions.get(session, 0)
        version = atlas.version if (atlas := self._store.site.places.atlas) else 0
        self._publishers[robot].publish(order_message(order, session, acknowledged, self.held, version))

    def _drop_silent(self) -> None:
        for robot in self._intake.expire(time.monotonic()):
            self._node.get_logger().warning(f"{robot} stopped reporting")
            if publisher := self._publishers.pop(robot, None):
                self._node.destroy_publisher(publisher)
            self._sent.pop(robot, None)
            if robot in self._coordinator.members:
                self._coordinator.drop(robot)
        self.send_new_orders()
        self._changed()
