"""The levels of a short stretch of driving, which the localiser weighs together."""

import cmath
import math
from bisect import bisect_right
from operator import itemgetter

from lc_navigation.motion.dead_reckoning import DeadReckoning
from lc_navigation.motion.step import MotionStep
from lc_sensing.percept import Levels, pooled

# Metres driven that end a batch of levels; long enough to average fading, and less than a cell.
_BATCH_LENGTH = 0.28
# Radians of turn that end a batch; more would blur which way the receivers faced.
_BATCH_TURN = math.radians(44)
_BATCH_TIME = 3.9  # seconds that end a batch, so that a slow or standing robot still listens


class Batch:
    """Pools levels, and keeps track of the poses at which they were heard."""

    def __init__(self, began: float) -> None:
        self.levels: Levels = {}
        self.reckoning, self._began = DeadReckoning(), began
        self._track = [(-math.inf, 0j, 0.0)]  # each step's time, and the place and heading in its middle
        self._heard_at: list[tuple[complex, float]] = []

    def move(self, step: MotionStep) -> None:
        before = self.reckoning.place
        self.reckoning.move(step.advance, step.turn)
        self._track.append(
            (step.time, (before + self.reckoning.place) / 2, self.reckoning.heading - step.turn / 2)
        )

    def hear(self, time: float, levels: Levels) -> None:
        self.levels = pooled(self.levels, levels)
        self._heard_at.append(self._track[bisect_right(self._track, time, key=itemgetter(0)) - 1][1:])

    def complete(self, time: float) -> bool:
        return (
            self.reckoning.driven >= _BATCH_LENGTH
            or abs(self.reckoning.heading) >= _BATCH_TURN
            or time - self._began >= _BATCH_TIME
        )

    def middle(self) -> tuple[complex, complex]:
        """Return the robot's mean place and mean left while it listened, as seen from its present pose."""
        count, heading = len(self._heard_at), self.reckoning.heading
        place = self.reckoning.seen(sum(place for place, _ in self._heard_at) / count)
        return place, 1j * sum(cmath.rect(1, one - heading) for _, one in self._heard_at) / count
