"""Finding what surrounds a building and is no wall: a sheet's frame, or the table under a scan."""

import math

import numpy as np
from scipy import ndimage

from lc_placement.drawings.doors import Door
from lc_placement.drawings.walls import HOLLOW, jamb_mask
from lc_placement.floor import Mask
from lc_placement.masks import closed, counts, grown, pieces

# Share of the sheet's width and height that a frame must span, since it runs near the edges.
_LEAST_FRAME_SHARE = 0.7
# Least share of a frame that its building must take up: if its walls are heavier than the frame, and
# otherwise. A smaller thing inside may be furniture in a room.
_FRAMED = (0.05, 0.25)
_OUTER_WALL = (0.12, 0.8)  # metres; an outer wall is thicker than the first and thinner than the second
# Share of a line that must run along walls with doors for it to be a wall too, like the outer face of a
# hollow wall.
_ALONG_WALLS = 0.2
# Share of its box that a frame must enclose; below 1, since a scan may be askew by a few degrees.
_FILLED = 0.85


def sheet_frames(strokes: Mask, doors: list[Door], pixel: float) -> Mask:
    """The doorless rectangles around a building, each with its title block."""
    labels, boxes = pieces(strokes)
    with_door = counts(labels, jamb_mask(doors, strokes, pixel)) > 0
    at_walls = counts(labels, strokes & grown(with_door[labels], HOLLOW / pixel))
    is_wall = at_walls > _ALONG_WALLS * counts(labels, strokes)
    areas = np.array([0, *(labels[box].size for box in boxes)])
    frames, largest_within = np.zeros(len(areas), bool), {}
    for label, box in enumerate(boxes, 1):
        if is_wall[label] or min(np.divide(labels[box].shape, labels.shape)) < _LEAST_FRAME_SHARE:
            continue
        enclosed = ndimage.binary_fill_holes(piece := labels[box] == label)
        others = np.setdiff1d(labels[box][enclosed], (0, label))
        if enclosed.mean() < _FILLED or not len(others):
            continue
        largest_within[label] = inner = others[areas[others].argmax()]
        walls = _stroke_width(labels[boxes[inner - 1]] == inner, HOLLOW / 2 / pixel)
        share, width = areas[inner] / areas[label], _stroke_width(piece)
        like_a_wall = _OUTER_WALL[0] <= width * pixel <= _OUTER_WALL[1]
        frames[label] = (share >= _FRAMED[0] and width < walls) or (share >= _FRAMED[1] and not like_a_wall)
    for label, inner in largest_within.items():  # the outer face of a hollow wall that has no door
        if frames[label] and not frames[inner]:
            frames[label] = grown(labels == inner, HOLLOW / pixel)[labels == label].mean() < 0.5
    return np.asarray(frames[labels])


def _stroke_width(piece: Mask, bridging: float = 0.0) -> float:
    """Twice the area over the outline, in pixels."""
    piece = closed(np.pad(piece, math.ceil(bridging) + 1), bridging)
    return 2 * float(piece.sum()) / float(np.diff(piece, axis=0).sum() + np.diff(piece, axis=1).sum())
