"""Finding what an app draws on top of its map in a wall's colour: icons, labels and the robot's path."""

import numpy as np
from scipy import ndimage

from lc_placement.drawings.lettering import find_lettering
from lc_placement.floor import Mask
from lc_placement.masks import counts, grown, long_pieces, opened, pieces, shrunk, touching
from lc_placement.vacuum_maps.palette import Colours, Palette

CELL = 0.05  # metres along a cell of a vacuum's own map, which its app enlarges
WHITE = 235  # luma from which a grey is the white floor of an occupancy grid, or paper
WIDEST_PATH = 0.2  # metres; a wider patch of the background's colour is a hole in the floor
_LARGEST_ICON = 2.5  # metres along an icon, or a label with a plate behind it
_LARGEST_ROBOT = 0.7  # metres across the robot's icon, which is white also on a white background
_MORE_SHADES = 4  # shades beyond those of the outer walls that show a piece to be smoothed
_EXACT = 7  # levels within which a pixel has a wall's own colour


def find_overlays(walls: Mask, colours: Colours, palette: Palette, pixel: float) -> Mask:
    """`walls` holds all pixels that have a wall's colour."""
    found = _plates(walls, palette, pixel) | _robots(walls, colours, palette, pixel)
    found |= _labels(walls & ~found, colours, palette, pixel)
    if not palette.lossy:  # JPEG gives real walls many shades too, and thins them out
        found |= _smooth_marks(walls & ~found, colours, palette.outside, pixel)
        found |= _paths(walls & ~found, palette.outside, pixel)
    return found


def _paths(walls: Mask, outside: Mask, pixel: float) -> Mask:
    """A path may have the walls' colour, but unlike the outer walls it is finer than the map's cells."""
    outer = walls & grown(outside, 2 * CELL / pixel)
    for side in range(round(CELL / pixel), 1, -1):
        broad = ndimage.binary_opening(walls, np.ones((side, side), bool))
        if np.count_nonzero(broad & outer) > 0.97 * np.count_nonzero(outer):
            return np.asarray(walls & ~broad)
    return np.zeros_like(walls)


def _plates(walls: Mask, palette: Palette, pixel: float) -> Mask:
    """The small dark outlines and plates, with the colours in them that are neither floor nor background."""
    blank, _ = ndimage.label(~walls)
    is_floor = counts(blank, palette.floor) > 0.5 * counts(blank, ~walls)
    enclosing = ~is_floor[blank]
    labels, _ = pieces(enclosing & ~long_pieces(enclosing, _LARGEST_ICON / pixel))
    painted = counts(labels, ~walls & ~palette.background) > 0.1 * counts(labels, labels > 0)
    return np.asarray(painted[labels])


def _robots(walls: Mask, colours: Colours, palette: Palette, pixel: float) -> Mask:
    """Small discs of another colour, with their outlines. These may be broken, or hold the paper's white."""
    fill = ~walls & ~palette.floor & (~palette.background | (colours[..., 0] >= WHITE))
    fill = opened(fill, WIDEST_PATH / 2 / pixel)
    fill &= ~long_pieces(fill, _LARGEST_ROBOT / pixel)
    labels, _ = pieces(walls)
    around = counts(labels, grown(fill, WIDEST_PATH / pixel)) == counts(labels, walls)
    outlines = around[labels] & walls
    return np.asarray(outlines | touching(fill, grown(outlines, 2)))


def _smooth_marks(walls: Mask, colours: Colours, outside: Mask, pixel: float) -> Mask:
    """The fine pieces with many more shades than the walls. Only what an app draws on top is smoothed."""
    labels, _ = pieces(walls & ~long_pieces(walls, _LARGEST_ICON / pixel))
    pairs = np.unique(labels[walls].astype(np.int64) * 256 + colours[walls][:, 0].clip(0) // 4)
    shades = np.bincount(pairs // 256, minlength=labels.max() + 1)
    outer = colours[walls & grown(outside, 2 * CELL / pixel)][:, 0]
    usual = np.count_nonzero(np.unique(outer // 4, return_counts=True)[1] > 0.02 * len(outer))
    is_fine = counts(labels, shrunk(walls, WIDEST_PATH / 2 / pixel)) == 0
    return np.asarray((is_fine & (shades >= usual + _MORE_SHADES))[labels] & (labels > 0))


def _labels(walls: Mask, colours: Colours, palette: Palette, pixel: float) -> Mask:
    """Clutter can pass for writing, but it has just the walls' colour, while letters have soft edges."""
    letters = find_lettering(walls, pixel, grown(walls, 1) & ~palette.floor & ~palette.background)
    seen, soft = colours[letters], letters.copy()
    soft[letters] = np.all([abs(seen - wall).max(axis=1) > _EXACT for wall in palette.walls], axis=0)
    words, _ = pieces(grown(letters, 2 * CELL / pixel))
    return np.asarray(letters & (counts(words, soft) > 0.02 * counts(words, letters))[words])
