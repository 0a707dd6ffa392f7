"""Motion safety: the last word on what the wheels are told."""

from dataclasses import dataclass
from typing import NamedTuple

from lc_navigation.robot import Command
from lc_navigation.settings import MotionSettings
from lc_sensing.settings import Settings, setting


@dataclass(frozen=True)
class SafetySettings(Settings):
    """When and how a robot stops."""

    command_rate: float = setting(10.0, "velocity commands a second", (1, 100))
    max_acceleration: float = setting(1.0, "in m/s per second; stops ignore it", (0.01, 100))
    max_turn_acceleration: float = setting(5.0, "in rad/s per second; stops ignore it", (0.01, 100))
    detection_timeout: float = setting(0.3, "seconds without detections before the robot halts", (0.05, 60))
    detection_patience: float = setting(5.0, "seconds without detections before its task fails", (0.05, 3600))
    stuck_distance: float = setting(
        8.0, "metres commanded with nothing new heard that count as contact", (0.5, 10_000)
    )
    backoff: float = setting(0.03, "metres to reverse after contact, to free the bumper", (0, 0.5))


class Velocity(NamedTuple):
    speed: float = 0.0  # m/s
    turn_rate: float = 0.0  # rad/s, to the left


class Governor:
    """Turns commands into velocities within the limits, and never drives on into contact."""

    def __init__(self, motion: MotionSettings, safety: SafetySettings) -> None:
        self._motion, self._safety = motion, safety
        self._wanted = self._velocity = Velocity()
        self._to_reverse = 0.0

    @property
    def backing_off(self) -> bool:
        return self._to_reverse > 1e-9

    def follow(self, command: Command) -> None:
        motion = self._motion
        self._wanted = Velocity(
            _within(command.advance / motion.tick, motion.max_speed),
            _within(command.turn / motion.tick, motion.max_turn_rate),
        )

    def halt(self) -> None:
        self._wanted = self._velocity = Velocity()
        self._to_reverse = 0.0

    def touch(self) -> None:
        """React to contact. A robot that was not driving forward has no reason to move."""
        if self._velocity.speed > 0:
            self.halt()
            self._to_reverse = self._safety.backoff

    def velocity(self, elapsed: float) -> Velocity:
        """The velocity for the next `elapsed` seconds."""
        wanted, now = self._wanted, self._velocity
        if self.backing_off:
            wanted = Velocity(-self._motion.max_speed / 2)
        self._velocity = Velocity(
            now.speed + _within(wanted.speed - now.speed, self._safety.max_acceleration * elapsed),
            now.turn_rate
            + _within(wanted.turn_rate - now.turn_rate, self._safety.max_turn_acceleration * elapsed),
        )
        if self.backing_off:
            self._to_reverse += self._velocity.speed * elapsed
        return self._velocity


def _within(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))
