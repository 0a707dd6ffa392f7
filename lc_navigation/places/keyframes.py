"""Cutting a drive into keyframes: short pieces, each with its commands and the levels heard on it."""

import math

from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol import Keyframe
from lc_sensing.percept import Levels, loudest, pooled

MOST_STEPS = 16  # ticks of motion in a keyframe; ends one in which the robot only pushes against something
# Metres driven that end a keyframe; long enough to average fading out, and short beside a doorway.
_LENGTH = 0.37
_TURN = math.radians(55)  # radians of turn that end a keyframe; more would blur which way the receivers faced
# Ticks of standing that break a drive, since the robot may have been carried elsewhere meanwhile.
_LONGEST_REST = 60


class Keyframer:
    """Collects ticks into keyframes. Call `add` at every tick. A robot that stands makes none."""

    def __init__(self) -> None:
        self._number = self._rested = 0
        self._steps: list[MotionStep] = []
        self._levels: Levels = {}

    def add(self, stride: MotionStep, levels: Levels) -> Keyframe | None:
        """The keyframe that this tick completes, if it does."""
        self._rested = self._rested + 1 if stride.still else 0
        if self._rested > _LONGEST_REST:
            if self._rested == _LONGEST_REST + 1:
                self.interrupt()
            return None
        self._levels = pooled(self._levels, levels)
        if self._rested:
            return None
        steps = self._steps
        steps.append(stride)
        if (
            sum(abs(one.advance) for one in steps) < _LENGTH
            and abs(sum(one.turn for one in steps)) < _TURN
            and len(steps) < MOST_STEPS
        ):
            return None
        keyframe = Keyframe(self._number, steps, loudest(self._levels))
        self._number, self._steps, self._levels = self._number + 1, [], {}
        return keyframe

    def interrupt(self) -> None:
        """Mark a gap in the drive, by dropping the unfinished keyframe and skipping a number."""
        self._number, self._steps, self._levels = self._number + 1, [], {}
