"""A robot's motion: as a velocity, and as one step."""

from enum import IntFlag
from typing import NamedTuple


class Velocity(NamedTuple):
    """A forward speed and a rate of turn."""

    speed: float = 0.0  # m/s
    turn_rate: float = 0.0  # rad/s, to the left

    @classmethod
    def of_wheels(cls, left: float, right: float, track: float) -> "Velocity":
        """From the m/s of two wheels that are `track` metres apart."""
        return cls((left + right) / 2, (right - left) / track)


class StepVariance(NamedTuple):
    """How far a step may be off."""

    along: float = 0.0  # m², in the direction of travel
    across: float = 0.0  # m², sideways
    turn: float = 0.0  # rad²


class Source(IntFlag):
    """What measured a step. A gyro gives the turn, and odometry all else that it can."""

    COMMANDS = 0  # maps and messages hold these numbers, so they must stay
    GYRO = 1  # the bit of a gyro
    ODOMETRY = 2  # the bit of odometry
    BOTH = GYRO | ODOMETRY  # both bits

    @staticmethod
    def of(gyro: bool, odometry: bool) -> "Source":
        if odometry:
            return Source.BOTH if gyro else Source.ODOMETRY
        return Source.GYRO if gyro else Source.COMMANDS

    @property
    def words(self) -> str:
        return ("the commands", "the commands and the gyro", "odometry", "odometry and the gyro")[self]


class MotionStep(NamedTuple):
    """How a robot moved since its previous step. Reports and maps keep all but the time and the variance."""

    advance: float  # metres forward; what ended in contact is left out, since the robot did not make it
    turn: float  # radians to the left
    bumped: bool = False
    cliff: bool = False  # whether that contact was with a drop in the floor
    time: float = 0.0  # seconds on the robot's own clock, at the step's end
    variance: StepVariance = StepVariance()
    source: Source = Source.COMMANDS
    # Whether no bumper felt the contact. A negative advance then takes back that much of the earlier steps.
    held: bool = False

    @property
    def still(self) -> bool:
        """Whether the robot neither moved nor tried to."""
        return not (self.advance or self.turn or self.bumped)


def clamp(value: float, limit: float) -> float:
    """Keep a value between -limit and limit."""
    return max(-limit, min(limit, value))
