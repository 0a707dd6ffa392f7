"""Odometry and a gyro, as sums of motion. Each notices when it cannot be believed."""

import cmath
import math
from dataclasses import dataclass

from lc_navigation.motion.step import Velocity
from lc_sensing.commands import ExecutedSpans

_SILENCE = 0.35  # seconds with no reading from which a sensor counts as silent; a base gives ten a second
_SILENT_PERIODS = 3.0  # a slower sensor may miss all but one of so many readings
_LONGEST_PERIOD = 1.0  # seconds between readings beyond which a sensor is too slow to steer by
_FASTEST = Velocity(3.0, 12.0)  # m/s and rad/s that no small robot reaches, so that more is a fault
_STAMP_SLACK = 0.05  # seconds by which a stamp may miss its measurement
_JUMP = 0.3  # metres or radians in one reading by which odometry may differ from the commands
# Metres and radians in a step below which a standing robot's odometry is only its filter's jitter.
_JITTER = 0.002
_FIRST_BIAS = 0.1  # rad/s; the deviation of a gyro's bias before it is measured, as of an uncalibrated part
# Rad/s by which a bias wanders in a second, as the part warms. An MPU-6050 then drifts by degrees a minute.
_BIAS_WALK = 1e-4
_GOOD_BIAS = 9e-4  # rad/s of doubt in the bias, or 3 degrees a minute, above which the robot should rest
_REST_SAMPLE = 0.8  # seconds of rest that are averaged into one measurement of the bias
# Rad/s of scatter above which a gyro is being turned or shaken; a cheap part's noise is a quarter of this.
_SHAKEN = 0.03
_SURPRISING_RESTS = 3  # rests in a row that contradict the bias, after which the bias has really jumped


@dataclass
class _Sum:
    """Motion that has been added up, and the time that it took."""

    advance: float = 0.0
    turn: float = 0.0
    seconds: float = 0.0

    def add(self, advance: float, turn: float, seconds: float) -> None:
        self.advance += advance
        self.turn += turn
        self.seconds += seconds

    @property
    def mean(self) -> Velocity:
        return Velocity(self.advance / self.seconds, self.turn / self.seconds)


class _Sensor:
    """Adds up stamped readings. `problem` says why they are not being used, if some have ever come."""

    name: str

    def __init__(self) -> None:
        self.live, self.problem = False, ""
        self.silent_for = 0.0  # seconds on the driver's clock
        self.longest_span = _LONGEST_PERIOD  # seconds that one reading may cover
        self._stamp: float | None = None
        self._period, self._given_up = 0.0, False
        self._whole = False  # whether the readings cover all the time since the last step
        self._cycle, self._step = _Sum(), _Sum()  # since `take_velocity`, and since `take_motion`

    def pass_time(self, elapsed: float) -> None:
        self.silent_for = 0.0 if self._cycle.seconds else self.silent_for + elapsed
        if self.live and self.silent_for > max(_SILENCE, _SILENT_PERIODS * self._period):
            self._fail("has fallen silent")

    def take_velocity(self) -> Velocity | None:
        """Return the mean velocity of the readings since the last call, if there were any."""
        cycle, self._cycle = self._cycle, _Sum()
        return cycle.mean if cycle.seconds and self.live else None

    def take_motion(self) -> tuple[float, float] | None:
        """Return the advance and turn since the last call, or None if any of that time is not covered."""
        motion = (self._step.advance, self._step.turn) if self._whole else None
        self._step, self._whole = _Sum(), self.live
        if motion:
            self.problem = ""
        return motion

    def give_up(self, cause: str) -> None:
        """Ignore the sensor until the controller is restarted."""
        self._fail(cause)
        self._given_up = True

    def _span(self, stamp: float) -> float | None:
        """The seconds that a reading covers: 0 if it only starts afresh, and None if it is to be ignored."""
        last = self._stamp
        repeated_or_overtaken = last is not None and -_LONGEST_PERIOD < stamp - last <= 0
        if self._given_up or repeated_or_overtaken:
            return None
        self._stamp = stamp
        if last is None:
            return 0.0
        if not 0 < stamp - last <= self.longest_span:
            if self.live or not self.problem:
                self._fail("has stamps that jump, or comes less than once a second")
            return 0.0
        self._period += (min(stamp - last, _LONGEST_PERIOD) - self._period) / 4
        return stamp - last

    def _add(self, advance: float, turn: float, seconds: float) -> None:
        self.live = True
        self._cycle.add(advance, turn, seconds)
        self._step.add(advance, turn, seconds)

    def _fail(self, cause: str) -> None:
        self.live = self._whole = False
        self.problem = f"the {self.name} {cause}"


