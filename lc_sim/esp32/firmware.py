"""The logic of lc_cli/firmware/robot.h, for a fake device. The tests hold both to the same cases."""

import math
from collections.abc import Mapping

from lc_navigation.esp32.motors import Drive

BUMPER, CLIFF, LIFT, BUTTON = range(4)  # the switches, in the order of a report
_LIFETIME, _CLOCK_SLACK = 280, 100  # milliseconds, as in robot.h
_WRAP = 2**32  # at which the milliseconds start again


class Firmware:
    """Times are the device's milliseconds."""

    def __init__(self) -> None:
        self.driving, self.sent = Drive(), 0
        self.yaw = self.gravity = self.volts = math.nan
        self.counts = [math.nan, math.nan]
        self._closed, self._closings = [False] * 4, [0] * 4
        self.until = self._arrived = self._updated_at = 0
        self._advance = self._turn = 0.0

    def command(self, arguments: Mapping[str, float], now: int) -> None:
        self.update(now)
        wanted = Drive(*(arguments[name] for name in Drive._fields))
        life = (int(arguments["until"]) - now + _WRAP // 2) % _WRAP - _WRAP // 2
        timely = 0 < life <= _LIFETIME + _CLOCK_SLACK
        sound = abs(wanted.left) <= 1 and abs(wanted.right) <= 1 and math.isfinite(sum(wanted))
        informed = arguments["hazards"] == sum(self._closings[:BUTTON])
        self.driving = wanted if timely and sound and informed and self._is_safe(wanted) else Drive()
        self.until = now + min(life, _LIFETIME)
        self.sent = int(arguments["sent"]) % _WRAP
        self._arrived = now

    def feel(self, which: int, closed: bool, now: int) -> None:
        self.update(now)
        if closed and not self._closed[which]:
            self._closings[which] += 1
            self.driving = self.driving if which == BUTTON else Drive()
        self._closed[which] = closed

    def update(self, now: int) -> None:
        seconds, self._updated_at = (now - self._updated_at) / 1000, now
        self._advance += self.driving.speed * seconds
        self._turn += self.driving.turn_rate * seconds
        if now >= self.until:
            self.driving = Drive()

    def report(self, now: int) -> str:
        self.update(now)
        switches = (int(one) for pair in zip(self._closed, self._closings, strict=True) for one in pair)
        sums = (f"{one:.4f}" for one in (self._advance, self._turn, self.yaw, self.gravity))
        rest = *(f"{one:.0f}" for one in self.counts), f"{self.volts:.2f}"
        return " ".join(map(str, (now % _WRAP, self.sent, self._arrived % _WRAP, *switches, *sums, *rest)))

    def _is_safe(self, wanted: Drive) -> bool:
        if self._closed[LIFT]:
            return False
        return wanted.speed < 0 if self._closed[CLIFF] else not self._closed[BUMPER] or wanted.speed <= 0
