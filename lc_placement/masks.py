"""Growing, shrinking and sampling masks. Radii are in cells, and points are (x, y) in cells."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image
from scipy import ndimage

from lc_placement.floor import Mask

Labels = NDArray[np.int32]


def grown(mask: NDArray[Any], radius: float) -> NDArray[Any]:
    """Dilation by a disc, of a mask or of bit fields. It needs two copies and no distance transform."""
    result, widened, width = np.zeros_like(mask), mask.copy(), 0
    for rows in range(min(int(radius), len(mask) - 1), -1, -1):
        while width < min(int(math.sqrt(radius**2 - rows**2)), mask.shape[1] - 1):
            width += 1
            widened[:, width:] |= mask[:, :-width]
            widened[:, :-width] |= mask[:, width:]
        result[rows:] |= widened[: len(mask) - rows]
        result[: len(mask) - rows] |= widened[rows:]
    return result


def shrunk(mask: Mask, radius: float) -> Mask:
    """Erosion by a disc. Beyond its edge, the mask counts as empty."""
    return np.asarray(~grown(np.pad(~mask, 1, constant_values=True), radius)[1:-1, 1:-1])


def rim_of(mask: Mask) -> Mask:
    """The cells of a mask that have an empty cell, or the grid's edge, on one of their sides."""
    return mask & ~shrunk(mask, 1)


def opened(mask: Mask, radius: float) -> Mask:
    """The parts of a mask into which a disc fits."""
    return grown(shrunk(mask, radius), radius)


def closed(mask: Mask, radius: float) -> Mask:
    """A mask with the gaps filled into which a disc does not fit."""
    return mask | shrunk(grown(mask, radius), radius)


def shifted(mask: Mask, rows: int, columns: int) -> Mask:
    """A mask moved by so many cells. What comes in over the edge is empty."""
    result = np.zeros_like(mask)
    height, width = max(mask.shape[0] - abs(rows), 0), max(mask.shape[1] - abs(columns), 0)
    source = mask[max(-rows, 0) :, max(-columns, 0) :]
    result[max(rows, 0) :, max(columns, 0) :][:height, :width] = source[:height, :width]
    return result


def pieces(mask: Mask) -> tuple[Labels, list[tuple[slice, slice]]]:
    """Labels from 1 for the parts that touch at a side or a corner, and the box around each."""
    labels, count = ndimage.label(mask, np.ones((3, 3)))
    return labels, ndimage.find_objects(labels) if count else []


def counts(labels: Labels, where: Mask) -> NDArray[np.intp]:
    """How many cells of `where` each label has. Label 0, the background, gets none."""
    found = np.bincount(labels[where], minlength=int(labels.max()) + 1)
    found[0] = 0
    return found


def long_pieces(mask: Mask, length: float) -> Mask:
    """The pieces of a mask whose boxes are at least so wide or so high."""
    labels, boxes = pieces(mask)
    lengths = np.array([-1, *(max(side.stop - side.start for side in box) for box in boxes)])
    return np.asarray((lengths >= length)[labels])


def touching(mask: Mask, seeds: Mask) -> Mask:
    """The pieces of a mask that hold a seed."""
    labels, _ = pieces(mask)
    return np.asarray((counts(labels, seeds) > 0)[labels])


def joined_to_edge(mask: Mask) -> Mask:
    """The parts of a mask that are connected to its edge by the sides of cells."""
    labels, count = ndimage.label(mask)
    at_edge = np.zeros(count + 1, bool)
    at_edge[border_of(labels)] = True
    at_edge[0] = False
    return np.array([at_edge[row] for row in labels])  # at once, numpy would widen all labels to 64 bits


def border_of(grid: NDArray[Any]) -> NDArray[Any]:
    """The values along a grid's edge, once round."""
    return np.concatenate([grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]])


def as_cells(mask: Mask, scale: float) -> Mask:
    """A mask of pixels as coarser cells. A fifth of a cell sets it, which leaves no gap in a fine line."""
    height, width = (math.ceil(size * scale - 1e-6) for size in mask.shape)
    padded = Image.fromarray(np.pad(mask, (0, math.ceil(1 / scale))).astype(np.uint8) * 255)
    box = (0, 0, width / scale, height / scale)
    shares: NDArray[np.uint8] = np.asarray(
        padded.resize((width, height), getattr(Image, "Resampling", Image).BOX, box)
    )
    return shares > 255 * min(0.2, scale**2 / 2)


def paint(mask: Mask, start: ArrayLike, end: ArrayLike, half_width: float, value: bool = True) -> None:
    """Set the cells of the rectangle whose middle line runs from `start` to `end`."""
    ends = np.array([start, end], float)
    size = mask.shape[::-1]
    left, bottom = np.clip(ends.min(axis=0) - half_width - 1, 0, size).astype(int)
    right, top = np.clip(ends.max(axis=0) + half_width + 2, 0, size).astype(int)
    length = max(math.dist(*ends), 1e-9)
    cos, sin = (ends[1] - ends[0]) / length if length > 1e-9 else (1.0, 0.0)
    x = np.arange(left, right, dtype=np.float32) - np.float32(ends[0, 0])
    for row in range(bottom, top):  # row by row, since a long diagonal's box may be the whole grid
        y = row - ends[0, 1]
        along, across = x * cos + y * sin, y * cos - x * sin
        inside = (abs(along - length / 2) <= length / 2 + 0.5) & (abs(across) <= half_width)
        mask[row, left:right][inside] = value
