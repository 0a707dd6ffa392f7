"""Having a base dock and undock by itself, and calling that off."""

from collections.abc import Callable
from typing import Any

from rclpy.action import ActionClient
from rclpy.node import Node
from std_msgs.msg import Empty

from lc_navigation.power.docking import Docking, Manoeuvre
from lc_navigation.ros.events import EventSubscription
from lc_navigation.ros.vendors import vendor_type
from lc_sensing.commands import VelocitySettings

# The types and names of each base's actions.
_ACTIONS = {
    "create3": {
        Manoeuvre.DOCK: ("irobot_create_msgs/action/Dock", "dock"),
        Manoeuvre.UNDOCK: ("irobot_create_msgs/action/Undock", "undock"),
    },
    "kobuki": {Manoeuvre.DOCK: ("kobuki_ros_interfaces/action/AutoDocking", "auto_docking_action")},
}
# The type and the topic on which a base says whether it is docked, unless its battery's state does.
_STATUSES = {
    "create3": ("irobot_create_msgs/msg/DockStatus", "dock_status"),
    "roomba": ("create_msgs/msg/ChargingState", "battery/charging_state"),
}


class BaseDocking:
    """Call `follow` whenever the manoeuvre may have changed."""

    def __init__(self, node: Node, base: VelocitySettings, kind: str, docking: Docking) -> None:
        self._docking, self._manoeuvre, self._was_docked = docking, Manoeuvre.NONE, False
        self._actions = {}
        self._goal: _Goal | None = None
        for manoeuvre, (name, topic) in _ACTIONS.get(kind, {}).items():
            action = vendor_type(name, f"dock {kind}")
            self._actions[manoeuvre] = action, ActionClient(node, action, base.base_topic(topic))
        by_topics = kind in ("roomba", "topics")
        self._topics = {
            name: node.create_publisher(Empty, base.base_topic(name), 1)
            for name in ("dock", "undock")
            if by_topics
        }
        if kind in _STATUSES:
            name, topic = _STATUSES[kind]
            status = vendor_type(name, f"dock {kind}")
            EventSubscription(node, status, base.base_topic(topic), self._on_status)
        docking.can_dock, docking.undocks_itself = kind != "none", Manoeuvre.UNDOCK in self._actions

    def follow(self) -> None:
        old, new, docked = self._manoeuvre, self._docking.manoeuvre, self._docking.docked
        taken_off = self._was_docked and not docked
        self._manoeuvre, self._was_docked = new, docked
        if new is not old:
            self._switch_goal(new)
        if not self._topics:
            return
        # A Roomba ignores velocities from its docking until it is told to undock.
        called_off = old is Manoeuvre.DOCK and not docked
        leaving = new is not old and (new is Manoeuvre.REVERSE or called_off)
        if new is not old and new is Manoeuvre.DOCK:
            self._topics["dock"].publish(Empty())
        elif leaving or (taken_off and new is Manoeuvre.NONE):
            self._topics["undock"].publish(Empty())

    def _switch_goal(self, manoeuvre: Manoeuvre) -> None:
        if self._goal:
            self._goal.cancel()
        action = self._actions.get(manoeuvre)
        self._goal = _Goal(*action, self._docking.base_has_ended) if action else None

    def _on_status(self, status: Any) -> None:
        self._docking.docked = bool(status.is_docked if hasattr(status, "is_docked") else status.state)


class _Goal:
    """It can be cancelled before the base has accepted it."""

    def __init__(self, action: Any, client: ActionClient, ended: Callable[[], None]) -> None:
        self._ended, self._cancelled = ended, False
        self._handle: Any = None  # while the base works on it
        if client.server_is_ready():
            client.send_goal_async(action.Goal()).add_done_callback(self._on_answer)
        else:
            ended()

    def cancel(self) -> None:
        self._cancelled = True
        if self._handle:
            self._handle.cancel_goal_async()

    def _on_answer(self, future: Any) -> None:
        if not future.result().accepted:
            self._on_end(None)
            return
        self._handle = future.result()
        self._handle.get_result_async().add_done_callback(self._on_end)
        if self._cancelled:
            self.cancel()

    def _on_end(self, _: object) -> None:
        self._handle = None
        if not self._cancelled:
            self._ended()
