"""Runs a pilot in real time, on inputs that come when they will."""

from lc_navigation.governor import Governor, SafetySettings, Velocity
from lc_navigation.outcomes import Code, Outcome
from lc_navigation.pilot import Pilot
from lc_navigation.protocol import Stride
from lc_sensing.landmarks import Landmark
from lc_sensing.percept import Levels, Percept, pooled

_MOST_FAMILIAR = 24


class Driver:
    """It is told how much time has passed and reads no clock, so a jump of the clock is harmless."""

    def __init__(self, pilot: Pilot, safety: SafetySettings) -> None:
        self.pilot, self._safety = pilot, safety
        self._governor = Governor(pilot.robot.motion, safety)
        self._holders: set[str] = set()
        self._familiar: set[Landmark] = set()
        self._fruitless = 0.0  # metres commanded since anything unfamiliar was heard
        self._latest: Percept | None = None
        self._fresh = self._touching = self._touched = False
        self._silence = self._since_decision = 0.0
        self._levels: Levels = {}  # since the last decision, like the stride
        self._stride, self._velocity = Stride(0.0, 0.0), Velocity()
        self._stopped_short = False  # whether contact has cut short the last velocity

    @property
    def hearing(self) -> bool:
        return self._latest is not None and self._silence <= self._safety.detection_timeout

    @property
    def ready(self) -> bool:
        """Not before the pilot's first percept, or the server would take the robot for lost."""
        perceived = self.pilot.robot.memory.ticks > 0
        return perceived and self._silence <= self._safety.detection_patience and not self.held

    @property
    def held(self) -> bool:
        return bool(self._holders)

    def hold(self, holder: str, held: bool) -> None:
        """A latched stop. The robot stays stopped until every holder has let go."""
        (self._holders.add if held else self._holders.discard)(holder)

    def hear(self, percept: Percept) -> None:
        self._latest, self._fresh = percept, True
        if percept.levels:
            self._levels = pooled(self._levels, percept.levels)

    def feel(self, touching: bool) -> None:
        self._touching = touching
        if touching:
            self._touched = True
            self._stopped_short |= self._velocity.speed > 0
            self._governor.touch()

    def halt(self) -> None:
        self._governor.halt()
        self._velocity = Velocity()

    def advance(self, elapsed: float) -> Velocity:
        """The velocity to command, `elapsed` seconds after the last call."""
        self._reckon(elapsed)
        self._velocity = self._next_velocity(elapsed)
        return self._velocity

    def _reckon(self, elapsed: float) -> None:
        """Add what the wheels were told, with the governor's ramps and backing off, to the stride."""
        (speed, turn_rate), (advance, turn, bumped) = self._velocity, self._stride
        advance += 0.0 if self._stopped_short else speed * elapsed
        self._stride = Stride(advance, turn + turn_rate * elapsed, bumped or self._stopped_short)
        self._stopped_short = False

    def _next_velocity(self, elapsed: float) -> Velocity:
        self._silence = 0.0 if self._fresh else self._silence + elapsed
        self._fresh = False
        self._since_decision += elapsed
        if self.held:
            self.pilot.stop(Outcome(Code.HELD, f"stopped by the hold on {min(self._holders)}"))
        elif self._silence > self._safety.detection_patience:
            self.pilot.stop(Outcome(Code.STALE_DETECTIONS, f"no detections for {self._silence:.1f} s"))
        due = self._since_decision >= self.pilot.robot.motion.tick - elapsed / 2
        if self._latest and self.hearing and due and not self._governor.backing_off:
            self._since_decision = 0.0
            percept = self._latest._replace(bumped=self._touched or self._touching, levels=self._levels)
            self.pilot.perceive(percept, self._stride)
            self._touched, self._levels, self._stride = False, {}, Stride(0.0, 0.0)
            command = self.pilot.decide()
            self._governor.follow(command)
            self._notice_if_stuck(command.advance)
        if not (self.hearing and self.pilot.busy):
            self._governor.halt()
        velocity = self._governor.velocity(elapsed)
        if self._touching and velocity.speed > 0 and self._safety.backoff:
            self._governor.touch()
            return Velocity()
        return velocity

    def _notice_if_stuck(self, advance: float) -> None:
        """A low obstacle can hold a robot without pressing its bumper."""
        heard, bumped = self.pilot.heard, self.pilot.robot.percept.bumped
        self._fruitless += advance
        if bumped or not self._familiar.issuperset(heard):
            if bumped or len(self._familiar) > _MOST_FAMILIAR:
                self._familiar.clear()
            self._familiar.update(heard)
            self._fruitless = 0.0
        elif self._fruitless > self._safety.stuck_distance:
            self._touched = True
            self._governor.touch()
