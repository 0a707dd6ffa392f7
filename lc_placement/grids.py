"""The floor of an occupancy grid, read as nav2's map server does unless that would lose much of it."""

import logging
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lc_placement.drawings.lettering import find_lettering
from lc_placement.drawings.outdoors import reached_from_outside
from lc_placement.drawings.recognition import is_drawn_plan
from lc_placement.floor import Floor, Mask
from lc_placement.floor_settings import FloorSettings
from lc_placement.map_image import UNKNOWN_GREY, Picture
from lc_placement.map_yaml import MapDescription
from lc_placement.masks import border_of, grown, joined_to_edge, shrunk
from lc_placement.streaks import find_streaks
from lc_placement.unplanned import PicturedFloor

_WIDE = 0.5  # metres across from which an area may be a floor; a line or a letter is narrower
_LITTLE_FLOOR = 0.1  # share of the transparent rooms' area below which opaque floor is only a detail
_CUTS = (80, 140, 238)  # grey levels at which black, regular and light letters have their clearest shape
_COLOURFUL = 40  # levels between a pixel's highest and lowest channel from which it is no grey
# Shares of the floor that streaks must block to get a note, and to be filled unasked. Below the second, as on
# most real scans, a map is read cell for cell as other programs read it.
_STREAKS_NOTED, _STREAKS_FILLED = 0.03, 0.15
_USUAL_RADIUS = FloorSettings.robot_radius  # metres; what streaks block is judged alike for every robot

_log = logging.getLogger(__name__)


def free_cells(path: Path, picture: Picture, description: MapDescription, grey_is_free: bool = False) -> Mask:
    """By the map server's rules, except for grey 205, which as floor would join outside and inside."""
    levels = _free_levels(description)
    if levels[UNKNOWN_GREY] and not grey_is_free:
        levels[UNKNOWN_GREY] = False
        if (picture.grey == UNKNOWN_GREY).any():
            _log.info(
                "%s: grey 205 stays unknown, though free_thresh %g would make it free; "
                "--grey-is-free reads it as nav2 does",
                path,
                description.free_thresh,
            )
    return levels[picture.grey] & ~_transparent(picture, description)


def grid_floor(
    path: Path, picture: Picture, description: MapDescription, settings: FloorSettings
) -> PicturedFloor:
    """With --read-as grid, nothing is mended that is not asked for."""
    mending, cell = settings.read_as == "auto" and description.mode != "raw", description.resolution
    free, outdoors = free_cells(path, picture, description, settings.grey_is_free), None
    if mending and _is_ink_on_nothing(picture, free, cell):
        _log.info("%s: its transparent background is taken for paper, and not for unknown cells", path)
        picture = Picture(picture.as_dark_ink())
        description = MapDescription(description.image, cell, description.origin)
        free = _free_levels(description)[picture.grey] | (picture.grey == UNKNOWN_GREY)
        outdoors = reached_from_outside(~free, cell) & free
        outdoors = outdoors if shrunk(free & ~outdoors, _WIDE / 2 / cell).any() else None
    if mending and not description.negate and picture.alpha is None:
        free |= _lettering(path, picture, free, cell)
    causes = _causes(picture, description, free)
    streaks = find_streaks(free, _unknown_between_rays(picture, description, causes), cell)
    if streaks.any() and _should_fill(path, Floor(free, cell), streaks, mending, settings.fill_streaks):
        free |= streaks
    causes = {"streaks": streaks & ~free} | {name: mask & ~streaks for name, mask in causes.items()}
    areas = {name: float(np.count_nonzero(mask)) * cell**2 for name, mask in causes.items()}
    free = free if outdoors is None else free & ~outdoors
    return PicturedFloor(free, cell, description.origin, outdoors=outdoors, not_free=areas)


def _occupancy(description: MapDescription) -> NDArray[np.float64]:
    """Of each grey level, from 0 to 1."""
    brightness = np.arange(256) / 255
    return np.asarray(brightness if description.negate else 1 - brightness)


