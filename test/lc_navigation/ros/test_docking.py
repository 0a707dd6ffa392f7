"""A controller and each base's battery, dock and button, over real topics and actions."""

import importlib

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import Twist
from landmark_complex_msgs.msg import Order, Outcome, Report
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool, Empty, Float32
from std_srvs.srv import Trigger

from support.ros import preset


def vendors(package, folder):
    pytest.importorskip(package, reason=f"the vendor's package {package} is missing")
    return importlib.import_module(f"{package}.{folder}")


class Base:
    """The base's side of docking. `asked` lists what it was told, and `seat` puts it on the dock or off."""

    def __init__(self, ros, kind):
        self.ros, self.asked, self._goals, self._servers = ros, [], [], []
        self.state = BatteryState(percentage=60.0 if kind == "kobuki" else 0.6)
        self.settings = getattr(self, f"_as_{kind}")()

    def finish(self):
        self._goals.pop().set_result(True)

    def close(self):
        for server in self._servers:
            server.destroy()

    def _charging(self, docked):
        self.state.power_supply_status = 1 if docked else 2

    def _as_topics(self):
        for name in ("dock", "undock"):
            self.ros.node.create_subscription(
                Empty, f"r/{name}", lambda _, name=name: self.asked.append(name), 5
            )
        self.ros.steadily("r/battery_state", self.state)
        self.seat, self.button = self._charging, ("button", Bool(data=True))
        return {"dock": "topics"}

    def _as_roomba(self):
        status = vendors("create_msgs", "msg").ChargingState()
        self._as_topics()
        self.state.percentage = 0.1  # which it must not read
        self.ros.steadily("r/battery/charging_state", status)
        self.ros.steadily("r/battery/charge_ratio", Float32(data=0.6))
        self.seat, self.button = lambda docked: setattr(status, "state", 2 * docked), ("spot_button", Empty())
        battery = {"battery": "ratio", "battery_topic": "battery/charge_ratio"}
        return {"dock": "roomba", "button": "empty", "button_topic": "spot_button", **battery}

    def _as_create3(self):
        messages, actions = vendors("irobot_create_msgs", "msg"), vendors("irobot_create_msgs", "action")
        self._offer(actions.Dock, "dock", "dock")
        self._offer(actions.Undock, "undock", "undock")
        self.ros.steadily("r/dock_status", status := messages.DockStatus())
        self.ros.steadily("r/battery_state", self.state)
        self.seat = lambda docked: setattr(status, "is_docked", docked)
        self.button = (
            "interface_buttons",
            messages.InterfaceButtons(button_2=messages.Button(is_pressed=True)),
        )
        return preset("create3")

    def _as_kobuki(self):
        self._offer(vendors("kobuki_ros_interfaces", "action").AutoDocking, "auto_docking_action", "dock")
        self.ros.steadily("r/sensors/battery_state", self.state)
        self.seat, self.button = (
            self._charging,
            ("events/button", vendors("kobuki_ros_interfaces", "msg").ButtonEvent(state=1)),
        )
        return preset("kobuki")

    def _offer(self, kind, topic, name):
        async def execute(handle):
            self.asked.append(name)
            self._goals.append(ended := Future())
            await ended
            handle.abort()
            return kind.Result()

        def cancel(_):
            self.asked.append("undock" if name == "dock" and not self.seated else "enough")
            return CancelResponse.ACCEPT

        self.seated = False
        group = ReentrantCallbackGroup()
        self._servers.append(
            ActionServer(
                self.ros.node, kind, f"r/{topic}", execute, cancel_callback=cancel, callback_group=group
            )
        )


@pytest.fixture(params=["topics", "roomba", "create3", "kobuki"])
def base(request, ros):
    base = Base(ros, request.param)
    own = {"contact": "bool", "contact_topic": "bumper", "velocity_topic": "cmd_vel", "server_timeout": 600.0}
    ros.nodes.start("controller", base.settings | own, "r")
    ros.hearing("r", "02:00:00:00:00:01")
    base.bumper, base.told, base.reports = (
        Bool(),
        ros.listen(Twist, "r/cmd_vel"),
        ros.listen(Report, "reports"),
    )
    ros.steadily("r/bumper", base.bumper)
    ros.steadily("r/orders", order := Order())
    ros.until(lambda: base.reports and base.reports[-1].ready and base.reports[-1].power)
    ros.more(base.reports, 2)
    order.session, base.order = base.reports[-1].session, order
    yield base
    base.close()


def test_the_base_docks_a_stop_calls_that_off_and_work_undocks(ros, base):
    reports, order = base.reports, base.order
    ros.until(lambda: reports[-1].power[0].charge == pytest.approx(0.6))
    order.task, order.kind = 1, Order.DOCK
    ros.until(lambda: base.asked == ["dock"])
    ros.call(Trigger, "r/stop")
    ros.until(lambda: base.asked == ["dock", "undock"] and reports[-1].outcome.code == Outcome.CANCELED)

    order.task = 2
    ros.until(lambda: base.asked[2:] == ["dock"])
    base.told.clear()
    base.bumper.data = True  # against the dock
    own = Twist()
    own.linear.x = 0.05
    driving = ros.steadily("r/cmd_vel", own)  # as a Kobuki's docking does
    ros.more(base.told, 12)
    driving.cancel()
    assert (all(one == own for one in base.told[3:]), reports[-1].driven) == (True, Report.FOR_THE_SERVER)
    base.seated = True
    base.seat(True)
    ros.until(lambda: (reports[-1].task, reports[-1].outcome.code) == (2, Outcome.OK))
    assert reports[-1].power[0].docked
    assert not any(one.bumped for report in reports for one in report.observations)
    assert "undock" not in base.asked[3:]

    base.told.clear()
    order.task, order.kind, order.amount = 3, Order.RANDOM_WALK, 50
    if base.settings["dock"] != "kobuki":
        ros.until(lambda: "undock" in base.asked[3:])
    if base.settings["dock"] != "create3":
        assert ros.until(lambda: [one for one in base.told if one.linear.x not in (0, 0.05)])[0].linear.x < 0
    base.bumper.data = False
    base.seat(False)
    if base.settings["dock"] == "create3":
        base.finish()
    ros.until(lambda: base.told and base.told[-1].linear.x > 0.06)

    pressing = ros.steadily(f"r/{base.button[0]}", base.button[1])
    ros.until(lambda: reports[-1].presses)
    pressing.cancel()
