"""A base's odometry and gyro, as the one motion that a log holds."""

import cmath
import math
from bisect import bisect_right
from collections import deque

_KEPT = 1000  # readings remembered; a packet is matched with its motion long before so many more have come
_GAP = 1.0  # seconds between two readings beyond which the motion between them is unknown
# Metres and radians together in a second, and besides that, beyond which it is a reset.
_FASTEST, _JUMP = 3.0, 0.3
_BIAS_TIME = 10.0  # seconds of rest over which the gyro's bias is averaged


class OdometryHistory:
    """What the wheels measured, with the gyro's turns in place of theirs while there is one.

    Times are on the recorder's clock. The messages' own stamps only say how long each reading covers.
    """

    def __init__(self) -> None:
        self._totals: deque[tuple[float, float, float]] = deque(maxlen=_KEPT)  # time, metres and radians
        self._pose: tuple[float, complex, float] | None = None  # the last stamp, place and yaw
        self._rate_stamp, self._gyro_turn, self._gyro_seconds = -math.inf, 0.0, 0.0
        self._bias, self._rested = 0.0, 0.0

    def add_rate(self, stamp: float, rate: float) -> None:
        if 0 < (seconds := stamp - self._rate_stamp) < _GAP and math.isfinite(rate):
            self._gyro_turn += rate * seconds
            self._gyro_seconds += seconds
        self._rate_stamp = stamp

    def add_pose(self, now: float, stamp: float, x: float, y: float, yaw: float) -> None:
        before, self._pose = self._pose, (stamp, complex(x, y), yaw)
        rate = self._gyro_turn / self._gyro_seconds if self._gyro_seconds else None
        self._gyro_turn = self._gyro_seconds = 0.0
        seconds, turn, moved = 0.0, 0.0, 0j  # the last is ahead and to the left
        if before:
            last_stamp, last_place, last_yaw = before
            seconds, turn = stamp - last_stamp, (yaw - last_yaw + math.pi) % math.tau - math.pi
            moved = (complex(x, y) - last_place) * cmath.exp(-1j * (last_yaw + turn / 2))
        if not (self._totals and 0 < seconds < _GAP and abs(moved) + abs(turn) < _FASTEST * seconds + _JUMP):
            self._totals = deque([(now, 0.0, 0.0)], _KEPT)  # a gap or a reset, across which nothing is known
            return
        if rate is not None and not (moved or turn):
            self._rested = min(self._rested + seconds, _BIAS_TIME)
            self._bias += (rate - self._bias) * seconds / self._rested
        elif rate is not None and self._rested >= _GAP:
            turn = (rate - self._bias) * seconds
        last, metres, radians = self._totals[-1]
        self._totals.append((max(now, last + 1e-9), metres + moved.real, radians + turn))

    def between(self, start: float, end: float) -> tuple[float, float] | None:
        """Metres and radians measured between two times; None unless the readings cover them."""
        totals = self._totals
        if len(totals) < 2 or start < totals[0][0] or end > totals[-1][0] + _GAP:
            return None
        (metres, radians), (later_metres, later_radians) = self._at(start), self._at(end)
        return later_metres - metres, later_radians - radians

    def _at(self, time: float) -> tuple[float, float]:
        """The totals as of the last reading up to a time, so that the spans of a log add up exactly."""
        return self._totals[bisect_right(self._totals, time, key=lambda entry: entry[0]) - 1][1:]
