"""What an owner gives the server: a floor plan, and where on it the beacons were hung."""

import cmath
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_navigation.places.frames import Frame

_MOST_CELLS = 1 << 30  # in a stored plan; more than the floor reader accepts, and bounds a damaged file


class Mark(NamedTuple):
    """Where a beacon is said to hang."""

    place: complex  # metres in the plan's frame
    height: float  # metres above the floor


@dataclass(frozen=True, eq=False)
class FloorPlan:
    """Grids are indexed [y, x] with y up, as the floor reader gives them."""

    free: NDArray[np.bool_]
    reachable: NDArray[np.bool_]  # where a robot's centre can be, in the region that it works in
    resolution: float  # metres along a cell
    origin: tuple[float, float, float]  # x, y and yaw of the lower left corner
    robot_radius: float
    marks: Mapping[Landmark, Mark]

    @property
    def frame(self) -> Frame:
        """From grid coordinates, in which the centres of cells are whole numbers, to the plan's metres."""
        factor = cmath.rect(self.resolution, self.origin[2])
        return Frame(factor, complex(*self.origin[:2]) + factor * (0.5 + 0.5j))

    @cached_property
    def packed(self) -> tuple[str, bytes]:
        """The numbers as JSON, and the two grids as compressed bits."""
        numbers = {
            "shape": self.free.shape,
            "resolution": self.resolution,
            "origin": self.origin,
            "robot_radius": self.robot_radius,
            "marks": [[one, at.real, at.imag, height] for one, (at, height) in sorted(self.marks.items())],
        }
        return json.dumps(numbers), zlib.compress(np.packbits([self.free, self.reachable]).tobytes())

    def renamed(self, old: Landmark, new: Landmark = 0) -> "FloorPlan":
        """Give a beacon's mark to another, or with 0 to none."""
        marks = {new if one == old else one: mark for one, mark in self.marks.items() if one != new}
        return replace(self, marks={one: mark for one, mark in marks.items() if one})


def unpack_plan(text: str, bits: bytes) -> FloorPlan:
    """Raises ValueError, TypeError or LookupError if the plan is damaged."""
    numbers = json.loads(text)
    rows, columns = map(int, numbers["shape"])
    if not 0 < rows * columns <= _MOST_CELLS:
        raise ValueError("the floor plan has an impossible size")
    try:
        data = zlib.decompressobj().decompress(bits, rows * columns // 4 + 1)
    except zlib.error as error:
        raise ValueError(f"the floor plan cannot be read: {error}") from error
    cells = np.unpackbits(np.frombuffer(data, np.uint8))[: 2 * rows * columns]
    free, reachable = cells.view(bool).reshape(2, rows, columns)
    x, y, yaw = map(float, numbers["origin"])
    marks = {int(one): Mark(complex(*at), float(height)) for one, *at, height in numbers["marks"]}
    return FloorPlan(
        free, reachable, float(numbers["resolution"]), (x, y, yaw), float(numbers["robot_radius"]), marks
    )
