"""The server's connection to its robots: reports in, orders and acknowledgements out."""

from collections.abc import Callable
from functools import partial

from landmark_complex_msgs import msg
from rclpy.publisher import Publisher

from lc_core.clocks import uptime
from lc_core.ros.node import BaseNode
from lc_core.ros.teardown import exit_if_stuck
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.manager import FleetManager, ManagerSettings
from lc_mapper.map.file.store import MapStore
from lc_mapper.ros.inbox import Inbox
from lc_mapper.ros.robot_topics import robot_publisher
from lc_navigation.protocol import Reply
from lc_navigation.protocol.ros import names
from lc_navigation.protocol.ros.orders import order_message
from lc_navigation.protocol.ros.reports import envelope_from, news_size, report_from

_LARGE_FLEET = 40  # robots from which a batch of reports is expected to hold more than one


class FleetLink:
    """Connects the fleet manager to the topics. `changed` is called whenever a mission may have ended."""

    def __init__(
        self,
        node: BaseNode,
        store: MapStore,
        coordinator: Coordinator,
        settings: ManagerSettings,
        changed: Callable[[], None],
    ) -> None:
        self._node, self._changed = node, changed
        self.manager = FleetManager(store, coordinator, settings, self._publish)
        self._dispatcher = self.manager.dispatcher
        self._publishers: dict[str, Publisher] = {}
        depth = names.RECEIVED_REPORTS_DEPTH
        self._inbox = Inbox(node, msg.Report, names.REPORTS, depth, self._on_report, changed)
        node.every(0.5, self._drop_silent)

    def _on_report(self, message: msg.Report) -> None:
        decode = partial(report_from, message)
        if refusal := self._dispatcher.receive(envelope_from(message), news_size(message), decode, uptime()):
            self._node.get_logger().warning(refusal, throttle_duration_sec=10)

    def _publish(self, robot: str, reply: Reply) -> None:
        if publisher := self._publishers.get(robot) or robot_publisher(
            self._node, msg.Order, robot, names.ORDERS, names.ORDERS_DEPTH
        ):
            self._publishers[robot] = publisher
            publisher.publish(order_message(reply))

    def _drop_silent(self) -> None:
        for robot in self._dispatcher.drop_silent(uptime()):
            self._node.get_logger().warning(f"{robot} stopped reporting")
            if publisher := self._publishers.pop(robot, None):
                with exit_if_stuck():
                    self._node.destroy_publisher(publisher)
        self._inbox.busy = len(self.manager.coordinator.members) >= _LARGE_FLEET
        self._changed()
