"""A simulated robot's battery and docking, as messages."""

import math
from dataclasses import dataclass
from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Empty

from lc_core.errors import InputError
from lc_core.points import parse_point
from lc_core.settings import Settings, setting
from lc_sim.power import Dock, PowerSystem


@dataclass(frozen=True)
class PowerSettings(Settings):
    """The simulated batteries and docks."""

    runtime: float = setting(
        0.0, "seconds of driving on a full battery; 0 gives robots no battery", (0, 10**6)
    )
    charge: float = setting(1.0, "the charge with which robots start", (0, 1))
    docks: str = setting(
        "", "the spots as X,Y,HEADING, with semicolons between, 0.7 m ahead of which are docks"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.placed_docks() and not self.runtime:
            raise InputError("docks need batteries: give a runtime")

    def placed_docks(self) -> list[Dock]:
        docks = []
        for text in filter(str.strip, self.docks.split(";")):
            if not (spot := parse_point(text)) or spot.heading is None:
                raise InputError(f"docks must be X,Y,HEADING with semicolons between, not {text[:80]!r}")
            docks.append(Dock.ahead_of(spot.x, spot.y, spot.heading))
        return docks


class PowerTopics:
    """Publishes a robot's `battery_state`, and takes its `dock` and `undock`."""

    def __init__(self, node: Node, robot: str, power: PowerSystem) -> None:
        self.power = power
        self._states = node.create_publisher(BatteryState, f"{robot}/battery_state", 1)
        node.create_subscription(Empty, f"{robot}/dock", lambda _: setattr(power, "docking", True), 1)
        node.create_subscription(Empty, f"{robot}/undock", lambda _: setattr(power, "docking", False), 1)

    def publish(self, stamp: Any) -> None:
        state = BatteryState(voltage=math.nan, percentage=float(self.power.charge), present=True)
        state.header.stamp = stamp
        state.power_supply_status = (
            state.POWER_SUPPLY_STATUS_CHARGING if self.power.docked else state.POWER_SUPPLY_STATUS_DISCHARGING
        )
        self._states.publish(state)
