"""All that a robot knows of the world at one moment."""

from collections.abc import Mapping
from typing import Final, NamedTuple

from lc_sensing.landmarks import Landmark

# The sign of the turn that faces the landmark. The paper's beta has the opposite sign.
Side = int
LEFT: Final = 1
UNKNOWN: Final = 0
RIGHT: Final = -1

# Bounds the work that one observation can cause, which grows with the square of its size.
LARGEST_VIEW: Final = 256


class Percept(NamedTuple):
    """The landmarks heard with their sides, the bumper, and those that the detector calls near."""

    sides: Mapping[Landmark, Side]
    bumped: bool = False
    near: frozenset[Landmark] = frozenset()
