"""What of a floor is planned, what is left out, and what is outdoors."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_placement.floor import Floor, Mask, Points
from lc_placement.masks import joined_to_edge, shrunk

# Square metres that count as a room; less is a gap between furniture, or a scanner's noise.
SMALLEST_ROOM = 1.0
# Cells sampled along a region's side to find its middle; enough for a label, and quick on a large floor.
_SAMPLES = 200


class Room(NamedTuple):
    """A point well inside a region, in metres, and the region's area."""

    x: float
    y: float
    area: float


class Survey(NamedTuple):
    """Areas are in square metres and, like `Floor.area`, count where the robot's centre can be."""

    planned_area: float
    left_out_area: float
    rooms: list[Room]  # the largest first
    left_out: Mask | None
    outdoors: Mask | None
    open_to_edge: bool  # then the planned region may itself be outdoors


class Source(NamedTuple):
    """The drawing from which a floor was read."""

    depth: NDArray[np.uint8]  # a small copy, bottom row first, in which paper is 0 and full ink 255
    size: tuple[float, float]  # metres
    doorways: Points  # the two ends of each, in metres


@dataclass(frozen=True, eq=False)
class SurveyedFloor(Floor):
    """A floor as it was read from a file."""

    outdoors: Mask | None = None  # cells that are not free because they are outside the building
    drawing: Source | None = None

    @cached_property
    def survey(self) -> Survey:
        outdoors, open_to_edge = self.outdoors, False
        others = shrunk(self.free, (self.robot_radius + 1e-9) / self.resolution)
        others[self.reachable] = False
        if self.free[[0, -1]].any() or self.free[:, [0, -1]].any():
            outside = joined_to_edge(self.free)
            open_to_edge = bool(outside[self.reachable].any())
            if not open_to_edge:
                others[outside] = False
                outdoors = outside if outdoors is None else outside | outdoors
        cells = np.count_nonzero(others)
        rooms = rooms_in(others, self) if cells else []
        area = float(cells * self.resolution**2)
        return Survey(self.area, area, rooms, others if cells else None, outdoors, open_to_edge)


def surveyed(floor: Floor) -> SurveyedFloor:
    if isinstance(floor, SurveyedFloor):
        return floor
    return SurveyedFloor(floor.free, floor.resolution, floor.origin, floor.robot_radius, floor.start)


def rooms_in(mask: Mask, floor: Floor) -> list[Room]:
    """The connected regions of a mask that are large enough for a room, the largest first."""
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    if not len(rows):
        return []
    labels, _ = ndimage.label(mask[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1])
    rooms, fewest = [], SMALLEST_ROOM / floor.resolution**2
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if labels[box].size >= fewest and (cells := np.count_nonzero(room := labels[box] == label)) >= fewest:
            corner = columns[0] + box[1].start, rows[0] + box[0].start
            x, y = floor.to_metres(_middle(room) + corner).round(2).tolist()
            rooms.append(Room(x, y, round(float(cells) * floor.resolution**2, 2)))
    return sorted(rooms, key=lambda room: -room.area)


def _middle(room: Mask) -> Points:
    """The cell (x, y) farthest from the region's edge, or nearly."""
    step = max(room.shape) // _SAMPLES + 1
    if not room[::step, ::step].any():
        return np.array(np.unravel_index(room.argmax(), room.shape)[::-1], float)
    depths = ndimage.distance_transform_edt(np.pad(room[::step, ::step], 1))[1:-1, 1:-1]
    deepest = np.argwhere(depths == depths.max())
    return np.asarray(deepest[len(deepest) // 2, ::-1] * step, float)
