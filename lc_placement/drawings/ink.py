"""Telling ink from paper, whatever their colours."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_placement.floor import Mask
from lc_placement.map_image import Grey
from lc_placement.masks import opened

Shares = NDArray[np.float32]

# Metres per pixel at which a drawing is read; fine enough to part the two lines of a hollow wall.
_PIXEL = 0.025
_MOST_PIXELS = 10_000_000  # pixels; a larger sheet is read more coarsely, to bound time and memory
_WIDEST_STROKE = 0.8  # metres; a tint that is wider is a room's fill
# Share of full ink's contrast from which a pixel is ink; a smoothed hairline has little more.
_FAINTEST = 0.25
# Bounds on that threshold, in grey levels; the first is above a scan's grain, the second above JPEG's
# ringing.
_CONTRASTS = (12, 48)
# Share of full ink's contrast from which an area of any width is ink, so that thick black walls are no tint.
_SOLID = 0.8
# Metres of width from which a stroke is no mere line; no door swing or hatch line is drawn so broad.
_BROAD = 0.1


@dataclass(frozen=True, eq=False)
class Ink:
    """The strokes of a drawing. The first row is the bottom one."""

    mask: Mask
    cover: Shares  # how much of each pixel is inked, which tells widths finer than a pixel
    pixel: float  # metres

    @cached_property
    def broad(self) -> Mask:
        """The strokes that are too broad to be mere lines."""
        return opened(self.cover > 0.5, max(_BROAD / 2 / self.pixel, 1.5)) & self.mask

    @cached_property
    def normals(self) -> Shares:
        """The angle, from 0 to pi, of the direction that is square to the stroke at each pixel."""
        up, right = (ndimage.gaussian_filter(self.cover, 0.7, order) for order in ((1, 0), (0, 1)))
        # Doubled angles let the opposite slopes on a line's two sides add up.
        sin = ndimage.gaussian_filter(2 * up * right, 1.2)
        cos = ndimage.gaussian_filter(right * right - up * up, 1.2)
        return np.asarray(np.arctan2(sin, cos) / 2 % np.float32(np.pi))

    @cached_property
    def lines(self) -> tuple[NDArray[np.intp], NDArray[np.intp], Shares]:
        """The row, the column and the normal of each pixel of a stroke that is not broad."""
        rows, columns = np.nonzero(self.mask & ~self.broad)
        return rows, columns, self.normals[rows, columns]


def ink_depth(grey: Grey) -> Grey:
    """The picture with its ink high and its paper low. The ink is on the side where the extremes lie."""
    darkest, paper, lightest = np.percentile(grey[::3, ::3], (0.1, 50, 99.9))
    return 255 - grey if paper - darkest >= lightest - paper else grey


def find_ink(grey: Grey, pixel: float) -> Ink:
    """Ink is what stands out from its surroundings."""
    step = max(round(_PIXEL / pixel), math.ceil(math.sqrt(grey.size / _MOST_PIXELS)))
    peak, mean = pooled(ink_depth(grey), step)
    pixel *= step
    ground = ndimage.grey_opening(mean, size=2 * max(round(_WIDEST_STROKE / 2 / pixel), 2) + 1)
    ground += np.median((mean - ground)[::3, ::3])  # an opening follows the troughs of the grain
    contrast = peak - ground
    grain = 4 * float(np.median(abs(contrast[::3, ::3])))
    marked = contrast > max(_CONTRASTS[0], grain)
    if not marked.any():
        return Ink(marked, np.zeros_like(mean), pixel)
    full, blank = float(np.percentile(peak[marked], 90)), float(np.median(ground[::3, ::3]))
    least = max(float(np.clip(_FAINTEST * (full - blank), *_CONTRASTS)), grain)
    solid = mean - blank > max(_SOLID * (full - blank), least)
    # A faint pixel beside a much stronger one is that stroke's halo, or JPEG's ringing.
    mask = (contrast > least) & (contrast > 0.3 * ndimage.maximum_filter(contrast, 7)) | solid
    cover = np.clip((mean - ground) / np.maximum(full - ground, least), 0, 1) * mask
    level = mean - ground > np.maximum(0.7 * ndimage.maximum_filter(contrast, 3), least)
    cover[solid | opened(level, 1.5)] = 1  # a wall in grey is as much a wall as one in black
    return Ink(mask, cover.astype(np.float32), pixel)


def pooled(depth: Grey, step: int) -> tuple[Shares, Shares]:
    """The greatest and the mean value of each block. The greatest keeps hairlines."""
    depth = np.pad(depth, [(0, -size % step) for size in depth.shape], mode="edge")
    rows = depth.reshape(-1, step, depth.shape[1])
    shape = len(rows), -1, step
    peak = rows.max(axis=1).reshape(shape).max(axis=2).astype(np.float32)
    return peak, rows.mean(axis=1, dtype=np.float32).reshape(shape).mean(axis=2)
