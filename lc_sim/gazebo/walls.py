"""Covering a floor's walls with a small number of boxes."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from lc_placement.floor import Floor, Mask


class Box(NamedTuple):
    """The cells from (left, bottom) up to but not including (right, top)."""

    left: int
    bottom: int
    right: int
    top: int


def wall_boxes(floor: Floor) -> list[Box]:
    """Boxes on cells that are not free, which together cover every such cell that a robot can touch."""
    free = np.pad(floor.free, 1)
    near = np.pad(floor.reachable, 1)
    margin = int(np.ceil(floor.robot_radius / floor.resolution)) + 1
    exposed = ~free & ndimage.maximum_filter(free & ndimage.maximum_filter(near, 2 * margin + 1), 3)
    # Boxes may reach a little way into a wall, which lets one box span its ragged edge.
    solid = ~free & ndimage.maximum_filter(exposed, 2 * round(0.3 / floor.resolution) + 1)
    boxes = []
    for row, column in np.argwhere(exposed).tolist():
        if exposed[row, column]:
            wide, high = _grown(solid, row, column), _grown(solid.T, column, row)[::-1]
            rows, columns = max(wide, high, key=lambda cells: exposed[cells].sum())
            exposed[rows, columns] = False
            boxes.append(Box(columns.start - 1, rows.start - 1, columns.stop - 1, rows.stop - 1))
    return boxes


def _grown(solid: Mask, row: int, column: int) -> tuple[slice, slice]:
    """The rows and columns of the box that is as wide as can be, and then as high."""
    columns = _run(solid[row], column)
    return _run(np.asarray(solid[:, columns].all(axis=1)), row), columns


def _run(line: Mask, at: int) -> slice:
    gaps = np.flatnonzero(~line)
    return slice(int(gaps[gaps < at].max(initial=-1)) + 1, int(gaps[gaps > at].min(initial=len(line))))