class ExecutedCommands:
    """Takes a base's own account of the commands that it has carried out."""

    def __init__(self) -> None:
        self._spans = ExecutedSpans()
        self._cycle, self._step = _Sum(), _Sum()

    def take(self, stamp: float, speed: float, turn_rate: float) -> None:
        """Take the mean velocity since the last stamp."""
        if seconds := self._spans.seconds(stamp, (speed, turn_rate)):
            for total in (self._cycle, self._step):
                total.add(speed * seconds, turn_rate * seconds, seconds)

    def take_cycle(self) -> tuple[float, Velocity] | None:
        """Return the seconds that the accounts since the last call cover, and their mean velocity."""
        cycle, self._cycle = self._cycle, _Sum()
        return (cycle.seconds, cycle.mean) if cycle.seconds else None

    def take_motion(self) -> tuple[float, float]:
        step, self._step = self._step, _Sum()
        return step.advance, step.turn


class Odometer(_Sensor):
    """Takes the wheels' own poses. Their frame does not matter, and may be reset."""

    name = "odometry"

    def __init__(self) -> None:
        super().__init__()
        self.commanded: Velocity | None = Velocity()  # None while the commands are not known
        self.touching = False  # wheels that turn forward against a pressed bumper only spin
        self._place, self._yaw = 0j, 0.0

    def take(self, stamp: float, x: float, y: float, yaw: float) -> None:
        if not math.isfinite(stamp + x + y + yaw):
            self._fail("is not a number")
        elif (seconds := self._span(stamp)) is not None:
            turn = math.remainder(yaw - self._yaw, math.tau)
            moved = (complex(x, y) - self._place) * cmath.rect(1, -self._yaw - turn / 2)
            self._place, self._yaw = complex(x, y), yaw
            if seconds and self._jumps(moved, turn, seconds + _STAMP_SLACK):
                self._fail("has jumped or been reset")
            elif seconds:
                self._add(min(moved.real, 0.0) if self.touching else moved.real, turn, seconds)

    def take_motion(self) -> tuple[float, float] | None:
        motion = super().take_motion()
        if motion and abs(motion[0]) < _JITTER:
            return 0.0, motion[1] * (abs(motion[1]) >= _JITTER)
        return motion

    def _jumps(self, moved: complex, turn: float, seconds: float) -> bool:
        speed, turn_rate = map(abs, self.commanded or _FASTEST)
        return abs(moved) > speed * seconds + _JUMP or abs(turn) > turn_rate * seconds + _JUMP


class Gyro(_Sensor):
    """Takes turn rates, and measures their bias with a Kalman filter whenever the robot rests."""

    name = "gyro"

    def __init__(self) -> None:
        super().__init__()
        self.bias, self._variance = 0.0, _FIRST_BIAS**2
        self.resting = False  # whether the wheels have stood for long enough
        self._known = False
        self._rest: list[tuple[float, float]] = []  # rates, with the seconds that each covers
        self._surprises, self._floor = 0, 0.0

    @property
    def wants_rest(self) -> bool:
        """Whether the robot should stand for a moment. A noisy gyro asks no more often than a good one."""
        arriving = self._stamp is not None and self.silent_for < _SILENCE and not self.problem
        return arriving and self._variance > self._floor + _GOOD_BIAS**2

    def recall(self, bias: float) -> None:
        """Start from the bias of an earlier run. The first rest corrects it."""
        if not self._known:
            self.bias, self._known = bias, True

    def take(self, stamp: float, rate: float) -> None:
        if not (math.isfinite(stamp) and abs(rate) <= _FASTEST.turn_rate):
            self._fail("gives rates that no robot reaches")
        elif seconds := self._span(stamp):
            self._variance += _BIAS_WALK**2 * seconds
            self._measure_bias(rate, seconds)
            turned = not self.resting or abs(rate - self.bias) > _SHAKEN or seconds > _LONGEST_PERIOD
            self._add(0.0, (rate - self.bias) * seconds if turned else 0.0, seconds)
            self.live = self._known

    def _measure_bias(self, rate: float, seconds: float) -> None:
        self._rest = [*self._rest, (rate, seconds)] if self.resting else []
        if len(self._rest) < 3 or sum(one for _, one in self._rest) < _REST_SAMPLE - 1e-6:
            return
        rates, self._rest = [one for one, _ in self._rest], []
        mean = sum(rates) / len(rates)
        scatter = sum((one - mean) ** 2 for one in rates) / (len(rates) - 1)
        noise = scatter / len(rates) + _BIAS_WALK**2
        if scatter > _SHAKEN**2 or (mean - self.bias) ** 2 > 25 * (self._variance + noise):
            self._surprises += 1
            if self._surprises >= _SURPRISING_RESTS and scatter <= _SHAKEN**2:
                self._variance = _FIRST_BIAS**2
            return
        share = self._variance / (self._variance + noise)
        self.bias, self._variance = self.bias + share * (mean - self.bias), (1 - share) * self._variance
        self._known, self._surprises, self._floor = True, 0, self._variance
