"""What a robot should hear of a beacon on a plan: a loss with distance, and one for each wall."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import cKDTree

from lc_mapper.plans.ground import Ground
from lc_navigation.places.atlas import CELL, Points, Values
from lc_sensing.percept import MOST_LEVELS

_ANTENNA = 0.15  # metres above the floor, as on a small robot
_NEAREST = 0.35  # metres within which a level rises no further; a beacon's place is known no better
# Factor on the distance within which a beacon has as many others as a keyframe holds; beyond that it is
# seldom among the loudest. The two limits are in metres.
_REACH, _LEAST_REACH, _MOST_REACH = 1.4, 8.0, 25.0
_SHADOW_BLUR = 0.7  # cells of blur on a wall's shadow, since radio bends and a beacon hangs off its mark
_SOFTNESS = 3.0  # dB over which levels flatten out at a receiver's limit, as ever more packets are lost


class RadioLaw(NamedTuple):
    """One building's radio. The defaults are a textbook's, and serve only until something is heard."""

    level: float = -59.0  # dBm at a metre, which is what most beacons advertise of themselves
    slope: float = 20.0  # dB lost over ten times the distance, as in free space
    wall: float = 5.0  # dB lost in the first wall; between a light partition and masonry
    further_wall: float = 3.0  # dB lost in each further one, since radio also goes round
    faintest: float = -100.0  # dBm below which the receivers hear nothing
    contrast: float = 4.0  # dB by which the receiver that faces a beacon in sight reads higher
    hidden_contrast: float = 1.5  # the same behind a wall

    def levels(self, terms: Values) -> Values:
        """`terms` are those of `Paths`, in its first axis."""
        lawful = self.level - self.slope * terms[0] - self.wall * terms[1] - self.further_wall * terms[2]
        return np.asarray(self.faintest + _SOFTNESS * np.logaddexp(0, (lawful - self.faintest) / _SOFTNESS))

    def contrasts(self, terms: Values) -> Values:
        return np.asarray(self.contrast + (self.hidden_contrast - self.contrast) * terms[1])


class Paths(NamedTuple):
    """The ways from one mark to the cells of the radio grid around it."""

    beacon: complex
    height: float
    corner: complex  # of its box, as column + i row
    walls: NDArray[np.float32]  # by row and column: whether there is a wall, and how many more

    def covers(self, places: Points) -> NDArray[np.bool_]:
        rows, columns = self.walls.shape[1:]
        grid = places / CELL - self.corner
        x, y = grid.real + 0.5, grid.imag + 0.5  # from the outer edge of the first cell
        return np.asarray((x > 0) & (x < columns) & (y > 0) & (y < rows))

    def terms(self, places: Points) -> tuple[Values, Points]:
        """Return rows of the decades of distance and of `walls`; and the directions toward the beacon."""
        grid = places / CELL - self.corner
        walls = [
            ndimage.map_coordinates(one, [grid.imag, grid.real], float, 1, "nearest") for one in self.walls
        ]
        return self._with_distances(places, walls)

    def terms_on_grid(self) -> tuple[Values, Points]:
        rows, columns = self.walls.shape[1:]
        places = (np.add.outer(1j * np.arange(rows), np.arange(columns)) + self.corner) * CELL
        return self._with_distances(places, list(self.walls))

    def _with_distances(self, places: Points, walls: list[Values]) -> tuple[Values, Points]:
        distances = _distances(self.beacon, self.height, places)
        return np.array([np.log10(distances), *walls]), (self.beacon - places) / distances


def direct_terms(ground: Ground, beacon: complex, height: float, places: Points) -> Values:
    """The terms of `Paths` for a few places, with no grid."""
    return np.array(
        [np.log10(_distances(beacon, height, places)), *_wall_terms(ground.walls_between(beacon, places))]
    )


def all_paths(ground: Ground) -> list[Paths]:
    points = np.column_stack([ground.marks.real, ground.marks.imag])
    crowds = cKDTree(points).query(points, [MOST_LEVELS])[0][:, 0]
    reaches = np.clip(_REACH * crowds, _LEAST_REACH, _MOST_REACH)
    return [paths_from(ground, *each) for each in zip(ground.marks, ground.heights, reaches, strict=True)]


def paths_from(ground: Ground, beacon: complex, height: float, reach: float = _LEAST_REACH) -> Paths:
    (bottom, top), (left, right) = (
        np.clip(np.rint((middle + np.array([-reach, reach + CELL])) / CELL).astype(int), 0, size)
        for middle, size in zip((beacon.imag, beacon.real), ground.shape, strict=True)
    )
    places = np.asarray(np.add.outer(1j * np.arange(bottom, top), np.arange(left, right)) * CELL, complex)
    # A cell in or beside a wall stands for the floor next to it.
    floor = ground.room_at(places) > -0.05
    counts = np.zeros(places.shape)
    if floor.any():
        counts[floor] = ground.walls_between(beacon, places[floor])
        nearest = ndimage.distance_transform_edt(~floor, return_distances=False, return_indices=True)
        counts = counts[tuple(nearest)]
    walls = np.array(_wall_terms(counts), np.float32)
    blurred = ndimage.gaussian_filter(walls, (0, _SHADOW_BLUR, _SHADOW_BLUR), mode="nearest")
    return Paths(complex(beacon), float(height), complex(left, bottom), blurred)


def _wall_terms(counts: Values) -> list[Values]:
    return [np.minimum(counts, 1), np.maximum(counts - 1, 0)]


def _distances(beacon: complex, height: float, places: Points) -> Values:
    return np.asarray(np.hypot(abs(beacon - places), max(height - _ANTENNA, _NEAREST)))
