"""Noticing by odometry or a gyro that something holds the robot without pressing its bumper."""

from collections import deque
from statistics import fmean

from lc_navigation.motion.step import Velocity
from lc_navigation.motion.tracker import MotionTracker
from lc_navigation.safety.heading import WEAVE_PERIOD

_SPEED_UP_LAGS = 2.0  # lags after which a base has all but reached its speed
_SPEED_UP_TIME = 0.15  # seconds more, for a base that limits its acceleration
_LABOURING = 0.7  # share of their usual speed below which wheels labour; a rug takes far less
_LABOURING_TIME = 0.19  # seconds of labouring that make a stall; one slow reading may be a late one
_WINDOW = 0.7 * WEAVE_PERIOD  # seconds over which a weave is judged; enough to hold a swing
_DEAD_WEAVE = 0.3  # share of its expected swing below which a weave has stopped
_LEAST_WEAVE = 0.06  # rad/s of expected swing below which a gyro's noise could hide it
# Windows that must have shown the weave before its absence is believed, and how many of them each absence
# cancels. Some motors ignore small changes.
_RESPONSIVE, _DISAPPOINTMENT = 12, 2
_MOST_CREDIT = 200  # windows that are remembered
# Rad/s by which the measured turn may miss the expected one, beyond a share of that; a rug under one wheel
# gives less, and pivoting on an obstacle more.
_PIVOTING, _PIVOTING_SHARE = 0.3, 0.3
_PIVOTING_TIME = 0.39  # seconds for which that must last, so that a misjudged lag does not count
# Rad/s, and share of the speed, by which the motion may depart from the expected within one reading. Motors
# and rugs change it more gently than a collision does.
_JOLT_TURN, _JOLT_SPEED = 0.15, 0.25
_CHANGE_SHARE = 0.7  # of the expected change in that reading, which a misjudged lag may add to that


class StallDetector:
    """Compares what the sensors measure with what the commands should give. Call it at every cycle."""

    def __init__(self, tracker: MotionTracker) -> None:
        self._tracker = tracker
        self._turns: deque[tuple[float, float, float]] = deque()  # seconds, expected and measured rate
        self._labouring = self._pivoting = self._spun = self._responsive = 0.0
        self.heeds_jolts = False
        self._before: tuple[Velocity, Velocity] | None = None  # the expected and the measured velocity

    @property
    def suspicious(self) -> bool:
        """Whether a stall may have begun."""
        return bool(self._labouring or self._pivoting)

    def follow(self, elapsed: float, advancing: bool) -> float | None:
        """Return None, or else the metres that were counted although the robot did not make them."""
        tracker, response = self._tracker, self._tracker.response
        speed_up = _SPEED_UP_LAGS * response.lag + _SPEED_UP_TIME
        speed = response.least_speed(speed_up) if advancing and tracker.source else 0.0
        lost = 0.0 if self.heeds_jolts and self._is_jolted(speed) else None
        if speed > 0 and lost is None and tracker.speed is not None:
            lost = self._by_wheels(elapsed, speed, tracker.speed)
        by_gyro = response.learnt and tracker.gyro.live
        if speed > 0 and lost is None and by_gyro and tracker.turn_rate is not None:
            lost = self._by_gyro(elapsed, speed, tracker.turn_rate)
        if speed <= 0 or lost is not None:
            self._turns.clear()
            self._labouring = self._pivoting = self._spun = 0.0
        return lost

    def _is_jolted(self, speed: float) -> bool:
        tracker, expected = self._tracker, self._tracker.response.expected
        if speed <= 0 or not tracker.response.learnt:
            self._before = None
        if speed <= 0 or tracker.turn_rate is None:
            return False
        measured = Velocity(expected.speed if tracker.speed is None else tracker.speed, tracker.turn_rate)
        before, self._before = self._before, (expected, measured)
        if not before:
            return False
        asked, made = (
            Velocity(new.speed - old.speed, new.turn_rate - old.turn_rate)
            for old, new in zip(before, (expected, measured), strict=True)
        )
        swerves = abs(made.turn_rate - asked.turn_rate) > _JOLT_TURN + _CHANGE_SHARE * abs(asked.turn_rate)
        return swerves or asked.speed - made.speed > _JOLT_SPEED * speed + _CHANGE_SHARE * abs(asked.speed)

    def _by_wheels(self, elapsed: float, speed: float, measured: float) -> float | None:
        labours = measured < _LABOURING * self._tracker.response.speed_share * speed
        self._labouring = self._labouring + elapsed if labours else 0.0
        self._spun = self._spun + measured * elapsed if labours else 0.0
        return self._spun if self._labouring > _LABOURING_TIME else None

    def _by_gyro(self, elapsed: float, speed: float, measured: float) -> float | None:
        response, turns = self._tracker.response, self._turns
        expected = response.expected.turn_rate + response.veer * speed
        pivots = abs(measured - expected) > _PIVOTING + _PIVOTING_SHARE * abs(expected)
        self._pivoting = self._pivoting + elapsed if pivots else 0.0
        if self._pivoting > _PIVOTING_TIME:
            return speed * self._pivoting
        turns.append((elapsed, expected, measured))
        if sum(one[0] for one in turns) < _WINDOW:
            return None
        _, wanted, made = zip(*turns, strict=True)
        turns.popleft()
        if _swing(wanted) < _LEAST_WEAVE:
            return None
        alive = _swing(made) > _DEAD_WEAVE * _swing(wanted)
        trusted = self._responsive >= _RESPONSIVE
        self._responsive = min(max(self._responsive + (1 if alive else -_DISAPPOINTMENT), 0), _MOST_CREDIT)
        return speed * _WINDOW if trusted and not alive else None


def _swing(rates: tuple[float, ...]) -> float:
    mean = fmean(rates)
    return float(fmean((one - mean) ** 2 for one in rates) ** 0.5)
