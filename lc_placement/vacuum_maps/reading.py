"""From the colours of a vacuum's map to free cells. Paths, icons and labels are floor like the rest."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from lc_placement.floor import Mask
from lc_placement.map_image import Picture
from lc_placement.masks import as_cells, grown, opened
from lc_placement.vacuum_maps.overlays import CELL, WHITE, WIDEST_PATH, find_overlays
from lc_placement.vacuum_maps.palette import (
    CLEAR,
    GREYISH,
    Colours,
    Palette,
    chroma,
    colours_of,
    find_palette,
)

_FINEST = 0.0125  # metres per pixel; a finer picture is reduced, which saves time and loses no wall
_MOST_PIXELS = 4_000_000  # pixels; a larger picture is read more coarsely, to bound time and memory
_LARGEST_HOME = 100  # metres along a vacuum's picture; a larger one in colours is a visitors' map
_MOSTLY_FILLED = 0.75  # share of what the outer walls enclose that must not have the background's colour
_DARKER = 40  # levels of luma by which a grey must be darker than the floor to be a wall
# Levels by which a pixel may miss every blend of floor and wall, and the weight of chroma in that.
_CRISP, _LOSSY = (16, 1.0), (20, 0.3)


class VacuumMap(NamedTuple):
    """A picture whose rooms are areas of colour."""

    colours: Colours
    palette: Palette
    pixel: float  # metres


def vacuum_map_in(picture: Picture, pixel: float, sure: bool) -> VacuumMap | None:
    """None if it shows no such rooms or, unless one is `sure`, if it looks like a grid or a drawing."""
    if not sure and max(picture.grey.shape) * pixel > _LARGEST_HOME:
        return None
    step = max(int(_FINEST / pixel), math.ceil(math.sqrt(picture.grey.size / _MOST_PIXELS)))
    colours, pixel = colours_of(picture, step), pixel * step
    palette = find_palette(colours, pixel)
    if palette and (sure or _has_painted_rooms(colours, palette, pixel)):
        return VacuumMap(colours, palette, pixel)
    return None


def _has_painted_rooms(colours: Colours, palette: Palette, pixel: float) -> bool:
    holes = opened(palette.background & ~palette.outside, WIDEST_PATH / pixel)
    if np.count_nonzero(palette.floor) < _MOSTLY_FILLED * np.count_nonzero(palette.floor | holes):
        return False
    floor = colours[opened(palette.floor, WIDEST_PATH / 2 / pixel)]
    white = (floor[:, 0] >= WHITE) & (chroma(floor) <= GREYISH / 2)
    if np.count_nonzero(chroma(floor) > GREYISH / 2) > 0.25 * len(floor):
        return True
    if (chroma(colours[palette.outside]) > GREYISH / 2).mean() > 0.5:
        return True
    return bool(len(palette.walls) and np.count_nonzero(white) < 0.1 * len(floor))


def read_cells(vacuum_map: VacuumMap) -> tuple[Mask, Mask, float]:
    """The free cells, those outdoors, and their size in metres."""
    colours, palette, pixel = vacuum_map
    walls = _wall_pixels(colours, palette)
    overlays = find_overlays(walls, colours, palette, pixel)
    walls &= ~overlays
    patches, radius = palette.background & ~palette.outside & ~overlays, WIDEST_PATH / 2 / pixel
    holes = patches & grown(opened(patches, radius), radius)
    cell = max(CELL, pixel)
    unseen = palette.outside | holes | (colours[..., 0] == CLEAR[0])
    free = ~as_cells(walls | unseen, pixel / cell)
    free[[0, -1]] = free[:, [0, -1]] = False  # a room that the picture's edge cuts off is not open
    return free, ~as_cells(~palette.outside, pixel / cell), cell


def _wall_pixels(colours: Colours, palette: Palette) -> Mask:
    """The pixels that are nearer to a wall's colour than to that of the floor beside them."""
    others = ~palette.floor & ~palette.background
    nearest = ndimage.distance_transform_edt(~palette.floor, return_distances=False, return_indices=True)
    seen, floor = colours[others], colours[tuple(axis[others] for axis in nearest)]
    tolerance, weight = _LOSSY if palette.lossy else _CRISP
    weights = np.array([1, weight, weight], np.float32)
    change = (seen - floor) * weights
    is_wall = (chroma(seen) <= GREYISH) & (change[:, 0] < -_DARKER)
    for wall in [*palette.walls, np.zeros(3)]:
        whole = (wall - floor) * weights
        share = (change * whole).sum(axis=1) / np.maximum((whole**2).sum(axis=1), 1)
        miss = np.linalg.norm(change - np.minimum(share, 1)[:, None] * whole, axis=1)
        is_wall |= (share >= 0.5) & (miss <= tolerance) & (np.linalg.norm(whole, axis=1) > tolerance)
    others[others] = is_wall
    return others
