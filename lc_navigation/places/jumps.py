"""Noticing that a robot has been carried, by a change of its levels that its own motion cannot explain."""

from collections import deque

from lc_navigation.motion.step import MotionStep
from lc_navigation.places.changes import change_between
from lc_sensing.percept import Levels

_SPAN = 4  # ticks with levels on each side of a jump while driving; fewer do not average fading out
_JUMP = 1.9  # factor on the usual change over that time, from which it is a jump; a doorway gives less
_LEAST_JUMP = 4.5  # dB by which most levels change in a jump, however quiet the radio is otherwise
_USUAL_TICKS = 100  # over which the usual change is averaged
_FEWEST_TICKS = 12  # of driving before the usual change is known
_REST_SPAN = 16  # ticks that are compared with the first ones of a rest
_MOVED = 4.0  # factor by which a standing robot's levels must differ more than by chance
_MOVED_SHIFT = 2.5  # dB by which most of them must differ too; a person nearby changes only a few
_FEWEST_LINKS = 4  # pairs of a beacon and a receiver; with fewer, one beacon's change would do


class JumpDetector:
    """Call `move` with each step and `hear` with each tick's levels."""

    def __init__(self) -> None:
        self._recent: deque[Levels] = deque(maxlen=_REST_SPAN)
        self._at_rest: list[Levels] = []  # the first ticks of a rest
        self._rested = self._samples = 0
        self._usual = 0.0

    @property
    def standing(self) -> bool:
        """Whether the robot has stood for so long that no change can be due to its own motion."""
        return self._rested >= 2 * _SPAN

    def move(self, step: MotionStep) -> None:
        if not step.still or any(step.variance):
            self._at_rest, self._rested = [], 0

    def hear(self, levels: Levels) -> bool:
        """Return whether the robot has just been found to have jumped."""
        if not levels:
            return False
        self._recent.append(levels)
        self._rested += 1
        if len(self._at_rest) < _REST_SPAN:
            self._at_rest.append(levels)
        jumped = self._while_standing() if self._rested >= 2 * _REST_SPAN else False
        if jumped or (self._rested < 2 * _REST_SPAN and self._suddenly()):
            self._recent.clear()
            self._at_rest, self._rested = [], 0
            return True
        return False

    def _suddenly(self) -> bool:
        ticks = list(self._recent)[-2 * _SPAN :]
        change = change_between(ticks[:_SPAN], ticks[_SPAN:]) if len(ticks) == 2 * _SPAN else None
        if not change or change.links < _FEWEST_LINKS:
            return False
        # The median of few differences is itself noisy.
        limit = max(self._usual * _JUMP * (1 + 3 / change.links), _LEAST_JUMP)
        if self._samples >= _FEWEST_TICKS and change.shift > limit:
            return True
        if self._rested == 1:
            self._samples = min(self._samples + 1, _USUAL_TICKS)
            self._usual += (change.shift - self._usual) / self._samples
        return False

    def _while_standing(self) -> bool:
        if self._rested % _SPAN:
            return False
        change = change_between(self._at_rest, list(self._recent))
        return change.links >= _FEWEST_LINKS and change.ratio > _MOVED and change.shift > _MOVED_SHIFT
