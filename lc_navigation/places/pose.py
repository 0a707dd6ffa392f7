"""Where a robot is in an atlas."""

import math
from typing import NamedTuple

from lc_navigation.places.atlas import Values
from lc_navigation.protocol import Belief


class PoseEstimate(NamedTuple):
    """A stamped pose with its covariance."""

    time: float  # seconds; that of the latest input
    place: complex  # x + iy, in metres
    heading: float  # radians
    covariance: Values  # 3 by 3, of x, y and the heading

    @property
    def doubt(self) -> float:
        """The root of the mean squared error of the place, in metres."""
        return math.sqrt(self.covariance[0, 0] + self.covariance[1, 1])

    @property
    def belief(self) -> Belief:
        """The short form that reports and maps hold."""
        return Belief(self.place.real, self.place.imag, self.heading, self.doubt)
