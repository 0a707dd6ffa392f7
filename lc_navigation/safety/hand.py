"""Telling a person's velocities from the controller's own, on the topic that the base obeys."""

import math
from collections import deque
from dataclasses import dataclass

from lc_core.settings import Settings, setting
from lc_navigation.motion.sources import CommandedMotion
from lc_navigation.motion.step import Velocity, clamp
from lc_sensing.commands import driven_setting, top_speed_setting, top_turn_rate_setting

# Seconds after a person's last velocity for which the robot is still theirs, so that they may pause.
_LINGER = 10.0
# Own velocities remembered until they come back on the topic; ten seconds' worth at the default rate.
_OWN_VELOCITIES_KEPT = 100


@dataclass(frozen=True)
class HandSettings(Settings):
    """The base's own limits, and driving it by hand."""

    live = True

    driven_topic: str = driven_setting()
    idle_zeros: bool = setting(
        False, "whether an idle controller goes on sending zero velocities, unless a person is driving"
    )
    command_timeout: float = setting(
        0.5, "seconds for which the base keeps a person's velocity if none follows", (0.05, 86_400)
    )
    base_max_speed: float = top_speed_setting()
    base_max_turn_rate: float = top_turn_rate_setting()
    base_max_acceleration: float = setting(
        100.0, "the fastest that the base changes its speed, in m/s per second", (0.01, 100)
    )
    base_max_turn_acceleration: float = setting(
        1000.0, "the fastest that the base changes its turn rate, in rad/s per second", (0.01, 1000)
    )


class Hand:
    """Notices when a person drives the robot, and adds up the motion that they command."""

    def __init__(self, settings: HandSettings, commands: CommandedMotion) -> None:
        self.settings, self._commands = settings, commands
        self._own: deque[Velocity] = deque(maxlen=_OWN_VELOCITIES_KEPT)
        self._velocity, self._since = Velocity(), math.inf
        self._reached = Velocity()  # of the person's velocity, by a base that takes time to change its own
        self._since_own = 0.0
        self.unheeded = 0.0  # seconds for which the controller's own motion has not reached the base

    @property
    def driving(self) -> bool:
        return self._since < _LINGER

    def sent(self, velocity: Velocity) -> None:
        """Remember a velocity that the controller has published."""
        if any(velocity):
            self._own.append(velocity)
            self._since_own = 0.0

    def seen(self, velocity: Velocity) -> bool:
        """Take note of a velocity sent to the base. Return whether a person is setting it moving."""
        if not (any(velocity) and math.isfinite(sum(velocity))):
            self._velocity = Velocity()
            return False
        if velocity in self._own:
            while self._own.popleft() != velocity:
                pass
            self._velocity, self.unheeded = Velocity(), 0.0
            return False
        speed, turn_rate = self.settings.base_max_speed, self.settings.base_max_turn_rate
        self._velocity = Velocity(clamp(velocity.speed, speed), clamp(velocity.turn_rate, turn_rate))
        self._since = 0.0
        return True

    def let_go(self) -> None:
        """Forget the person's driving, because the robot has a task again."""
        self._velocity, self._reached, self._since = Velocity(), Velocity(), math.inf

    def reckon(self, elapsed: float, touch: bool, commanding: bool) -> None:
        """Add the person's velocity to the commands. `commanding` says that the controller wants motion."""
        if any(self._velocity) or any(self._reached):
            self._add_motion(elapsed, touch)
        self._since, self._since_own = self._since + elapsed, self._since_own + elapsed
        if self._since_own > _LINGER:  # they were lost, and a person may choose the same numbers
            self._own.clear()
        if commanding:
            self.unheeded += elapsed

    def _add_motion(self, elapsed: float, touch: bool) -> None:
        held = min(elapsed, max(self.settings.command_timeout - self._since, 0.0))
        told, untold = self._ramp(self._velocity, held), self._ramp(Velocity(), elapsed - held)
        advance, turn = told[0] + untold[0], told[1] + untold[1]
        stopped = touch and advance > 0
        self._commands.add(0.0 if stopped else advance, turn, stopped)

    def _ramp(self, wanted: Velocity, seconds: float) -> tuple[float, float]:
        """Let the base approach a velocity. Return the metres and radians that it makes meanwhile."""
        old, settings = self._reached, self.settings
        self._reached = Velocity(
            old.speed + clamp(wanted.speed - old.speed, settings.base_max_acceleration * seconds),
            old.turn_rate
            + clamp(wanted.turn_rate - old.turn_rate, settings.base_max_turn_acceleration * seconds),
        )
        return self._reached.speed * seconds, self._reached.turn_rate * seconds
