"""What people mark on a map: spots that they name, and places that they close."""

import math
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_core.points import Point
from lc_navigation.protocol import LocalMap

Place = Landmark | str | Point  # a landmark, a spot's key, or coordinates

# Metres of a closure's default radius; closes a door or a corridor, also for a robot that errs by half of
# that.
USUAL_RADIUS = 1.0


def key_of(name: str) -> str:
    return name.strip().casefold()


class Spot(NamedTuple):
    """A place that a person has named, which needs no beacon of its own."""

    name: str
    local_map: LocalMap | None  # None until the places around it are charted
    # Keyframes that began at the spot, as JSON. Each chart makes the local map anew from them.
    drive: str = ""
    point: Point | None = None  # if it was given as coordinates, from which each chart does the same
    dock: bool = False  # whether a base finds a dock from here
    home_of: str = ""  # the robot that rests here when it has no dock


class Closure(NamedTuple):
    """A place, or the way between two, that robots must keep out of."""

    ends: tuple[Place, ...]  # one place, or the two whose way is closed
    radius: float = USUAL_RADIUS
    until: float = math.inf  # seconds since 1970
