"""One account of a robot's motion, from whatever measures it best at the moment."""

from lc_navigation.motion.response import Response
from lc_navigation.motion.sensors import ExecutedCommands, Gyro, Odometer
from lc_navigation.motion.step import MotionStep, Source, Velocity
from lc_navigation.motion.transit import Transit
from lc_sensing.commands import LONGEST_STALL

_SETTLING_LAGS = 2.0  # lags after the last command by which a base has come to rest, since friction helps
_SETTLING_TIME = 0.2  # seconds more, for the body to stop rocking
_TRIAL_TURNS = 3.0  # radians of commanded turns on the spot, on which a sensor is judged
# Shares of those that it must measure; a gyro on its side gives none, and a mirrored one less.
_PLAUSIBLE = 0.3, 3.0
_RESTING_SPEED = 0.005  # m/s and rad/s of odometry below which the wheels stand


class MotionTracker:
    """The host feeds `odometer` and `gyro`, if the robot has them. Neither is needed."""

    def __init__(self) -> None:
        self.odometer, self.gyro, self.response = Odometer(), Gyro(), Response()
        self.executed: ExecutedCommands | None = None
        self._transit = Transit()
        self.speed: float | None = None  # as measured in the last cycle
        self.turn_rate: float | None = None
        # Metres and radians in the last cycle, unless the controller's own commands say that best.
        self.moved: tuple[float, float] | None = None
        self._proven = False
        self._uncommanded = 0.0  # seconds since the wheels were last told to move
        self._commanded = Velocity()
        self._unmeasured_advance = self._unmeasured_turn = 0.0  # commanded since the last readings

    def expect_executed(self) -> ExecutedCommands:
        """Count only the commands that the base says it has carried out. Its sensors share that link."""
        self.executed = ExecutedCommands()
        self.odometer.longest_span = self.gyro.longest_span = LONGEST_STALL
        return self.executed

    @property
    def lag(self) -> float:
        """Seconds from a command to the measurement of its effect."""
        return self.response.lag + self._transit.delay

    @property
    def source(self) -> Source:
        """What measures the robot's motion now."""
        return Source.of(self.gyro.live, self.odometer.live)

    @property
    def turn_pending(self) -> float:
        """Radians that the base will yet turn if it is told to stop now. Commands count them at once."""
        lagging = self.source and self.response.learnt
        return self._transit.turn + (self.response.expected.turn_rate * self.response.lag if lagging else 0.0)

    @property
    def problem(self) -> str:
        """Why a sensor that the robot has is not in use, and what stands in for it."""
        causes = ", and ".join(filter(None, (self.odometer.problem, self.gyro.problem)))
        return causes and f"{causes}; going by {self.source.words}"

    def recall(self, lag: float, gyro_bias: float) -> None:
        """Start from what an earlier run has measured."""
        self.response.recall(lag)
        self.gyro.recall(gyro_bias)

    def follow(self, elapsed: float, commanded: Velocity | None, free: bool) -> None:
        """End a cycle. `commanded` is None if another drove, and `free` says that nothing held the robot."""
        if self.executed:
            self._follow_account(elapsed, commanded, self.executed.take_cycle(), free)
            return
        self._follow(elapsed, commanded, free)
        measured = (self.speed or 0.0) * elapsed, (self.turn_rate or 0.0) * elapsed
        self.moved = None if commanded else measured

    def _follow_account(
        self, elapsed: float, commanded: Velocity | None, account: tuple[float, Velocity] | None, free: bool
    ) -> None:
        """While the link is silent no time passes for the sensors, whose readings are only late."""
        asked = commanded.turn_rate if commanded else 0.0
        self._transit.follow(elapsed, asked, account[1].turn_rate if account else None)
        if account:
            seconds, mean = account
            self._follow(seconds, mean, free)
            turn_rate = mean.turn_rate if self.turn_rate is None else self.turn_rate
            self.moved = mean.speed * seconds, turn_rate * seconds
        else:
            self.speed, self.turn_rate, self.moved = None, None, (0.0, 0.0)
            self.gyro.resting &= commanded is not None and not any(commanded)
        self.odometer.commanded = None  # its next reading may hold commands that no account has told yet

    def _follow(self, elapsed: float, commanded: Velocity | None, free: bool) -> None:
        odometer, gyro, response = self.odometer, self.gyro, self.response
        self._commanded = commanded or Velocity()
        self._uncommanded = 0.0 if commanded is None or any(commanded) else self._uncommanded + elapsed
        odometer.pass_time(elapsed)
        gyro.pass_time(elapsed)
        wheels, turning = odometer.take_velocity(), gyro.take_velocity()
        self.speed = wheels.speed if wheels else None
        best = turning if gyro.live else wheels
        self.turn_rate = best.turn_rate if best else None
        settled = self._uncommanded > _SETTLING_LAGS * response.lag + _SETTLING_TIME
        gyro.resting = settled and not (wheels and max(map(abs, wheels)) > _RESTING_SPEED)
        if odometer.live or gyro.live:
            response.follow(elapsed, self._commanded)
            if self.turn_rate is not None and free and commanded is not None:
                response.learn(elapsed, self.speed, self.turn_rate)
                self._judge_sensor()
        odometer.commanded = commanded and Velocity(
            *map(max, map(abs, commanded), map(abs, response.expected))
        )

    def measured(self, commanded: MotionStep) -> MotionStep:
        """Return the step since the last call, with all that was measured in place of what was commanded."""
        wheels, turning = self.odometer.take_motion(), self.gyro.take_motion()
        if self.executed:
            advance, turn = self.executed.take_motion()
            commanded = commanded._replace(advance=advance, turn=turn)
        # What was commanded after a sensor's last reading is in no step yet, if that sensor now fails.
        advance = wheels[0] if wheels else commanded.advance + self._unmeasured_advance
        best = turning or wheels
        turn = best[1] if best else commanded.turn + self._unmeasured_turn
        turn_sensor = self.gyro if turning else self.odometer
        self._unmeasured_advance = self._commanded.speed * self.odometer.silent_for if wheels else 0.0
        self._unmeasured_turn = self._commanded.turn_rate * turn_sensor.silent_for if best else 0.0
        source = Source.of(bool(turning), bool(wheels))
        return commanded._replace(advance=advance, turn=turn, source=source)

    def _judge_sensor(self) -> None:
        """Give up a sensor whose first turns contradict the commands. Later, that would rather be a stall."""
        response = self.response
        if not self._proven and response.turns_asked > _TRIAL_TURNS:
            share = response.turns_made / response.turns_asked
            self._proven = _PLAUSIBLE[0] < share < _PLAUSIBLE[1]
            if not self._proven:
                sensor = self.gyro if self.gyro.live else self.odometer
                cause = (
                    "the motors are exchanged, or it is upside down"
                    if share < -_PLAUSIBLE[0]
                    else "check its axes and units"
                )
                sensor.give_up(f"measures {share:.1f} times the commanded turns ({cause})")
                self.response = Response()
