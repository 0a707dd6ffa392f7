"""A fake ESP32 robot: its boards, and the wires from them to a body's motors and sensors."""

import math
import time
from collections.abc import Iterable

from lc_navigation.motion.step import Velocity
from lc_sensing.packets import Packet
from lc_sensing.percept import RIGHT
from lc_sim.esp32.device import FakeDevice
from lc_sim.esp32.firmware import BUMPER
from lc_sim.esp32.network import Air
from lc_sim.esp32.wiring import Build

STEP = 0.1  # seconds between two steps of the bodies, and so between two reports
_GRAVITY = 9.8  # m/s²


class FakeRobot:
    """A simulation calls `sense` and then `take_velocity` in each step."""

    def __init__(self, name: str, air: Air, build: Build, two_boards: bool = True) -> None:
        self.name, self.build, self.volts = name, build, 3.9
        self.boards = [FakeDevice(name, air, drives=True)]
        if two_boards:
            self.boards.append(FakeDevice(f"{name}-right", air))
        self.latest_deadline = 0.0  # seconds after it was sent, of any command that was obeyed
        self._velocity, self._steps = Velocity(), 0

    @property
    def host(self) -> str:
        return "+".join(one.address for one in self.boards)

    def run_loop(self) -> None:
        """One pass of the firmware's loop."""
        board = self.boards[0]
        if any(board.firmware.driving):  # both clocks are this machine's
            age = (time.monotonic() * 1000 - board.firmware.sent + 1) % 2**32 / 1000
            left = (board.firmware.until - board.millis) / 1000
            self.latest_deadline = max(self.latest_deadline, age + left)
        board.firmware.update(board.millis)

    def take_velocity(self) -> Velocity:
        """What the motors were asked for now."""
        self.run_loop()  # a real board's loop is not held up by the simulation
        self._velocity = self.build.velocity(*self.boards[0].firmware.driving[:2])
        return self._velocity

    def sense(self, bumper: bool, gyro: float | None, packets: Iterable[Packet]) -> None:
        board, motors, packets = self.boards[0], self.build.motors, list(packets)
        firmware, up = board.firmware, -1 if motors.gyro_upside_down else 1
        firmware.feel(BUMPER, bumper, board.millis)
        firmware.volts = self.volts
        if gyro is not None:
            firmware.yaw, firmware.gravity = _or_zero(firmware.yaw) + up * gyro * STEP, up * _GRAVITY
        for wheel, scale in enumerate((motors.left_metres_a_count, motors.right_metres_a_count)):
            speed = self._velocity.speed + (wheel - 0.5) * self._velocity.turn_rate * motors.track
            firmware.counts[wheel] = (
                _or_zero(firmware.counts[wheel]) + speed * STEP / scale if scale else math.nan
            )
        self._steps += 1
        for right, one in enumerate(self.boards):
            if not (right and self._steps % 2):  # a receiver reports half as often
                one.report()
            one.hear(
                (packet.landmark, packet.rssi) for packet in packets if (packet.receiver == RIGHT) == right
            )


def _or_zero(value: float) -> float:
    return 0.0 if math.isnan(value) else value
