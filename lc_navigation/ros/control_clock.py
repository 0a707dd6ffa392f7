"""The time by which a robot drives."""

from collections.abc import Callable

from lc_core.clocks import uptime
from lc_core.ros.node import BaseNode
from lc_navigation.safety.driver import LONGEST_ELAPSED


class ControlClock:
    """The simulation's time with use_sim_time, and otherwise the computer's uptime, which no date changes."""

    def __init__(self, node: BaseNode) -> None:
        self._node = node
        self.simulated: bool = node.get_parameter("use_sim_time").value

    def now(self) -> float:
        return float(self._node.get_clock().now().nanoseconds / 1e9 if self.simulated else uptime())

    def every(self, period: float, step: Callable[[float], None]) -> None:
        """Call `step` with the seconds since its last call, as a `Driver` takes them."""
        last = self.now()

        def cycle() -> None:
            nonlocal last
            before, last = last, self.now()
            step(min(max(last - before, 0.0), LONGEST_ELAPSED))

        start_timer = self._node.create_timer if self.simulated else self._node.every
        start_timer(period, cycle)
