"""Telling an architect's drawing from an occupancy grid."""

import numpy as np
from PIL import Image
from scipy import ndimage

from lc_placement.drawings.straight import main_directions, straight_strokes
from lc_placement.floor import Mask
from lc_placement.map_image import FREE_GREY, UNKNOWN_GREY, Grey
from lc_placement.masks import border_of, long_pieces, rim_of, shrunk

_SAVED_LEVELS = [0, UNKNOWN_GREY, FREE_GREY]  # for occupied, unknown and free, as map savers write them
_NOTABLE = 0.003  # share of a picture from which a grey level counts as used; less may be stray pixels
_MOSTLY = 0.6  # share of a picture that must have a saver's grey levels; the rest may have been edited
_LIGHTER = 20  # grey levels by which a grid's floor stands out from what surrounds it
_WIDE = 0.8  # metres across that a light area must be to count as a grid's floor; a hollow wall is narrower
# Grey levels within which a paper margin must lie, and along what share of the edge; loose, for scans and
# cropped lines.
_EVEN = (40, 0.8)
_FINE = 0.1  # metres of width below which a line counts as fine, as that of a door swing is
_MOST_INK = 0.3  # share of a drawn plan that may be dark; a scan with a black surround has more
# Metres, and the share of a drawn plan's walls that run straight for so long; a scan's walls are rough.
_STRAIGHT = (1.0, 0.7)
# Holes of a pixel or two for each pixel of the walls' outline, from which those are a laser's and no pen's.
_PINHOLES = 0.007


def is_saved_map(grey: Grey) -> bool:
    """Whether it has only the grey levels that a map saver writes, or is an edited copy of such a map."""
    shares = np.divide(Image.fromarray(grey[::-1]).histogram(), grey.size)
    occupied, unknown, free = saved = shares[_SAVED_LEVELS]
    if np.count_nonzero(shares) == np.count_nonzero(saved):
        return True
    if saved.sum() > _MOSTLY and free > max(_NOTABLE, shares[255]):
        return bool(unknown > _NOTABLE or occupied > free)
    return bool(shares[204:206].sum() > _MOSTLY and shares[254:].sum() > _NOTABLE)  # editors round both


def is_drawn_plan(grey: Grey, pixel: float) -> bool:
    """Whether a grid is no scan: it is mostly white, with smooth, straight walls and nothing unknown."""
    dark = grey < 128
    if not 0 < dark.mean() < _MOST_INK:
        return False
    unknown = (grey >= UNKNOWN_GREY - 1) & (grey <= UNKNOWN_GREY + 1)
    if unknown.mean() > _NOTABLE and shrunk(unknown, 1).any():
        return False
    walls = long_pieces(dark, 3 * _STRAIGHT[0] / pixel)
    if np.count_nonzero(Image.fromarray(grey).histogram()) <= len(_SAVED_LEVELS) and _is_pitted(walls):
        return False
    straight = straight_strokes(walls, main_directions(walls), _STRAIGHT[0] / pixel)
    return bool(np.count_nonzero(straight) > _STRAIGHT[1] * np.count_nonzero(walls))


def _is_pitted(walls: Mask) -> bool:
    pinholes = np.count_nonzero(np.bincount(ndimage.label(~walls)[0].ravel()) <= 2)
    return bool(pinholes > _PINHOLES * np.count_nonzero(rim_of(walls)))


def has_paper_margin(grey: Grey, pixel: float) -> bool:
    """A drawing has the same paper outside as inside. A grid is darker around its floor."""
    edge = border_of(grey).astype(int)
    paper = int(np.median(edge))
    if np.mean(abs(edge - paper) < _EVEN[0]) < _EVEN[1]:
        return False
    step = max(int(_WIDE / 8 / pixel), 1)
    lighter = grey[::step, ::step] > min(paper + _LIGHTER, 255)
    return bool(shrunk(lighter, _WIDE / 2 / pixel / step).sum() <= 0.1 * lighter.sum())


def has_fine_lines(grey: Grey, pixel: float) -> bool:
    """A quick test that spares a large plain grid the search for door swings."""
    dark = grey < (int(grey.min()) + int(grey.max())) // 2
    side = max(round(_FINE / pixel), 2)
    return bool((dark & ~ndimage.grey_opening(dark, size=side)).any())
