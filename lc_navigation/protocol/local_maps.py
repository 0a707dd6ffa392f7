"""A spot that has no beacon of its own, described by the landmarks around it."""

import cmath
from typing import NamedTuple

from lc_core.landmarks import LARGEST_LANDMARK, Landmark

MOST_POINTS = 64  # points of a local map's way, and landmarks in it, which keeps its message small


class LocalMap(NamedTuple):
    """Points are x + iy, in metres from the spot.

    Among learnt places, the landmarks' points locate the spot in any atlas. Otherwise `way` leads to it
    from the first landmark, and the other points show only the directions from there.
    """

    landmarks: tuple[Landmark, ...]
    places: tuple[complex, ...]
    way: tuple[complex, ...] = ()
    heading: float | None = None  # radians in this map's axes that a robot is to face there, if any

    @property
    def sound(self) -> bool:
        return (
            0 < len(self.landmarks) == len(self.places)
            and all(0 < one <= LARGEST_LANDMARK for one in self.landmarks)
            and all(map(cmath.isfinite, (*self.places, *self.way, self.heading or 0)))
            and not (self.way and self.places[0] in self.places[1:])  # which would show no direction
        )

    def renamed(self, old: Landmark, new: Landmark) -> "LocalMap":
        return self._replace(landmarks=tuple(new if one == old else one for one in self.landmarks))
