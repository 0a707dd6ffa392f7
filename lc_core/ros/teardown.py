"""Destroying a node, which must not take for ever."""

import faulthandler

from rclpy.node import Node

_LONGEST = 8  # seconds; it takes a few hundredths, and about one on an overloaded machine
_STANDARD_ERROR = 2  # the descriptor, since a program may have replaced sys.stderr with no real file


def destroy(node: Node) -> None:
    """Destroy a node, or else end the process.

    Fast DDS 2.14 spins for ever if a peer leaves at that very moment. It holds the interpreter's lock
    meanwhile, so that neither a signal handler nor a Python thread could step in.
    """
    faulthandler.dump_traceback_later(_LONGEST, exit=True, file=_STANDARD_ERROR)
    try:
        node.destroy_node()
    finally:
        faulthandler.cancel_dump_traceback_later()
