"""Finding the complex server's namespace."""

import time

from rclpy.node import Node

from lc_navigation.outcomes import Code, RequestError

_SETTLING = 0.7  # seconds after the first server, in which a second one would show
_PERIOD = 0.05  # seconds


def find_server(node: Node, timeout: float) -> str:
    """The namespace of the only one. The node need not spin."""
    deadline = time.monotonic() + timeout
    while not _servers(node):
        if time.monotonic() > deadline:
            raise RequestError(Code.SERVER_SILENT, "no complex server is running; check ROS_DOMAIN_ID")
        time.sleep(_PERIOD)
    found = _servers(node)
    time.sleep(_SETTLING)
    if len(found := found | _servers(node)) > 1:
        raise RequestError(
            Code.INVALID_REQUEST, f"there are servers in {' and '.join(sorted(found))}; name the namespace"
        )
    return found.pop()


def _servers(node: Node) -> set[str]:
    return {
        topic.removesuffix("/status") or "/"
        for topic, kinds in node.get_topic_names_and_types()
        if "landmark_complex_msgs/msg/Status" in kinds and node.count_publishers(topic)
    }
