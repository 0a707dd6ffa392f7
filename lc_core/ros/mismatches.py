"""Warnings of peers that a topic cannot talk to.

rclpy gives each publisher and subscription two handlers for that, which together double the cost of every
wait. Only those that can ever be called are kept here.
"""

from collections.abc import Callable

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.utilities import get_rmw_implementation_identifier

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks, SubscriptionEventCallbacks


def publisher_events() -> PublisherEventCallbacks:
    """None, since the subscribers warn."""
    return PublisherEventCallbacks(use_default_callbacks=False)


def subscription_events(on_other_qos: Callable[[object], None] | None) -> SubscriptionEventCallbacks:
    """Fast DDS never reports a publisher of another type, so rclpy's warning of that would wait in vain."""
    fast_dds = get_rmw_implementation_identifier().startswith("rmw_fastrtps")
    return SubscriptionEventCallbacks(incompatible_qos=on_other_qos, use_default_callbacks=not fast_dds)


def takes_any_publisher(qos: QoSProfile | int) -> bool:
    """A bare depth stands for a reliable subscription. None of ours has a deadline."""
    if isinstance(qos, int):
        return False
    return (qos.reliability, qos.durability) == (ReliabilityPolicy.BEST_EFFORT, DurabilityPolicy.VOLATILE)
