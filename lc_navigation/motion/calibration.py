"""One robot's own errors of motion, as the server has learnt them."""

from typing import NamedTuple

from lc_navigation.motion.noise import COMMAND_NOISE, MotionNoise
from lc_navigation.motion.step import MotionStep, StepVariance

# Factor on the deviations of a contact that no bumper felt, since its start is not known exactly.
UNFELT_CONTACT = 3.0
TAKEN_BACK = 0.4  # share of the driving that such a contact takes back, by which that may be wrong


class Calibration(NamedTuple):
    """What one robot really does, for each unit of a step from one source."""

    speed_scale: float = 1.0
    spot_turn_scale: float = 1.0  # for turns on the spot, in which cheap motors fight more friction
    arc_turn_scale: float = 1.0  # for turns while advancing
    drift: float = 0.0  # rad/m to the left
    contact_advance: float = 0.0  # metres to add at each contact, since a base starts late and stops at once
    noise: MotionNoise = COMMAND_NOISE  # what is left

    def corrected(self, step: MotionStep) -> MotionStep:
        """Return the motion that a step stands for, with its variance."""
        on_the_spot = not (step.advance or step.bumped or step.source)
        turn = step.turn * (self.spot_turn_scale if on_the_spot else self.arc_turn_scale)
        contacts = UNFELT_CONTACT**2 if step.held else step.bumped
        variance = StepVariance(*self.noise.variances(abs(step.advance), step.turn**2, contacts))
        if step.held:
            variance = variance._replace(along=variance.along + (TAKEN_BACK * step.advance) ** 2)
        return step._replace(
            advance=step.advance * self.speed_scale + step.bumped * self.contact_advance,
            turn=turn + self.drift * step.advance,
            variance=variance,
        )

    def turn_for(self, advance: float, turn: float, measured: bool) -> float:
        """Return the turn to ask for with this advance, so that the robot really turns by `turn`."""
        return (turn - self.drift * advance) / (
            self.arc_turn_scale if advance or measured else self.spot_turn_scale
        )
