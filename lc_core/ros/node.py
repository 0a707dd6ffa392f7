"""Starting and ending a node's process."""

import signal
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from rclpy.subscription import Subscription
from rclpy.timer import Timer

from lc_core.errors import InputError
from lc_core.health import Health
from lc_core.ros.launcher import launch_has_ended
from lc_core.ros.mismatches import publisher_events, subscription_events, takes_any_publisher
from lc_core.ros.parameters import Tuning
from lc_core.ros.teardown import exit_if_stuck

# A queue of one message, which is kept for subscribers that come later.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Seconds between checks for signals and that the launch is still there, so that an orphaned node soon ends.
_LAUNCH_CHECK = 0.25
# Seconds for which a closing node still spins, so that its last messages and results get out.
_EXIT_DELAY = 0.3


class BaseNode(Node):
    """Reports its health on /diagnostics, and gets a last word before it exits."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        self.tuning = Tuning(self)
        self.failure = ""  # why the process must not exit as a success
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 1)
        self.every(1.0, self._publish_health)

    def create_publisher(self, *arguments: Any, **options: Any) -> Publisher:
        options.setdefault("event_callbacks", publisher_events())
        return super().create_publisher(*arguments, **options)

    def create_subscription(
        self, msg_type: Any, topic: str, callback: Any, qos_profile: QoSProfile | int, **options: Any
    ) -> Subscription:
        def warn(_: object) -> None:
            name = self.resolve_topic_name(topic)
            self.get_logger().warning(f"a publisher on {name} offers incompatible QoS, so it is not heard")

        on_other_qos = None if takes_any_publisher(qos_profile) else warn
        options.setdefault("event_callbacks", subscription_events(on_other_qos))
        return super().create_subscription(msg_type, topic, callback, qos_profile, **options)

    def every(self, seconds: float, callback: Callable[[], object]) -> Timer:
        """A timer on the steady clock, which neither a paused simulation nor a reset date stops."""
        return self.create_timer(seconds, callback, clock=self._steady_clock)

    def health(self) -> Health:
        raise NotImplementedError

    def close(self) -> None:
        """Called once at exit, while the node can still publish. It may set `failure`."""

    def _publish_health(self) -> None:
        health = self.health()
        status = DiagnosticStatus(
            level=bytes([health.level]),
            name=self.get_fully_qualified_name(),
            message=health.message,
            hardware_id=self.get_namespace(),
            values=[KeyValue(key=key, value=str(value)) for key, value in health.values.items()],
        )
        message = DiagnosticArray(status=[status])
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)


def run_node(make: Callable[[], BaseNode]) -> int:
    """Spin a node until SIGINT, SIGTERM or its launch's end. Returns the exit status: 2 for bad input."""
    return run_process(lambda signals: _spin(make(), signals))


def run_process(work: Callable[[list[int]], str]) -> int:
    """`work` must end once the list that it is given holds a signal. It returns why it failed, if it did."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    # rclpy's own handler would shut the context down before the node could send a last stop.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        failure = work(signals)
    except (InputError, InvalidTopicNameException) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    finally:
        with exit_if_stuck():
            rclpy.try_shutdown()
    if failure:
        print(f"error: {failure}", file=sys.stderr)
    return 1 if failure else 0


def close_nodes(nodes: Sequence[BaseNode], spinners: Sequence[Callable[[], object]]) -> None:
    """Give nodes their last word, and destroy them. Each of the `spinners` runs what is ready of some."""
    for node in nodes:
        for timer in node.timers:
            timer.cancel()
        node.close()
    deadline = time.monotonic() + _EXIT_DELAY
    while time.monotonic() < deadline:
        for spin in spinners:
            spin()
    for node in nodes:
        with exit_if_stuck():
            node.destroy_node()


def _spin(node: BaseNode, signals: list[int]) -> str:
    executor = SingleThreadedExecutor()
    executor.add_node(node)

    def end_with_launch() -> None:
        if launch_has_ended():
            signals.append(signal.SIGTERM)

    node.every(_LAUNCH_CHECK, end_with_launch)
    try:
        while not signals:
            executor.spin_once()  # that timer ends each wait; a time-out would make a new timer for each
    finally:
        close_nodes([node], [lambda: executor.spin_once(timeout_sec=_EXIT_DELAY / 6)])
    return node.failure
