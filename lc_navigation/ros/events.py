"""Listening to a topic that says each thing only once."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from lc_core.ros.mismatches import subscription_events

SWITCH_QUEUE = 20  # messages queued from a switch, so that a short press is not lost while the node is busy


class EventSubscription:
    """It is reliable, so that a lost packet is sent again, unless a publisher offers only best effort."""

    def __init__(self, node: Node, kind: Any, topic: str, take: Callable[[Any], None]) -> None:
        self._node, self._kind, self._take = node, kind, take
        self.reliable = True
        fall_back = subscription_events(self._fall_back)
        subscription = node.create_subscription(
            kind, topic, self._take_reliably, QoSProfile(depth=SWITCH_QUEUE), event_callbacks=fall_back
        )
        self.topic_name: str = subscription.topic_name

    def _take_reliably(self, message: Any) -> None:
        if self.reliable:  # or else each would come twice, and an old one perhaps last
            self._take(message)

    def _fall_back(self, _: object) -> None:
        if self.reliable:
            self.reliable = False
            any_publisher = QoSProfile(depth=SWITCH_QUEUE, reliability=ReliabilityPolicy.BEST_EFFORT)
            self._node.create_subscription(self._kind, self.topic_name, self._take, any_publisher)
