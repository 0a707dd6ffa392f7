"""Dead reckoning: a robot's pose as estimated from its own motion, good for a few metres."""

import cmath
from dataclasses import dataclass
from typing import Any

import numpy as np


def displacement(heading: Any, advance: Any, turn: Any) -> Any:
    """Return how far a step from this heading moves a robot, as x + iy, for numbers or for arrays."""
    return advance * np.exp(1j * (heading + turn / 2))


@dataclass
class DeadReckoning:
    """Places are x + iy in metres, in a frame that only this robot knows."""

    place: complex = 0j
    heading: float = 0.0  # radians to the left
    driven: float = 0.0  # metres

    def move(self, advance: float, turn: float) -> None:
        self.place += cmath.rect(advance, self.heading + turn / 2)  # `displacement`, without NumPy's overhead
        self.heading, self.driven = self.heading + turn, self.driven + abs(advance)

    def seen(self, place: complex) -> complex:
        """Convert a place to metres ahead of the robot, plus i times metres to its left."""
        return (place - self.place) * cmath.rect(1, -self.heading)

    def at(self, seen: complex) -> complex:
        """The inverse of `seen`."""
        return self.place + seen * cmath.rect(1, self.heading)
