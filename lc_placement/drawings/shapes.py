"""The shape of a small piece of ink, by which letters differ from columns and furniture."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from lc_placement.floor import Mask, Points, cells_of
from lc_placement.masks import rim_of

# Radians; the directions in which a piece is measured. The second half is square to the first.
_ANGLES = np.radians(np.arange(0, 180, 3))
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])  # a unit vector in each column
_SHALLOW = 0.07  # share of a piece's width that a notch must be deep; less is a rough edge
_SQUARE_EDGES = 0.7  # squareness from which a piece is made of rectangles; its corners keep it below 1
_SPINE = 0.93  # share of a piece's length over which a straight line of ink is its spine
_OUTLINE_POINTS = 150  # points kept of an outline, which tell the gap between two pieces well enough


class Shape(NamedTuple):
    """Lengths are in pixels. Width and length are those of the smallest box at any angle."""

    outline: Points
    width: float
    length: float
    stroke: float  # the widest disc that fits in the ink
    inked: float  # share of the box
    filled: float  # share of the box, with the holes
    holes: int
    notches: int  # bays that are open to the outside: one in a C, and two in an H
    is_curved: bool  # whether it has curves or slants, and is not just made of rectangles
    has_spine: bool  # whether one straight line runs its whole length, as in a shelf or a sofa


def smallest_box(cells: Points) -> tuple[float, float, Points]:
    """The width and the length of the smallest box around cells, and the direction across it."""
    sides = np.ptp(cells @ _DIRECTIONS, axis=0) + 1
    pairs = np.arange(len(sides)).reshape(2, -1)
    across, along = sorted(pairs[:, sides[pairs].prod(axis=0).argmin()], key=lambda one: sides[one])
    return float(sides[across]), float(sides[along]), _DIRECTIONS[:, across]


def outline_of(piece: Mask) -> Points:
    return cells_of(rim_of(piece))


def shape_of(piece: Mask, corner: tuple[int, int]) -> Shape:
    """`piece` is cut out of a picture, in which its first pixel is at `corner` (x, y)."""
    outline, solid = outline_of(piece), ndimage.binary_fill_holes(piece)
    width, length, across = smallest_box(outline)
    notches = _count_notches(solid, outline, max(_SHALLOW * width, 0.75))
    return Shape(
        outline[:: len(outline) // _OUTLINE_POINTS + 1] + corner,
        width,
        length,
        stroke=2 * float(ndimage.distance_transform_edt(np.pad(piece, 1)).max()) - 1,
        inked=np.count_nonzero(piece) / (width * length),
        filled=np.count_nonzero(solid) / (width * length),
        holes=ndimage.label(solid & ~piece)[1],
        notches=notches,
        is_curved=_count_corners(solid) > 5 + 2 * notches and _squareness(piece) < _SQUARE_EDGES,
        has_spine=_fullest_line(piece, across) >= _SPINE * length,
    )


def _count_corners(solid: Mask) -> int:
    """The outer corners of its pixels' outline. Rectangles make four, and at most two more for each notch."""
    padded = np.pad(solid, 1).astype(np.uint8)
    return int(np.count_nonzero(padded[1:, 1:] + padded[1:, :-1] + padded[:-1, 1:] + padded[:-1, :-1] == 1))


def _squareness(piece: Mask) -> float:
    """From 0 for a circle to 1 if all edges run in two directions that are square to each other."""
    padded = np.pad(piece, 3).astype(np.float32)
    slopes = ndimage.gaussian_filter(padded, 1, (0, 1)) + 1j * ndimage.gaussian_filter(padded, 1, (1, 0))
    weights = abs(slopes) ** 2
    return float(abs((weights * np.exp(4j * np.angle(slopes))).sum()) / weights.sum())


def _fullest_line(piece: Mask, across: Points) -> float:
    """The most ink on any line along the piece. A pixel between two lines is shared by them."""
    places = cells_of(piece) @ across
    lines, shares = np.divmod(places - places.min(), 1)
    lines = lines.astype(int)
    return float(np.bincount(np.concatenate([lines, lines + 1]), np.concatenate([1 - shares, shares])).max())


def _count_notches(solid: Mask, outline: Points, depth: float) -> int:
    """The blank places that reach so deep into the convex hull."""
    blank, reach = cells_of(~solid), outline @ _DIRECTIONS[:, ::2]
    places = blank @ _DIRECTIONS[:, ::2]
    deep = np.zeros_like(solid)
    deep[~solid] = ((places > reach.min(axis=0) + depth) & (places < reach.max(axis=0) - depth)).all(axis=1)
    return int(ndimage.label(deep, np.ones((3, 3)))[1])
