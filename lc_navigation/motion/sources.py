"""Steps of motion from the velocity commands."""

from lc_navigation.motion.noise import COMMAND_NOISE
from lc_navigation.motion.step import MotionStep, StepVariance


class CommandedMotion:
    """The motion source that every robot has: the sum of what its wheels were told."""

    def __init__(self) -> None:
        self.discard()

    def add(self, advance: float, turn: float, bumped: bool = False, cliff: bool = False) -> None:
        self._advance += advance
        self._turn += turn
        self._bumped |= bumped
        self._cliff |= cliff

    def discard(self) -> None:
        self._advance = self._turn = 0.0
        self._bumped = self._cliff = False

    def take_step(self, time: float) -> MotionStep:
        step = commanded_step(self._advance, self._turn, self._bumped, self._cliff, time)
        self.discard()
        return step


def commanded_step(
    advance: float, turn: float, bumped: bool = False, cliff: bool = False, time: float = 0.0
) -> MotionStep:
    """Return a step that is as uncertain as commands are."""
    variance = StepVariance(*COMMAND_NOISE.variances(abs(advance), turn**2, bumped))
    return MotionStep(advance, turn, bumped, cliff, time, variance)
