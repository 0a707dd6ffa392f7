"""A battery's charge, and how long it lasts."""

import math
from dataclasses import dataclass

from lc_core.errors import InputError
from lc_core.settings import Settings, setting

_SMOOTHING = 10.0  # seconds over which readings are averaged, since the voltage dips whenever motors start
_SILENT = 60.0  # seconds with no reading after which the battery counts as empty; some bases send seldom
_PRIOR_WEIGHT = 600.0  # seconds of measuring that the setting is worth; about one delivery
_MEMORY = 7200.0  # seconds of driving over which the measured drain is averaged, so that it follows ageing
_MOST_SHARE = 1.05  # a percentage field beyond this is in percent, against the message's definition


@dataclass(frozen=True)
class BatterySettings(Settings):
    """The robot's battery."""

    battery_runtime: float = setting(
        3600.0, "seconds of driving on a full battery, until the robot has measured that", (60, 10**6)
    )
    empty_volts: float = setting(
        0.0, "the empty battery's voltage, for a base that gives only volts", (0, 100)
    )
    full_volts: float = setting(0.0, "the full battery's voltage; 0 ignores volts", (0, 100))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.full_volts and self.full_volts <= self.empty_volts:
            raise InputError("full_volts must be above empty_volts")


class Battery:
    """The host gives it readings, if the robot has any."""

    def __init__(self, settings: BatterySettings) -> None:
        self._settings, self._in_percent = settings, False
        self._reading: float | None = None
        self._smoothed = self._silence = 0.0
        self._driven = self._drained = 0.0  # seconds, and the share of a full battery that they took

    @property
    def charge(self) -> float | None:
        """From 0 to 1, or None if there has been no reading."""
        return None if self._reading is None else 0.0 if self.silent else self._smoothed

    @property
    def silent(self) -> bool:
        return self._reading is not None and self._silence > _SILENT

    @property
    def runtime(self) -> float:
        """Seconds of driving on a full battery."""
        assumed = _PRIOR_WEIGHT / self._settings.battery_runtime
        return (_PRIOR_WEIGHT + self._driven) / (assumed + max(self._drained, 0.0))

    def take(self, share: float) -> None:
        if math.isfinite(share):
            share = min(max(share, 0.0), 1.0)
            self._smoothed = share if self._reading is None or self.silent else self._smoothed
            self._reading, self._silence = share, 0.0

    def take_state(self, percentage: float, charge: float, capacity: float, volts: float) -> None:
        """Take the fields of a `BatteryState`. Drivers leave those that they lack at NaN, or at zero."""
        empty, full = self._settings.empty_volts, self._settings.full_volts
        self._in_percent |= percentage > _MOST_SHARE  # as a TurtleBot3 and a Kobuki give it
        if full and volts > 0:
            self.take((volts - empty) / (full - empty))
        elif percentage > 0 or (percentage == 0 and self._reading is not None):
            self.take(percentage / 100 if self._in_percent else percentage)
        elif capacity > 0 and charge > 0:
            self.take(charge / capacity)

    def follow(self, elapsed: float, driving: bool) -> None:
        self._silence += elapsed
        if self._reading is None:
            return
        change = (self._reading - self._smoothed) * min(elapsed / _SMOOTHING, 1.0)
        self._smoothed += change
        if driving and not self.silent:
            kept = 1 - elapsed / _MEMORY
            self._driven, self._drained = self._driven * kept + elapsed, self._drained * kept - change
