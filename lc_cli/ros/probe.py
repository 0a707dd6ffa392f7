"""Looking at a running robot from outside, for `lc doctor`."""

from collections.abc import Callable, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from landmark_complex_msgs.action import ExecuteStt, TryMotors
from landmark_complex_msgs.msg import Detections
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from rclpy.qos import qos_profile_sensor_data

from lc_cli.checkup.base import Topic
from lc_core.ros.private_node import PrivateNode
from lc_core.ros.teardown import exit_if_stuck
from lc_navigation.esp32.trial import Measured
from lc_navigation.moves.arcs import Arc
from lc_navigation.protocol import Code, Outcome, RequestError
from lc_navigation.ros.discovery import discover
from lc_navigation.ros.sent_goal import SentGoal
from lc_sensing.percept import Levels, pooled
from lc_sensing.ros.conversions import percept_from

_ARC_PATIENCE = 20.0  # seconds to wait for a test drive; a controller gives up on a silent sensor well before


class Probe:
    def __init__(self) -> None:
        self._ros = PrivateNode("doctor")
        self._node = self._ros.node
        self._values: dict[str, dict[str, str]] = {}
        self._actions: dict[str, ActionClient] = {}
        self._node.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, 100)

    def close(self) -> None:
        for client in self._actions.values():
            with exit_if_stuck():
                client.destroy()
        self._ros.close()

    def wait(self, seconds: float, done: Callable[[], object] = lambda: False) -> None:
        self._ros.spin_until(done, seconds)

    def namespaces_of(self, *names: str) -> list[str]:
        nodes = self._node.get_node_names_and_namespaces()
        return sorted({namespace for name, namespace in nodes if name in names})

    def find_robots(self, timeout: float) -> list[str]:
        """The namespaces of all running robots; empty if none has appeared within `timeout` seconds."""
        return discover(
            self._node, lambda: self.namespaces_of("controller", "detector", "esp32_bridge"), timeout
        )

    def values(self, namespace: str, node: str) -> dict[str, str]:
        """The last that a node has put on /diagnostics; empty if it has put none."""
        return self._values.get(_within(namespace, node), {})

    def topics(self) -> list[Topic]:
        node = self._node
        return [
            Topic(
                name,
                kind.rpartition("/")[2],
                node.count_publishers(name) > 0,
                node.count_subscribers(name) > 0,
            )
            for name, kinds in node.get_topic_names_and_types()
            for kind in kinds
        ]

    def levels(self, namespace: str, seconds: float) -> Levels:
        heard: Levels = {}

        def pool(message: Detections) -> None:
            nonlocal heard
            heard = pooled(heard, percept_from(message).levels)

        topic = _within(namespace, "detections")
        subscription = self._node.create_subscription(Detections, topic, pool, qos_profile_sensor_data)
        self.wait(seconds)
        with exit_if_stuck():
            self._node.destroy_subscription(subscription)
        return heard

    def drive(self, namespace: str, arc: Arc) -> Outcome:
        """Through the controller, so that all its safeguards hold."""
        return self._act(ExecuteStt, _within(namespace, "execute_stt"), ExecuteStt.Goal(**vars(arc)))[0]

    def try_motors(self, namespace: str, left: float, right: float) -> Measured:
        """Raises `RequestError` if the trial is cut short."""
        goal = TryMotors.Goal(left=left, right=right)
        outcome, result = self._act(TryMotors, _within(namespace, "try_motors"), goal)
        if not outcome.ok:
            raise RequestError(*outcome)
        return Measured(result.turn_rate, result.gravity, tuple(result.count_rates.tolist()))

    def set_parameters(self, namespace: str, node: str, values: Mapping[str, object]) -> bool:
        service = _within(namespace, f"{node}/set_parameters_atomically")
        client = self._node.create_client(SetParametersAtomically, service)
        self.wait(_ARC_PATIENCE, client.service_is_ready)
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        answer = client.call_async(SetParametersAtomically.Request(parameters=parameters))
        self.wait(_ARC_PATIENCE, answer.done)
        return bool(answer.done() and answer.result().result.successful)

    def _act(self, kind: Any, name: str, request: Any) -> tuple[Outcome, Any]:
        if name not in self._actions:
            self._actions[name] = ActionClient(self._node, kind, name)
        self.wait(_ARC_PATIENCE, self._actions[name].server_is_ready)
        goal = SentGoal(self._actions[name], request, None)
        try:
            self.wait(_ARC_PATIENCE, lambda: goal.outcome)
            return goal.outcome or Outcome(Code.ROBOT_SILENT, f"{name} did not finish"), goal.result
        finally:
            goal.cancel()
            self.wait(1.0, lambda: goal.outcome)

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        for status in array.status:
            self._values[status.name] = {one.key: one.value for one in status.values}


def _within(namespace: str, name: str) -> str:
    return f"{namespace.rstrip('/')}/{name}"
