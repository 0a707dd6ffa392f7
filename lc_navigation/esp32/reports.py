"""What an ESP32 robot has felt and driven. It reports only sums, so a report that is lost loses nothing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lc_navigation.contact.readers import Feeling
from lc_navigation.esp32.motors import MotorSettings
from lc_navigation.motion.step import Velocity

_OPTIONAL = 5  # numbers at the end of a report, which are NaN for a part that the robot lacks


class Sums(NamedTuple):
    """The numbers of one report, in the order of the firmware's robot.h."""

    millis: float = 0
    sent: float = 0  # the link's own business, like the next
    arrived: float = 0
    bumper: float = 0  # 1 while it is closed
    bumps: float = 0  # how often it has closed; the next three switches are alike
    cliff: float = 0
    cliffs: float = 0
    lifted: float = 0
    lifts: float = 0
    button: float = 0
    presses: float = 0
    advance: float = 0  # metres and radians of the commands that it has carried out
    turn: float = 0
    yaw: float = math.nan  # radians, by the gyro
    gravity: float = math.nan
    left_count: float = math.nan
    right_count: float = math.nan
    volts: float = math.nan

    @property
    def hazards(self) -> int:
        return int(self.bumps + self.cliffs + self.lifts)


class News(NamedTuple):
    """What happened between two reports. A switch that closed only briefly counts as closed."""

    time: float  # of the later one
    seconds: float
    feeling: Feeling
    pressed: bool
    executed: Velocity  # the mean of the commands that reached the motors
    turn_rate: float  # as the gyro reads it; this and the rest may be NaN
    gravity: float
    count_rates: tuple[float, float]
    volts: float

    def wheels(self, settings: MotorSettings) -> Velocity | None:
        """The mean velocity by the encoders, if there are any and their scales are known."""
        scales = settings.left_metres_a_count, settings.right_metres_a_count
        left, right = (rate * scale for rate, scale in zip(self.count_rates, scales, strict=True))
        if not (all(scales) and math.isfinite(left + right)):
            return None
        return Velocity.of_wheels(left, right, settings.track)


class Reports:
    """Sums up all reports between two calls of `take_news`."""

    def __init__(self) -> None:
        self.hazards = 0  # the number that have been passed on; the device obeys only those who know of all
        self.unreadable = False
        self._run, self._time = -1, 0.0
        self._told = self._latest = Sums()

    def add(self, time: float, run: int, numbers: Sequence[float]) -> None:
        """`run` changes when the sums may have started again. Later firmware may add numbers at the end."""
        count = len(Sums._fields)
        self.unreadable = len(numbers) < count or not math.isfinite(sum(numbers[: count - _OPTIONAL]))
        if not self.unreadable:
            self._latest, self._time = Sums(*numbers[:count]), time
            if run != self._run:
                self._run, self._told = run, self._latest

    def take_news(self) -> News | None:
        old, new = self._told, self._latest
        if (seconds := (new.millis - old.millis) / 1000) <= 0:
            return None
        self._told, self.hazards = new, new.hazards
        rates = Sums(*((later - earlier) / seconds for earlier, later in zip(old, new, strict=True)))
        return News(
            self._time,
            seconds,
            Feeling(
                bool(new.bumper or rates.bumps),
                bool(new.cliff or rates.cliffs),
                bool(new.lifted or rates.lifts),
            ),
            bool(new.button or rates.presses),
            Velocity(rates.advance, rates.turn),
            rates.yaw,
            new.gravity,
            (rates.left_count, rates.right_count),
            new.volts,
        )
