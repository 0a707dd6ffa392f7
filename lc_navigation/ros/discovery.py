"""Finding the only server or robot on the network, when the user has named none."""

import time
from collections.abc import Callable, Iterable

from rclpy.node import Node

from lc_navigation.protocol import Code, RequestError

# Seconds of listening after which every running node has shown itself. Fast DDS may show a node only at its
# next announcement, which comes every 3 s, and its topics at the next heartbeat, which comes every second.
_ALL_ANNOUNCED = 4.0
_QUIET = 1.0  # seconds in which nothing more is discovered, after which a large graph is taken to be whole
_PERIOD = 0.05  # seconds between looks at the ROS graph; short beside the time that discovery takes


def find_server(node: Node, timeout: float) -> str:
    """Return the namespace of the only running server. The node need not spin."""
    found = find_servers(node, timeout)
    if len(found) > 1:
        raise RequestError(
            Code.INVALID_REQUEST, f"there are servers in {' and '.join(found)}; name the namespace"
        )
    return found[0]


def find_servers(
    node: Node, timeout: float, seen: Callable[[set[str]], object] = lambda _: None
) -> list[str]:
    """Return the namespaces of all running servers. `seen` is called with those found so far, often."""

    def look() -> set[str]:
        seen(servers := _servers(node))
        return servers

    if not (found := discover(node, look, timeout)):
        raise RequestError(Code.SERVER_SILENT, "no complex server is running; check ROS_DOMAIN_ID")
    return found


def no_answer_in(namespace: str) -> RequestError:
    return RequestError(Code.SERVER_SILENT, f"no complex server answers in {namespace}")


def discover(node: Node, look: Callable[[], Iterable[str]], timeout: float) -> list[str]:
    """Return the sorted names that `look` finds in the ROS graph, once discovery has had time for all.

    The list is empty if no name has appeared by then, nor within `timeout` seconds.
    """
    started = time.monotonic()
    deadline = started + max(timeout, _ALL_ANNOUNCED)
    while not (found := set(look())):
        if time.monotonic() > deadline:
            return []
        time.sleep(_PERIOD)
    known, settled = _graph(node), max(started + _ALL_ANNOUNCED, time.monotonic() + _QUIET)
    while time.monotonic() < settled:
        time.sleep(_PERIOD)
        found.update(look())
        if (graph := _graph(node)) != known and time.monotonic() < deadline:
            known, settled = graph, max(settled, time.monotonic() + _QUIET)
    return sorted(found.union(look()))


def _graph(node: Node) -> object:
    """A value that changes whenever a topic or a node is discovered."""
    return node.get_topic_names_and_types(), node.get_node_names_and_namespaces()


def _servers(node: Node) -> set[str]:
    return {
        topic.removesuffix("/status") or "/"
        for topic, kinds in node.get_topic_names_and_types()
        if "landmark_complex_msgs/msg/Status" in kinds and node.count_publishers(topic)
    }
