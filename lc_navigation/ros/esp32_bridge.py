"""The `esp32_bridge` node: makes a robot that is only an ESP32 look like any other base."""

import math
import time
from collections import deque
from dataclasses import dataclass
from typing import Any

from geometry_msgs.msg import Twist
from landmark_complex_msgs.action import TryMotors
from std_msgs.msg import Bool

from lc_core.errors import InputError
from lc_core.health import Health, Level
from lc_core.ros.node import LATCHED, BaseNode, run_node
from lc_core.ros.parameters import declare
from lc_core.settings import Settings, setting
from lc_navigation.esp32.motors import Drive, MotorSettings, drive_for
from lc_navigation.esp32.reports import Reports
from lc_navigation.esp32.trial import MotorTrial
from lc_navigation.motion.step import Velocity
from lc_navigation.protocol import CANCELED, Code, Outcome, RequestError
from lc_navigation.ros.esp32_topics import Esp32Topics
from lc_navigation.ros.goals import Goals, Job
from lc_sensing.esphome.devices import find_device, motors_file, secrets_setting

PERIOD = 0.1  # seconds between two looks at the reports, which the device sends as often
LIFETIME = 0.28  # seconds from a velocity to its deadline; the firmware allows no more
_REPORTS_KEPT = 8  # while the node is busy; they hold sums, so the latest says all
_REFUSING = 2.0  # seconds for which the device may carry out none of the commands before that is a fault
_OTHER_VELOCITY = Outcome(Code.PREEMPTED, "a velocity came on cmd_vel; end the robot's work first")
_HELD = Outcome(Code.HELD, "the robot is held; release it first")


@dataclass(frozen=True)
class BridgeSettings(Settings):
    """Which ESP32 is the base."""

    device: str = setting("", "the robot's own board, as NAME, NAME@HOST or NAME@HOST:PORT")
    secrets: str = secrets_setting()


class Esp32Bridge(BaseNode):
    """It publishes nothing while the link is dead, which makes the controller halt."""

    def __init__(self, **options: Any) -> None:
        from lc_sensing.esphome.link import Link, Report  # it says so if its library is missing

        super().__init__("esp32_bridge", **options)
        settings, self._motors = declare(self, BridgeSettings), self.tuning.declare(MotorSettings)
        if not settings.device:
            raise InputError("set device to the name of the robot's board")
        device = find_device(settings.device, settings.secrets)
        self._motors_file = motors_file(settings.secrets, device.name)
        self._reports, self._arrived = Reports(), deque[Report](maxlen=_REPORTS_KEPT)
        self._topics = Esp32Topics(self, self._motors)
        self._trial: MotorTrial | None = None
        self._sent, self._sent_at = Drive(), -math.inf
        self._refused_for, self._said = 0.0, ""
        self.create_subscription(Twist, "cmd_vel", self._on_velocity, self._topics.latest_only)
        self._held = False
        self.create_subscription(Bool, "held", self._on_hold, LATCHED)
        self._goals = Goals(self)
        self._goals.offer(TryMotors, "try_motors", self._try_motors)
        self._link = Link(device, self._arrived.append)
        self.every(PERIOD, self._step)

    def health(self) -> Health:
        device = self._link.device
        values = {
            "device": f"{device.name}@{device.host}",
            "connections": self._link.connections,
            "track": self._motors.track,
            "motors file": self._motors_file,
            "link fault": (fault := self._fault()),
        }
        return Health(Level.ERROR, fault, values) if fault else Health(Level.OK, "connected", values)

    def close(self) -> None:
        self._end_trial(Outcome(Code.SHUT_DOWN, "the bridge is shutting down"))
        self._send(Drive())
        self._link.close()

    def _fault(self) -> str:
        name = self._link.device.name
        if problem := self._link.problem(time.monotonic()):
            return problem
        if self._reports.unreadable:
            return f"{name} sends reports of another kind; flash it with a file from `lc firmware`"
        if self._refused_for > _REFUSING:
            return f"commands reach {name} too late to be obeyed; improve the Wi-Fi where it is"
        return ""

    def _step(self) -> None:
        while self._arrived:
            self._reports.add(*self._arrived.popleft())
        now = time.monotonic()
        # Reports that are only catching up wait for a timely one, since they do not say what is felt now.
        news = None if self._link.problem(now) else self._reports.take_news()
        if news:
            self._topics.publish(news, now - news.time)
            unheeded = any(self._sent) and not (any(news.executed) or news.feeling.hazard)
            self._refused_for = self._refused_for + PERIOD if unheeded else 0.0
        if trial := self._trial:
            trial.follow(PERIOD, news)
            self._send(Drive() if trial.outcome else trial.drive)
            self._trial = None if trial.outcome else trial
        elif now - self._sent_at > LIFETIME:  # keeps the clocks in step, and shows a reboot at once
            self._send(Drive())
        self._goals.settle()
        if (fault := self._fault()) != self._said:
            self._said = fault
            if fault:
                self.get_logger().warning(fault)
            else:
                self.get_logger().info(f"connected to {self._link.device.name}")

    def _on_velocity(self, message: Twist) -> None:
        self._end_trial(_OTHER_VELOCITY)
        self._send(drive_for(Velocity(message.linear.x, message.angular.z), self._motors))

    def _on_hold(self, held: Bool) -> None:
        self._held = held.data
        if self._held and self._trial:
            self._end_trial(_HELD)
            self._send(Drive())

    def _send(self, drive: Drive) -> None:
        self._sent, self._sent_at = drive, time.monotonic()
        self._link.drive({**drive._asdict(), "hazards": self._reports.hazards}, LIFETIME)

    def _try_motors(self, goal: TryMotors.Goal) -> Job:
        if self._held:
            raise RequestError(*_HELD)
        trial = MotorTrial(goal.left, goal.right, self._motors)
        self._end_trial(Outcome(Code.PREEMPTED, "a newer trial took the motors"))
        self._trial = trial

        def cancel() -> None:
            if self._trial is trial:
                self._end_trial(CANCELED)
                self._send(Drive())

        return Job(lambda: trial.outcome, cancel, dict, lambda: trial.measured._asdict())

    def _end_trial(self, cause: Outcome) -> None:
        if self._trial:
            self._trial.outcome, self._trial = cause, None
            self._goals.settle()


def main() -> int:
    return run_node(Esp32Bridge)


if __name__ == "__main__":
    raise SystemExit(main())
