"""A node for a program that is no node itself."""

import time
import uuid
from collections.abc import Callable

import rclpy
from rclpy.executors import SingleThreadedExecutor

from lc_core.ros.teardown import exit_if_stuck

_LOOK = 0.05  # most seconds between two looks at the time; a message ends a wait at once


class PrivateNode:
    """It has a context and an executor of its own, so that it disturbs no other use of rclpy."""

    def __init__(self, purpose: str, namespace: str = "/") -> None:
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context)
        try:
            name = f"{purpose}_{uuid.uuid4().hex[:8]}"
            self.node = rclpy.create_node(name, namespace=namespace, context=self._context)
        except BaseException:
            self._context.try_shutdown()
            raise
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)

    def spin_once(self, seconds: float) -> None:
        self._executor.spin_once(timeout_sec=seconds)

    def spin_until(self, done: Callable[[], object], seconds: float) -> bool:
        """Return whether `done()` came true in time."""
        deadline = time.monotonic() + seconds
        while not done():
            if time.monotonic() >= deadline:
                return False
            self.spin_once(_LOOK)
        return True

    def close(self) -> None:
        with exit_if_stuck():
            self._executor.shutdown()  # or it would keep alive all that it last waited on
            self.node.destroy_node()
            self._context.try_shutdown()
