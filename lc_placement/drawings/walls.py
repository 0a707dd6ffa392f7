"""Telling walls from the thin lines of dimensions, grids and furniture."""

import math

import numpy as np
from scipy import ndimage

from lc_placement.drawings.doors import Door
from lc_placement.drawings.ink import Ink
from lc_placement.floor import Mask
from lc_placement.masks import closed, counts, grown, long_pieces, opened, paint, pieces, shrunk, touching

_THINNEST_WALL = 0.06  # metres
_WALL_TO_PEN = 1.6  # a wall is at least so many times as wide as a swing's line, or as a pixel
_HOLLOW = 0.32  # metres; the widest gap between a wall's two lines, through which no robot would pass
_SHORTEST_WALL = 1.5  # metres; less may be an arrowhead, or a figure that touches its line
_NARROWEST_PATTERN = 2.5  # metres; no wall is so thick, and little furniture
_FEW_HEAVY = 0.25  # share of the ink; with less in heavy walls, the walls are drawn as thin lines
_AT_JAMB = 0.2  # metres
_LARGEST_COLUMN = 0.4  # square metres; less than a narrow door sweeps
_LONGEST_FURNITURE = 8.0  # metres
_LARGEST_FURNITURE = 6.0  # square metres; a larger outline may be a room, and is reported as one
_FRAME_SPAN = 0.7  # share of the sheet's width and of its height
_FRAMED = (0.05, 0.25)  # least share of a frame that its building takes up, with heavier walls and with any
_FINE_FRAME = 0.12  # metres; an outer wall is thicker
_WIDEST_FRAME = 0.3  # metres; 1.4 mm on paper at 1:200


def heavy_walls(strokes: Mask, ink: Ink, pen: float) -> Mask | None:
    """The long strokes that are broad or double. None if the drawing has too few to go by."""
    width = max(_THINNEST_WALL / ink.pixel, _WALL_TO_PEN * max(pen, 1))
    filled = closed(strokes, max(_HOLLOW / 2 / ink.pixel, 1))
    cover = np.where(grown(filled & ~strokes, 1) & filled, np.float32(1), ink.cover * strokes)
    # Blurred, the middle of a line tells its width at any angle.
    middles = ndimage.gaussian_filter(cover, 0.6 * width) >= math.erf(1 / (1.2 * math.sqrt(2)))
    heavy = grown(middles, max(0.6 * width, 1.5)) & filled
    labels, _ = pieces(heavy)
    solid = (counts(labels, ink.broad) > 0.6 * counts(labels, heavy))[labels]
    heavy = long_pieces(heavy, _SHORTEST_WALL / ink.pixel) | solid
    # A pattern that was not known for hatching must not turn a whole room into wall unnoticed.
    patterned = opened(heavy, _NARROWEST_PATTERN / 2 / ink.pixel) & shrunk(heavy, _HOLLOW / ink.pixel)
    heavy &= ~patterned | ink.broad
    return heavy if (heavy & strokes).sum() > _FEW_HEAVY * strokes.sum() else None


def sheet_frame(strokes: Mask, doors: list[Door], pixel: float) -> Mask:
    """A border round the sheet, with its title block: a doorless rectangle around a building."""
    labels, boxes = pieces(strokes)
    with_door = counts(labels, _jambs(doors, strokes, pixel)) > 0
    areas = np.array([0, *(labels[box].size for box in boxes)])
    frames = np.zeros(len(areas), bool)
    for label, box in enumerate(boxes, 1):
        if with_door[label] or min(np.divide(labels[box].shape, labels.shape)) < _FRAME_SPAN:
            continue
        piece, rim = labels[box] == label, math.ceil(2 * _WIDEST_FRAME / pixel)
        sides = piece[:rim], piece[-rim:], piece.T[:rim], piece.T[-rim:]
        others = np.setdiff1d(labels[box], (0, label))
        if min(side.any(axis=0).mean() for side in sides) < 0.95 or not len(others):
            continue
        inner = others[areas[others].argmax()]
        walls = _stroke_width(labels[boxes[inner - 1]] == inner, _HOLLOW / 2 / pixel)
        share, width = areas[inner] / areas[label], _stroke_width(piece)
        frames[label] = (share >= _FRAMED[0] and width < walls) or (
            share >= _FRAMED[1] and width * pixel < _FINE_FRAME
        )
    return np.asarray(frames[labels])


def _stroke_width(piece: Mask, bridging: float = 0.0) -> float:
    """Twice the area over the outline, in pixels."""
    piece = closed(np.pad(piece, math.ceil(bridging) + 1), bridging)
    return 2 * float(piece.sum()) / float(np.diff(piece, axis=0).sum() + np.diff(piece, axis=1).sum())


def thin_walls(strokes: Mask, heavy: Mask, doors: list[Door], pixel: float) -> Mask:
    """The thin lines that are obstacles after all: those that hold a door, and outlines that stand alone."""
    thin = strokes & ~heavy
    labels, _ = pieces(_jambs(doors, strokes, pixel))
    partitions = touching(thin, (labels > 0) & (counts(labels, heavy) == 0)[labels])
    return partitions | _furniture(strokes, heavy, pixel) | _columns(strokes, pixel)


def _columns(strokes: Mask, pixel: float) -> Mask:
    """Small closed outlines, also where they touch a wall. Tiles are as small, but come in numbers."""
    cells, _ = ndimage.label(~strokes)
    small = (counts(cells, ~strokes) * pixel**2 <= _LARGEST_COLUMN)[cells] & ~strokes
    small = touching(small, shrunk(small, _HOLLOW / 2 / pixel - 1))
    groups, _ = pieces(outlined := grown(small, 0.08 / pixel + 1) & (small | strokes))
    return np.asarray(outlined & (counts(groups, small) * pixel**2 <= 2 * _LARGEST_COLUMN)[groups])


def _furniture(strokes: Mask, heavy: Mask, pixel: float) -> Mask:
    """The closed outlines that are no part of the walls. Small ones are filled."""
    labels, boxes = pieces(strokes)
    found, with_heavy = np.zeros_like(strokes), counts(labels, heavy) > 0
    for label, box in enumerate(boxes, 1):
        piece = labels[box] == label
        if with_heavy[label] and max(piece.shape) * pixel > _LONGEST_FURNITURE:
            continue
        inside = ndimage.binary_fill_holes(piece) & ~piece
        if inside.sum() * pixel**2 <= _LARGEST_FURNITURE:
            found[box] |= inside | piece & grown(inside, _AT_JAMB / pixel)
        elif not with_heavy[label]:
            found[box] |= piece
    return found


def _jambs(doors: list[Door], like: Mask, pixel: float) -> Mask:
    jambs = np.zeros_like(like)
    for door in doors:
        for jamb in door.jambs:
            reach = door.shut * _AT_JAMB / pixel
            paint(jambs, jamb - reach, jamb + reach, _AT_JAMB / pixel)
    return jambs
