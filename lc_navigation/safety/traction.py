"""Whether a robot really moves as it is told, from all that it has."""

from collections import deque

from lc_core.landmarks import Landmark
from lc_navigation.motion.step import MotionStep
from lc_navigation.motion.tracker import MotionTracker
from lc_navigation.places.changes import change_between
from lc_navigation.protocol import View
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.safety.jams import Entrapment
from lc_navigation.safety.reflexes import Reflexes
from lc_navigation.safety.stalls import StallDetector
from lc_navigation.safety.still_radio import StillRadio
from lc_sensing.percept import Levels

# Landmarks remembered by the check for being stuck; a robot that has heard more has surely moved.
_MOST_FAMILIAR = 24
_WATCHED_TICKS = 12  # ticks in each of the two spans that tell whether a trapped robot has been moved
_MOVED = 4.0  # factor by which their levels must differ more than by chance; a passer-by gives less


class Traction:
    """Turns each stall into a contact, and takes back the driving that was only imagined."""

    def __init__(self, tracker: MotionTracker, reflexes: Reflexes, safety: SafetySettings) -> None:
        self._reflexes, self._safety = reflexes, safety
        self._stalls, self._radio, self._entrapment = StallDetector(tracker), StillRadio(), Entrapment()
        self._lost: float | None = None  # metres, if there has been a stall since the last step
        self._watched: deque[Levels] = deque(maxlen=2 * _WATCHED_TICKS)
        self._familiar: set[Landmark] = set()
        self._fruitless = 0.0  # metres commanded since anything unfamiliar was heard

    @property
    def trapped(self) -> bool:
        """Whether the robot has given up, and nobody has moved it since."""
        return self._entrapment.trapped

    @property
    def free(self) -> bool:
        """Whether nothing seems to hold the robot in this cycle."""
        return not (self._reflexes.feeling.touch or self._stalls.suspicious or self._lost is not None)

    @property
    def in_doubt(self) -> bool:
        """Whether the radio has yet to show that the robot made its last metre."""
        return self._radio.suspicious

    def heed_jolts(self) -> None:
        self._stalls.heeds_jolts = True

    def release(self) -> None:
        """Take note that a person has moved the robot."""
        self._entrapment.release()
        self._radio.clear()

    def follow(self, elapsed: float, advancing: bool) -> None:
        """Call it at every cycle, after the tracker."""
        if (lost := self._stalls.follow(elapsed, advancing and not self._reflexes.feeling.touch)) is not None:
            self._stall(lost)

    def checked(self, step: MotionStep, seconds: float) -> MotionStep:
        """Return a tick's step, less what a stall has shown not to have been driven."""
        lost, self._lost = self._lost, None
        if lost is None:
            self._entrapment.follow(seconds, step.advance)
            return step
        # In an open hall, levels may change so slowly that a free robot seems to stall again and again.
        if not self._entrapment.wary or self._radio.has_left_mark:
            self._entrapment.release()
            self._radio.mark_place()
        self._entrapment.stall(lost)
        return step._replace(advance=step.advance - lost, bumped=True, held=True)

    def check_levels(self, step: MotionStep, levels: Levels, driving: bool) -> None:
        """Take a tick's step and levels. `driving` says that a task has asked to go on."""
        if self.trapped:
            self._watch(levels)
        elif (lost := self._radio.follow(step, levels, self._entrapment.wary)) is not None and driving:
            self._stall(lost)

    def check_sightings(self, advance: float, heard: View, bumped: bool) -> None:
        """The check for a detector that gives no levels: it must hear something new now and then."""
        self._fruitless += advance
        if bumped or not self._familiar.issuperset(heard):
            if bumped or len(self._familiar) > _MOST_FAMILIAR:
                self._familiar.clear()
            self._familiar.update(heard)
            self._fruitless = 0.0
        elif self._fruitless > self._safety.stuck_distance:
            self._reflexes.suspect_contact()

    def _stall(self, lost: float) -> None:
        self._lost = lost
        self._watched.clear()
        self._reflexes.meet_stall()

    def _watch(self, levels: Levels) -> None:
        self._watched.append(levels)
        ticks = list(self._watched)
        full = len(ticks) == self._watched.maxlen
        if full and change_between(ticks[:_WATCHED_TICKS], ticks[_WATCHED_TICKS:]).ratio > _MOVED:
            self.release()
