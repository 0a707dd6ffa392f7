"""The server's connection to its robots: reports in, orders and acknowledgements out."""

from collections.abc import Callable
from functools import partial

from landmark_complex_msgs import msg
from rclpy.exceptions import InvalidTopicNameException
from rclpy.publisher import Publisher

from lc_mapper.coordinator import Coordinator
from lc_mapper.dispatcher import Dispatcher
from lc_mapper.intake import Limits
from lc_mapper.store import MapStore
from lc_navigation.protocol import Reply
from lc_navigation.ros.conversions import envelope_from, news_size, order_message, report_from
from lc_sensing.clocks import uptime
from lc_sensing.ros.lifecycle import BaseNode

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

# The default handler would give the executor one more thing to poll for every robot.
_NO_EVENTS = PublisherEventCallbacks(use_default_callbacks=False)


class FleetLink:
    """`changed` is called whenever a mission may have ended."""

    def __init__(
        self,
        node: BaseNode,
        store: MapStore,
        coordinator: Coordinator,
        limits: Limits,
        patience: float,
        changed: Callable[[], None],
    ) -> None:
        self._node, self._changed = node, changed
        self.dispatcher = Dispatcher(
            coordinator, limits, store.sessions, store.notes, patience, self._publish
        )
        self._publishers: dict[str, Publisher] = {}
        node.create_subscription(msg.Report, "reports", self._on_report, 4000)
        node.every(0.5, self._drop_silent)

    def _on_report(self, message: msg.Report) -> None:
        decode = partial(report_from, message)
        if refusal := self.dispatcher.receive(envelope_from(message), news_size(message), decode, uptime()):
            self._node.get_logger().warning(refusal, throttle_duration_sec=10)
        self._changed()

    def _publish(self, robot: str, reply: Reply) -> None:
        if robot not in self._publishers:
            topic = f"/{robot}/orders".replace("//", "/")
            try:
                self._publishers[robot] = self._node.create_publisher(
                    msg.Order, topic, 4, event_callbacks=_NO_EVENTS
                )
            except InvalidTopicNameException as error:
                self._node.get_logger().warning(f"cannot answer {robot!r}: {error}", throttle_duration_sec=10)
                return
        self._publishers[robot].publish(order_message(reply))

    def _drop_silent(self) -> None:
        for robot in self.dispatcher.drop_silent(uptime()):
            self._node.get_logger().warning(f"{robot} stopped reporting")
            if publisher := self._publishers.pop(robot, None):
                self._node.destroy_publisher(publisher)
        self._changed()
