"""What a user corrects on a floor by flags. Places are in metres, as on the axes of its picture."""

import re
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from lc_core.errors import InputError
from lc_placement.floor import Floor, Mask, Points, values_at
from lc_placement.masks import paint

Numbers = tuple[float, ...]

_MOST_CORRECTIONS = 200  # corrections of each kind, which bounds the time that they take
_FARTHEST = 1e9  # metres that a coordinate may be; beyond any map's origin, and refuses infinity
_WALL_THICKNESS = 0.1  # metres; an added wall is as thick as a usual inner wall
_DOOR_WIDTH = 0.9  # metres; an added doorway is as wide as a usual door
# Metres from a door's point within which the wall must begin and end; allows a rough point and a thick wall.
_DOOR_REACH = 1.2


def groups_of_numbers(text: str, flag: str, form: str) -> list[Numbers]:
    """Numbers in groups as long as `form`.

    >>> groups_of_numbers("1,2; 3,4.5", "--door", "X,Y")
    [(1.0, 2.0), (3.0, 4.5)]
    """
    size, groups = form.count(",") + 1, list[Numbers]()
    for part in filter(str.strip, text.split(";")):
        try:
            numbers = [float(word) for word in re.split(r"\s*,\s*|\s+", part.strip())]
        except ValueError:
            numbers = [np.nan]
        if len(numbers) % size or not all(abs(number) < _FARTHEST for number in numbers):
            raise InputError(f"{flag} is {part[:60]!r}, not {form}")
        groups += [tuple(numbers[first : first + size]) for first in range(0, len(numbers), size)]
    if len(groups) > _MOST_CORRECTIONS:
        raise InputError(
            f"{flag} is given more than {_MOST_CORRECTIONS} times; edit the image that `lc floor` writes"
        )
    return groups


class Corrections(NamedTuple):
    """Each method changes a mask of obstacles in place. `grid` tells where its cells lie."""

    erased: list[Numbers]
    walls: list[Numbers]
    doors: list[Numbers]
    outdoors: list[Numbers]
    indoors: list[Numbers]

    def redraw(self, blocked: Mask, grid: Floor) -> None:
        """Erase, and then draw the walls."""
        for left, bottom, right, top in self.erased:
            _require_on(grid, (left, bottom, right, top), "--erase")
            middle = (bottom + top) / 2
            ends = grid.to_grid([(left, middle), (right, middle)])
            paint(blocked, ends[0], ends[1], abs(top - bottom) / 2 / grid.resolution + 0.5, False)
        for wall in self.walls:
            _require_on(grid, wall, "--wall")
            paint(
                blocked,
                grid.to_grid(wall[:2]),
                grid.to_grid(wall[2:]),
                max(_WALL_THICKNESS / 2 / grid.resolution, 1),
            )

    def open_doors(self, blocked: Mask, grid: Floor) -> None:
        """Cut a doorway through the wall nearest to each point, by the shortest way."""
        for point in self.doors:
            _require_on(grid, point, "--door")
            cuts = _cuts_through(blocked, grid.to_grid(point), _DOOR_REACH / grid.resolution + 2)
            if not cuts:
                raise InputError(f"--door {_shown(point)} is not at a wall with floor on both sides")
            # Several directions tie on a grid, and the middle one is square to the wall.
            best = min(cuts, key=lambda cut: cut.cost)
            ways = np.array([cut.end - cut.start for cut in cuts if cut.cost <= best.cost + 1])
            way = (ways * np.sign(ways @ (best.end - best.start))[:, None]).mean(axis=0)
            way *= 0.5 + (_WALL_THICKNESS / grid.resolution + 1) / np.hypot(*way)
            middle = (best.start + best.end) / 2
            paint(blocked, middle - way, middle + way, _DOOR_WIDTH / 2 / grid.resolution, False)


class _Cut(NamedTuple):
    """A way through a wall, in cells."""

    cost: float  # its length, and how far its ends are from the door's point
    start: Points
    end: Points


def _cuts_through(blocked: Mask, centre: Points, reach: float) -> list[_Cut]:
    """Where lines through a point, in all directions, enter and leave a wall."""
    steps, cuts = np.arange(-reach, reach, 0.5), []
    for angle in np.radians(np.arange(0, 180, 3)):
        line = centre + steps[:, None] * (np.cos(angle), np.sin(angle))
        in_wall = values_at(blocked, line)
        changes = np.flatnonzero(np.diff(in_wall))
        changes = changes[1:] if in_wall[0] else changes
        for first, last in zip(changes[::2], changes[1::2] + 1, strict=False):
            cost = abs(steps[first]) + abs(steps[last]) + steps[last] - steps[first]
            cuts.append(_Cut(cost, line[first], line[last]))
    return cuts


def region_at(free: Mask, grid: Floor, point: Numbers, flag: str, within: Mask | None = None) -> Mask:
    """The connected free cells around a point, or those of them that are connected `within` a mask."""
    _require_on(grid, point, flag)
    if not values_at(free, grid.to_grid(point)):
        raise InputError(f"{flag} {_shown(point)} is on a wall or a line; move it into the open")
    labels, _ = ndimage.label(free if within is None else free & within)
    return np.asarray((labels == values_at(labels, grid.to_grid(point))) & (labels > 0))


def _require_on(grid: Floor, numbers: Numbers, flag: str) -> None:
    cells, slack = grid.to_grid(np.reshape(numbers, (-1, 2))), 1 / grid.resolution
    if (cells < -slack).any() or (cells > np.add(grid.free.shape[::-1], slack)).any():
        raise InputError(f"{flag} {_shown(numbers)} is off the plan; give metres, as on the axes of --plan")


def _shown(numbers: Numbers) -> str:
    return ",".join(f"{number:g}" for number in numbers)
