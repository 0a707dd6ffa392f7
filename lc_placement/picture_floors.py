"""The floor of a picture: whether it is a drawing, a vacuum's map or an occupancy grid."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from lc_core.errors import InputError
from lc_placement.drawings.floors import drawn_floor, fits_a_drawing, require_plausible
from lc_placement.drawings.reading import Strokes, find_strokes, read_strokes
from lc_placement.drawings.recognition import has_fine_lines, has_paper_margin, is_saved_map
from lc_placement.floor_settings import FloorSettings
from lc_placement.grids import grid_floor
from lc_placement.map_image import FREE_GREY, UNKNOWN_GREY, Grey, Picture
from lc_placement.map_yaml import MapDescription
from lc_placement.unplanned import PicturedFloor
from lc_placement.vacuum_maps.palette import GREYISH, chroma
from lc_placement.vacuum_maps.reading import VacuumMap, read_cells, vacuum_map_in

_TELLING_DOORS = 2  # door swings that show an image to be a drawing; a laser scan's noise can pass for one
_MOST_ROOMS = 0.85  # share of the painted area that is floor, if a picture is rightly read as a drawing

_log = logging.getLogger(__name__)


def bare_floor(path: Path, picture: Picture, pixel: float, settings: FloorSettings) -> PicturedFloor:
    """Of an image with no YAML file. `pixel` is in metres."""
    description, grey = _with_threshold(MapDescription(path, pixel), settings), picture.on_paper()
    if settings.read_as == "drawing":
        require_plausible(max(grey.shape) * pixel)
        return drawn_floor(path, grey, pixel, find_strokes(grey, pixel), settings, sure=True)
    if settings.read_as == "vacuum":
        return _vacuum_floor(path, vacuum_map_in(picture, pixel, sure=True), description)
    if not _grid_is_asked_for(settings) and fits_a_drawing(grey, pixel) and not _is_scan(picture):
        rooms = vacuum_map_in(picture, pixel, sure=False)
        if strokes := _strokes_of_a_drawing(grey, pixel, rooms):
            return drawn_floor(path, grey, pixel, strokes, settings, sure=False)
        if rooms:
            return _vacuum_floor(path, rooms, description)
    if settings.read_as == "auto":
        _log.info("%s: read as an occupancy grid. --read-as drawing takes it for a drawing", path)
    return grid_floor(path, picture, description, settings)


def described_floor(
    path: Path, picture: Picture, description: MapDescription, settings: FloorSettings
) -> PicturedFloor:
    """Of a map's YAML file. That holds a grid, unless all of its rooms are painted."""
    description = _with_threshold(description, settings)
    if settings.read_as == "vacuum":
        return _vacuum_floor(path, vacuum_map_in(picture, description.resolution, sure=True), description)
    plain = description.mode == "trinary" and not description.negate
    if plain and picture.rgb is not None and not _grid_is_asked_for(settings) and not _is_scan(picture):
        rooms = vacuum_map_in(picture, description.resolution, sure=False)
        if rooms and (chroma(rooms.colours[rooms.palette.floor]) > GREYISH / 2).mean() > 0.5:
            return _vacuum_floor(path, rooms, description)
    return grid_floor(path, picture, description, settings)


def _strokes_of_a_drawing(grey: Grey, pixel: float, rooms: VacuumMap | None) -> Strokes | None:
    """A drawing has a paper margin or door swings. With painted rooms, only the swings tell it."""
    on_paper = has_paper_margin(grey, pixel)
    if not (on_paper or has_fine_lines(grey, pixel)):
        return None
    strokes = find_strokes(grey, pixel)
    if not on_paper and len(strokes.doors) < _TELLING_DOORS:
        return None
    if rooms is None:
        return strokes
    if not strokes.doors:
        return None
    # A vacuum's rough walls can pass for swings, but then its rooms do not come out as a drawing's.
    reading = read_strokes(strokes, FloorSettings().corrections(), all_lines=False)
    painted = np.count_nonzero(rooms.palette.floor) * rooms.pixel**2
    return strokes if np.count_nonzero(reading.free) * reading.cell**2 > _MOST_ROOMS * painted else None


def _with_threshold(description: MapDescription, settings: FloorSettings) -> MapDescription:
    return (
        replace(description, free_thresh=settings.free_thresh) if settings.free_thresh >= 0 else description
    )


def _grid_is_asked_for(settings: FloorSettings) -> bool:
    has_grid_flag = settings.free_thresh >= 0 or settings.grey_is_free or settings.fill_streaks
    return settings.read_as == "grid" or has_grid_flag


def _is_scan(picture: Picture) -> bool:
    """Whether a map saver wrote it, which may have left unknown cells transparent."""
    if picture.alpha is None:
        return is_saved_map(picture.grey)
    opaque = picture.alpha == 255
    has_floor = np.count_nonzero(opaque & (picture.grey == FREE_GREY)) > 0.5 * np.count_nonzero(opaque)
    return bool(has_floor) and is_saved_map(np.where(opaque, picture.grey, np.uint8(UNKNOWN_GREY)))


def _vacuum_floor(path: Path, rooms: VacuumMap | None, description: MapDescription) -> PicturedFloor:
    if rooms is None:
        raise InputError("no room stands out from the background by its colour; check the scale")
    free, outdoors, cell = read_cells(rooms)
    _log.info(
        "%s: read as a vacuum's map, whose coloured areas are floor. --read-as grid goes by brightness", path
    )
    return PicturedFloor(free, cell, description.origin, outdoors=outdoors, read_as="vacuum")