def _free_levels(description: MapDescription) -> NDArray[np.bool_]:
    if description.mode == "raw":
        return np.asarray(np.arange(256) == 0)
    limit = description.free_thresh
    if description.mode == "scale":  # there, whatever rounds to 0 of 100 is free too
        limit += max(description.occupied_thresh - limit, 0) * 0.005
    return np.asarray(_occupancy(description) <= limit)


def _transparent(picture: Picture, description: MapDescription) -> Mask:
    if picture.alpha is None or description.mode == "raw":
        return np.zeros(picture.grey.shape, bool)
    return np.asarray(picture.alpha < 255)


def _is_ink_on_nothing(picture: Picture, free: Mask, cell: float) -> bool:
    """A scan has an opaque floor, and is transparent only where it is unknown. Here the rooms are."""
    if picture.alpha is None or not picture.alpha.any():
        return False
    clear = picture.alpha < 255
    floor, rooms = (shrunk(mask, _WIDE / 2 / cell) for mask in (free, clear & ~joined_to_edge(clear)))
    if not floor.any():
        return bool(shrunk(clear, _WIDE / 2 / cell).any())
    return bool(np.count_nonzero(floor) < _LITTLE_FLOOR * np.count_nonzero(rooms))


def _lettering(path: Path, picture: Picture, free: Mask, cell: float) -> Mask:
    """A scan's clutter can pass for writing, so only plans that were drawn are searched."""
    if not is_drawn_plan(picture.grey, cell):
        return np.zeros_like(free)
    letters = find_lettering(~free, cell, *(picture.grey < level for level in _CUTS))
    if letters.any():
        _log.info("%s: its lettering is taken for floor. --read-as grid keeps it as obstacles", path)
    return letters


def _causes(picture: Picture, description: MapDescription, free: Mask) -> dict[str, Mask]:
    """The cells that are not free, and yet no walls, by the names of `unplanned.CAUSES`."""
    transparent = _transparent(picture, description)
    levels = _occupancy(description) < description.occupied_thresh
    grey, causes = levels[picture.grey] & ~free & ~transparent, {}
    if picture.rgb is not None:
        causes["coloured"] = (np.ptp(picture.rgb, axis=2) >= _COLOURFUL) & ~free & ~transparent
        grey &= ~causes["coloured"]
    if grey.any() or transparent.any():
        around = joined_to_edge(grey | transparent)
        causes |= {"unknown": around, "unknown_indoors": grey & ~around, "transparent": transparent & ~around}
    return causes


def _unknown_between_rays(picture: Picture, description: MapDescription, causes: dict[str, Mask]) -> Mask:
    """A grey that is darker than the one of unknown cells is some evidence of a wall."""
    if "unknown" not in causes:
        return np.zeros(picture.grey.shape, bool)
    occupancy = _occupancy(description)
    around = border_of(picture.grey)[border_of(causes["unknown"])]
    usual = occupancy[np.bincount(around).argmax()] if len(around) else 0.0
    light = occupancy <= max(usual, 1 - UNKNOWN_GREY / 255) + 0.02
    unknown = causes["unknown"] | causes["unknown_indoors"] | causes["transparent"]
    return np.asarray(unknown & (light[picture.grey] | _transparent(picture, description)))


def _should_fill(path: Path, grid: Floor, streaks: Mask, mending: bool, asked: bool) -> bool:
    radius = _USUAL_RADIUS / grid.resolution + 1e-6
    after = shrunk(grid.free | streaks, radius)
    blocked = int(np.count_nonzero(after & grown(streaks, radius)))
    share = blocked / max(int(np.count_nonzero(after)), 1)
    fill = asked or (mending and share >= _STREAKS_FILLED)
    if share >= _STREAKS_NOTED and not asked:
        _log.info(
            "%s: thin streaks of unknown cells between laser rays %s %.1f m2%s",
            *(path, "would block" if fill else "block", blocked * grid.resolution**2),
            ", so they are taken for floor. --read-as grid keeps them"
            if fill
            else ". --fill-streaks takes them for floor",
        )
    return fill
