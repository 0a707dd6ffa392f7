"""The last few ticks, and what they say about how far the detector can be trusted."""

import math
from collections import deque
from collections.abc import Mapping
from itertools import dropwhile
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_sensing.percept import UNKNOWN, Side

_TICKS_KEPT = 40  # ticks of history; enough for a new tracker to replay the last few metres
# Most ticks for which an unheard landmark counts as heard; more would chase ones that are gone.
_LONGEST_LINGER = 10
# Samples at which the error counts are halved, so that the rates follow a detector that changes.
_SAMPLES_KEPT = 2000
# Share of wrong sides above which one change of side no longer shows that a landmark was passed.
_UNRELIABLE = 0.15
_UNLIKELY_SILENCE = 0.02  # probability; a run of misses less likely than this means that the landmark is gone


class Moment(NamedTuple):
    """The robot's own last command, and what it heard after it."""

    moved: bool
    turn: float
    sides: Mapping[Landmark, Side]
    near: frozenset[Landmark] = frozenset()


class Memory:
    """Estimates the rates of missed detections and wrong sides, so that neither needs setting.

    While the robot turns one way, a landmark heard on the same side before and after a tick was
    on that side during it. Anything else heard then is the detector's error.
    """

    def __init__(self) -> None:
        self.ticks = 0
        self.moments: deque[Moment] = deque([Moment(False, 0.0, {})] * 2, _TICKS_KEPT)
        self.miss_rate = self.side_error = 0.05
        self.linger = 1  # ticks for which an unheard landmark counts as still there
        self._samples, self._missed, self._wrong = 10.0, 0.5, 0.5

    @property
    def reliable(self) -> bool:
        """Whether a single side can be trusted."""
        return self.side_error <= _UNRELIABLE

    def add(self, moment: Moment) -> None:
        before, during = self.moments[-2], self.moments[-1]
        self.moments.append(moment)
        self.ticks += 1
        if during.turn * moment.turn >= 0 and (self._samples < 200 or self.ticks % 8 == 0):
            self._learn(before.sides, during.sides, moment.sides)

    def expect_wrong_sides(self) -> None:
        """Start from a radio's error rates, since they take long to learn."""
        self._samples, self._missed, self._wrong = 100.0, 0.0, 40.0

    def forget(self) -> None:
        """Drop all but the present, so that the next judgement rests on new evidence."""
        self.moments = deque(self.last(2), _TICKS_KEPT)

    def last(self, ticks: int) -> list[Moment]:
        return [self.moments[-ago] for ago in range(min(ticks, len(self.moments)), 0, -1)]

    def since_first(self, landmark: Landmark, ticks: int = _TICKS_KEPT) -> list[Moment]:
        """Return the last `ticks` moments, starting at the first in which the landmark was heard."""
        return list(dropwhile(lambda moment: landmark not in moment.sides, self.last(ticks)))

    def heard(self) -> Mapping[Landmark, Side]:
        """The landmarks heard in the last `linger` ticks, each with its latest side."""
        if self.linger == 1:
            return self.moments[-1].sides
        sides: dict[Landmark, Side] = {}
        for moment in self.last(self.linger):
            sides.update(moment.sides)
        return sides

    def _learn(
        self, before: Mapping[Landmark, Side], during: Mapping[Landmark, Side], after: Mapping[Landmark, Side]
    ) -> None:
        for landmark, side in after.items():
            if side and before.get(landmark) == side and during.get(landmark) != UNKNOWN:
                self._samples += 1
                self._missed += landmark not in during
                self._wrong += during.get(landmark, 0) * side < 0
        if self._samples > _SAMPLES_KEPT:
            self._samples, self._missed, self._wrong = (self._samples / 2, self._missed / 2, self._wrong / 2)
        self.miss_rate = min(max(self._missed / self._samples, 0.01), 0.8)
        # With error rate e, the odd one out of three has odds e(1 - e) / (e^2 + (1 - e)^2).
        odd = min(self._wrong / (self._samples - self._missed), 0.48)
        self.side_error = max((1 - math.sqrt((1 - 2 * odd) / (1 + 2 * odd))) / 2, 0.01)
        linger = (
            math.ceil(math.log(_UNLIKELY_SILENCE) / math.log(self.miss_rate)) if self.miss_rate > 0.12 else 1
        )
        self.linger = min(linger, _LONGEST_LINGER)
