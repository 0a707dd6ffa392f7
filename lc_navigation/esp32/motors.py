"""From a velocity to the efforts of two cheap motors, and back."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from lc_core.settings import Settings, setting
from lc_navigation.motion.step import Velocity

_CRAWL = 0.005  # m/s below which a wheel stands, so that it does not jump its dead band for next to nothing


def _dead_band(side: str) -> float:
    return setting(0.3, f"the effort up to which the {side} motor stands, where 1 is full power", (0, 0.9))


def _gain(side: str) -> float:
    return setting(0.7, f"the {side} wheel's m/s for each unit of effort beyond its dead band", (0.05, 20))


def _count(side: str) -> float:
    return setting(
        0.0, f"the {side} wheel's metres for each count of its encoder; 0 gives no odometry", (-1, 1)
    )


@dataclass(frozen=True)
class MotorSettings(Settings):
    """An ESP32 robot's wheels. `lc doctor --motors` measures all but the track."""

    live = True

    track: float = setting(0.135, "metres between the middles of the two tyres", (0.03, 2))
    left_dead_band: float = _dead_band("left")
    right_dead_band: float = _dead_band("right")
    left_gain: float = _gain("left")
    right_gain: float = _gain("right")
    left_metres_a_count: float = _count("left")
    right_metres_a_count: float = _count("right")
    gyro_upside_down: bool = setting(False, "whether the gyro's z axis points down")

    @property
    def motors(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The dead band and the gain of the left motor, and of the right."""
        return (self.left_dead_band, self.left_gain), (self.right_dead_band, self.right_gain)


class Drive(NamedTuple):
    """A command as the firmware takes it."""

    left: float = 0.0  # efforts, from -1 to 1
    right: float = 0.0
    speed: float = 0.0  # the velocity that they stand for
    turn_rate: float = 0.0


def drive_for(velocity: Velocity, settings: MotorSettings) -> Drive:
    """What is too fast is slowed as a whole, so that an arc keeps its shape."""
    wheels = [velocity.speed + side * velocity.turn_rate * settings.track / 2 for side in (-1, 1)]
    if not math.isfinite(sum(map(abs, wheels))):
        return Drive()
    pairs = list(zip(wheels, settings.motors, strict=True))
    excess = max(1.0, *(abs(speed) / (gain * (1 - dead_band)) for speed, (dead_band, gain) in pairs))
    left, right = (
        math.copysign(min(dead_band + abs(speed) / excess / gain, 1.0), speed)
        if abs(speed) >= _CRAWL
        else 0.0
        for speed, (dead_band, gain) in pairs
    )
    return (
        Drive(left, right, velocity.speed / excess, velocity.turn_rate / excess) if left or right else Drive()
    )


def velocity_of(left: float, right: float, settings: MotorSettings) -> Velocity:
    """What two efforts make of a robot with these motors."""
    left, right = (
        math.copysign(max(abs(effort) - dead_band, 0.0) * gain, effort)
        for effort, (dead_band, gain) in zip((left, right), settings.motors, strict=True)
    )
    return Velocity.of_wheels(left, right, settings.track)
