"""Points that people give in the map's frame: where they lie in the atlas, and if robots can go there."""

import cmath
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_core.errors import InputError
from lc_core.points import Point, parse_point
from lc_navigation.places.atlas import CELL, IMPASSABLE, OCCUPANCY_STEPS, Atlas, cells_around
from lc_navigation.places.frames import local_map_at, map_frame
from lc_navigation.protocol import Code, LocalMap, RequestError

_NEAR = 0.4  # metres from a point within which a robot must fit; a point right at a wall is still a goal
_WALL = 0.8  # chance of contact from which a cell of a learnt map is a wall


def point_in(text: str) -> Point | None:
    try:
        return parse_point(text)
    except InputError as error:
        raise RequestError(Code.INVALID_REQUEST, str(error)) from None


def in_atlas(atlas: Atlas, point: Point) -> complex:
    return complex(map_frame(atlas).inverse.of(point.place))


def local_map_of_point(atlas: Atlas, point: Point) -> LocalMap | None:
    heading = None if point.heading is None else point.heading - cmath.phase(map_frame(atlas).factor)
    return local_map_at(atlas, in_atlas(atlas, point), heading) if atlas.index else None


def require_reachable(atlas: Atlas | None, point: Point) -> None:
    require_near_floor(atlas, point, _NEAR)


def require_near_floor(atlas: Atlas | None, point: Point, radius: float) -> None:
    """Raise RequestError unless robots can get within so many metres of a point."""
    if not atlas:
        raise RequestError(
            Code.INVALID_REQUEST, "the map has no coordinates yet; start from a plan, or explore by radio"
        )
    place, (rows, columns) = in_atlas(atlas, point), atlas.need.shape
    if not (0 <= place.real <= columns * CELL and 0 <= place.imag <= rows * CELL):
        raise RequestError(Code.UNREACHABLE, f"{point} is outside the map")
    if not _floor(atlas).take(cells_around(atlas, place, min(max(radius, _NEAR), rows * CELL))).any():
        cause = (
            "in a wall, or where no way leads on the plan"
            if atlas.planned
            else "where no robot has found a way"
        )
        raise RequestError(Code.UNREACHABLE, f"{point} is {cause}")


@lru_cache(maxsize=1)
def _floor(atlas: Atlas) -> NDArray[np.bool_]:
    """On the driving grid: the open floor that is joined to some landmark's spot."""
    open_ = (atlas.cost != IMPASSABLE) & (atlas.planned | (atlas.occupancy < _WALL * OCCUPANCY_STEPS))
    parts, _ = ndimage.label(open_, np.ones((3, 3)))
    return np.asarray(open_ & (atlas.planned | np.isin(parts, parts.take(atlas.fine_cells(atlas.spots)))))
