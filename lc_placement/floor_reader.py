"""The one floor loader. It reads a map as nav2's map server does, except for grey 205."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_placement.floor import Floor, Mask, cells_of, values_at
from lc_placement.map_image import read_grey
from lc_placement.map_yaml import MapDescription, read_description
from lc_sensing.errors import InputError
from lc_sensing.settings import Settings, setting

_UNKNOWN_GREY = 205
_IMAGE_SUFFIXES = (".pgm", ".png", ".bmp", ".jpg", ".jpeg", ".tif", ".tiff", ".pbm", ".ppm", ".gif")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FloorSettings(Settings):
    """How a map becomes the floor that a robot drives on."""

    robot_radius: float = setting(0.15, "the robot's radius, in metres", (0, 2))
    resolution: float = setting(0.0, "metres per pixel of a bare image; 0 for a YAML file", (0, 10))
    free_thresh: float = setting(-1.0, "replaces the map's free_thresh; -1 keeps it", (-1, 1))
    grey_is_free: bool = setting(False, "let free_thresh decide on grey 205, as nav2 does")
    start: str = setting("", "X,Y of a point in the region to use; empty takes the largest")


def read_floor(path: Path, settings: FloorSettings | None = None) -> Floor:
    """Read a map's YAML file, or a bare image if the settings give its resolution."""
    settings = settings or FloorSettings()
    floor = replace(_read(path, settings), robot_radius=settings.robot_radius, start=_point(settings.start))
    try:
        regions, _ = ndimage.label(floor.free)
        region = regions == regions[floor.reachable][0]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if region[[0, -1]].any() or region[:, [0, -1]].any():
        _log.warning(
            "%s: free space reaches the edge of the image, so the outside may count as floor. "
            "Give a point indoors with --start X,Y, or a lower --free-thresh if the outside is grey.",
            path,
        )
    return floor


def read_zone(path: Path, floor: Floor) -> Mask:
    """The reachable cells that are free in a second map, which may have another grid."""
    bare = path.suffix.lower() in _IMAGE_SUFFIXES
    zone = _read(path, FloorSettings(resolution=floor.resolution if bare else 0.0))
    zone = replace(zone, origin=floor.origin) if bare else zone
    mask = floor.reachable.copy()
    mask[floor.reachable] = values_at(zone.free, zone.to_grid(floor.to_metres(cells_of(mask))))
    if not mask.any():
        raise InputError(f"{path}: the zone has no free cell on the reachable floor")
    return mask


def _read(path: Path, settings: FloorSettings) -> Floor:
    path = path.expanduser()
    if path.suffix.lower() not in _IMAGE_SUFFIXES:
        if settings.resolution:
            raise InputError(f"{path}: --resolution is for bare images; a YAML file states its own")
        description = read_description(path)
    elif settings.resolution >= 0.001:
        description = MapDescription(path, settings.resolution)
    else:
        raise InputError(f"{path}: a bare image needs --resolution, in metres per pixel from 0.001")
    if settings.free_thresh >= 0:
        description = replace(description, free_thresh=settings.free_thresh)
    grey, opaque = read_grey(description.image)
    levels = _free_levels(description)
    if levels[_UNKNOWN_GREY] and not settings.grey_is_free:
        levels[_UNKNOWN_GREY] = False
        if (grey == _UNKNOWN_GREY).any():
            _log.info(
                "%s: grey 205 stays unknown, though free_thresh %g would make it free; "
                "--grey-is-free reads it as nav2 does",
                path,
                description.free_thresh,
            )
    free = levels[grey] & (opaque | (description.mode == "raw"))
    return Floor(free, description.resolution, description.origin)


def _free_levels(description: MapDescription) -> NDArray[np.bool_]:
    grey = np.arange(256)
    if description.mode == "raw":
        return np.asarray(grey == 0)
    occupancy = grey / 255 if description.negate else 1 - grey / 255
    limit = description.free_thresh
    if description.mode == "scale":  # there, whatever rounds to 0 of 100 is free too
        limit += max(description.occupied_thresh - limit, 0) * 0.005
    return np.asarray(occupancy <= limit)


def _point(text: str) -> tuple[float, float] | None:
    if not text:
        return None
    try:
        x, y = (float(part) for part in text.split(","))
    except ValueError:
        x = y = np.nan
    if not np.isfinite([x, y]).all():
        raise InputError(f"start is {text!r}, not X,Y in metres")
    return x, y
