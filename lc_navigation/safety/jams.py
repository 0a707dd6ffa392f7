"""Noticing that a robot is getting nowhere against what it touches."""

import math

from lc_navigation.motion.step import Velocity
from lc_navigation.protocol import Code, Outcome
from lc_navigation.settings import MotionSettings

_BACKOFF_TIME = 3.0  # seconds allowed for backing off, on top of a whole turn, before contact counts as a jam
# Multiples of the time that one contact may last; getting out of a pocket takes many tries.
_LONGEST_STRUGGLE = 10
# Metres forward, less those backward, that end a struggle; just under one free step at the default speed.
_HEADWAY = 0.09
_FREE_RUN = 0.4  # metres without a stall that show a robot to be free, beyond twice what the last one took
_FEWEST_STALLS = 4  # tries in different directions before a robot gives up
_LONGEST_ENTRAPMENT = 40.0  # seconds of driving in vain before it gives up; a person in the way may leave
_CLIFF_CLEARS = 0.5  # seconds at rest in which a cliff sensor must see the floor again, or the task ends


class JamDetector:
    """One contact may last for a whole turn on the spot, since some heading should free the robot."""

    def __init__(self, motion: MotionSettings) -> None:
        self._motion = motion
        self._pressed = self._over_edge = self._headway = 0.0
        self._struggled: float | None = None

    def follow(self, elapsed: float, velocity: Velocity, touching: bool, at_cliff: bool) -> Outcome | None:
        """Take one step of a task. Returns the outcome with which to end it, if it is time."""
        self._pressed = self._pressed + elapsed if touching else 0.0
        self._over_edge = self._over_edge + elapsed if at_cliff and not velocity.speed else 0.0
        if self._struggled is not None:
            if any(velocity) or touching or at_cliff:  # waiting is no struggle
                self._struggled += elapsed
            if velocity.speed < 0 or not touching:
                self._headway += velocity.speed * elapsed
            if self._headway > _HEADWAY:
                self._struggled = None
        if self._over_edge > _CLIFF_CLEARS:
            return AT_CLIFF
        longest_contact = math.tau / self._motion.turn * self._motion.tick + _BACKOFF_TIME
        if self._pressed > longest_contact:
            causes = "the bumper is jammed, or the robot is hemmed in"
            return Outcome(Code.JAMMED, f"contact has not ended in {self._pressed:.0f} s: {causes}")
        if self._struggled and self._struggled > _LONGEST_STRUGGLE * longest_contact:
            return Outcome(Code.JAMMED, f"the robot has met contact at every try for {self._struggled:.0f} s")
        return None

    def touch(self) -> None:
        if self._struggled is None:
            self._struggled = self._headway = 0.0


class Entrapment:
    """Notices that stalls follow each other with no free driving between them, whatever the robot tries."""

    def __init__(self) -> None:
        self.trapped = False
        self._stalls, self._seconds, self._headway, self._needed = 0, 0.0, 0.0, 0.0

    @property
    def wary(self) -> bool:
        """Whether the robot has yet to get away from its last stall."""
        return self._stalls > 0

    def stall(self, lost: float) -> None:
        """Take a stall, in which so many metres were counted and not made."""
        self._stalls, self._headway, self._needed = self._stalls + 1, 0.0, 2 * lost + _FREE_RUN
        self.trapped = self._stalls >= _FEWEST_STALLS and self._seconds > _LONGEST_ENTRAPMENT

    def follow(self, seconds: float, advance: float) -> None:
        """Take a tick without a stall."""
        if self.wary and advance:
            self._seconds += seconds
        self._headway += advance
        if self._headway > self._needed:
            self.release()

    def release(self) -> None:
        self.trapped, self._stalls, self._seconds = False, 0, 0.0


# How a task ends, and why a robot is not ready, if it cannot work free.
TRAPPED = Outcome(
    Code.JAMMED, "the robot is stuck: its wheels are told to turn, but it gets nowhere; free it"
)
# How a task ends if the robot cannot back away from an edge.
AT_CLIFF = Outcome(Code.CLIFF, "a cliff sensor sees no floor; move the robot away from the edge")
