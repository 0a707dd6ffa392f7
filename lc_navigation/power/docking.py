"""Handing the wheels to the base for the last metre to a dock, and getting off it again."""

import math
from dataclasses import dataclass
from enum import Enum

from lc_core.settings import Settings, setting
from lc_navigation.motion.step import Velocity
from lc_navigation.protocol import Code, Outcome

_REVERSING = Velocity(-0.1, 0.0)  # m/s at which a robot backs off its dock, along the way that it came
_REVERSE_TIME = 4.0  # seconds of that, which leave room to turn
_LAST_WORD = 3.0  # seconds after a base's manoeuvre in which its sensors and velocities may still be late
_STILL_DOCKED = Outcome(Code.DOCKING_FAILED, "the robot has not got off its charger")


@dataclass(frozen=True)
class DockingSettings(Settings):
    """How long a base may take."""

    docking_timeout: float = setting(60.0, "the most seconds that a base gets to dock or undock", (1, 600))


class Manoeuvre(Enum):
    """Who has the wheels."""

    NONE = 0  # the robot's task
    DOCK = 1  # the base's own docking
    UNDOCK = 2  # the base's own undocking
    REVERSE = 3  # we, backing off the dock


class Docking:
    """The host says what the base can do and whether it is `docked`, and has it carry out `manoeuvre`."""

    def __init__(self, settings: DockingSettings) -> None:
        self._settings = settings
        self.can_dock = self.undocks_itself = self.docked = False
        self.manoeuvre = Manoeuvre.NONE
        self._seconds, self._since_base = 0.0, _LAST_WORD
        self._base_ended_at = math.inf  # seconds into the manoeuvre
        self.fault: Outcome | None = None  # while the robot must not try to leave its dock again

    @property
    def active(self) -> bool:
        return self.manoeuvre is not Manoeuvre.NONE

    @property
    def by_base(self) -> bool:
        return self.manoeuvre in (Manoeuvre.DOCK, Manoeuvre.UNDOCK)

    @property
    def base_may_command(self) -> bool:
        """Whether a velocity that is not ours may be the base's own, and no person's."""
        return self.by_base or self._since_base < _LAST_WORD

    @property
    def velocity(self) -> Velocity:
        return _REVERSING if self.manoeuvre is Manoeuvre.REVERSE else Velocity()

    def dock(self) -> None:
        self._begin(Manoeuvre.DOCK)

    def undock(self) -> None:
        self._begin(Manoeuvre.UNDOCK if self.undocks_itself else Manoeuvre.REVERSE)

    def cancel(self) -> None:
        self._begin(Manoeuvre.NONE)

    def base_has_ended(self) -> None:
        """Take the base's word that its manoeuvre is over, with or without success."""
        self._base_ended_at = self._seconds

    def follow(self, elapsed: float) -> Outcome | None:
        """Let time pass. Returns how the robot's task ends, if it does."""
        self._seconds += elapsed
        self.fault = self.fault if self.docked else None
        self._since_base = 0.0 if self.by_base else self._since_base + elapsed
        ended = self._base_ended_at < math.inf
        late = self._seconds > min(self._settings.docking_timeout, self._base_ended_at + _LAST_WORD)
        if self.manoeuvre is Manoeuvre.DOCK and (self.docked or late or not self.can_dock):
            self.cancel()
            failure = "the base has not found its dock" if self.can_dock else "the base cannot dock"
            return Outcome(Code.OK, "docked") if self.docked else Outcome(Code.DOCKING_FAILED, failure)
        reversed_ = self.manoeuvre is Manoeuvre.REVERSE and self._seconds > _REVERSE_TIME
        if reversed_ or (self.manoeuvre is Manoeuvre.UNDOCK and (late or (ended and not self.docked))):
            self.cancel()
            # Further tries would reverse on and on, with no sensor that looks backward.
            self.fault = _STILL_DOCKED if reversed_ and self.docked else None
            return _STILL_DOCKED if self.docked else None
        return None

    def _begin(self, manoeuvre: Manoeuvre) -> None:
        self.manoeuvre, self._seconds, self._base_ended_at = manoeuvre, 0.0, math.inf
