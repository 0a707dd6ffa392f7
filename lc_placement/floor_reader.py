"""The one floor loader, for a map server's map, a drawing or a vacuum's map."""

import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from lc_core.errors import InputError
from lc_placement.corrections import Corrections, region_at
from lc_placement.drawings.floors import image_pixel, pdf_floor
from lc_placement.floor import Floor, Mask, cells_of, values_at
from lc_placement.floor_kinds import FloorKind, floor_kind, naming
from lc_placement.floor_settings import FloorSettings
from lc_placement.grids import free_cells
from lc_placement.map_image import read_picture
from lc_placement.map_yaml import MapDescription, image_of, read_description
from lc_placement.picture_floors import bare_floor, described_floor
from lc_placement.unplanned import PicturedFloor, doubtful_areas, in_words, picture_area

__all__ = ["FloorSettings", "floor_files", "read_floor", "read_zone"]

_log = logging.getLogger(__name__)


def read_floor(path: Path, settings: FloorSettings | None = None) -> PicturedFloor:
    """Read a map's YAML file or, if the settings give its scale, a bare image or a PDF."""
    settings = settings or FloorSettings()
    start, corrections = _point(settings.start), settings.corrections()
    floor = _read(path.expanduser(), settings)
    with naming(path):
        floor = floor if floor.drawing else _corrected(floor, corrections)
        floor = replace(floor, robot_radius=settings.robot_radius, start=start)
        if start and floor.outdoors is not None and values_at(floor.outdoors, floor.to_grid(start)):
            raise InputError(f"the start point {start} counts as outdoors; --indoors X,Y corrects that")
        _require_room(floor)
        _warn(path, floor)
    return floor


def floor_files(path: Path) -> tuple[Path, ...]:
    """The files that a floor is read from. It is quick and silent, and leaves faults to `read_floor`."""
    path = path.expanduser()
    with suppress(InputError, OSError):
        if path.is_file() and floor_kind(path) is FloorKind.YAML:  # a pipe can be read only once
            return path, image_of(path)
    return (path,)


def read_zone(path: Path, floor: Floor) -> Mask:
    """The reachable cells that are free in a second map, which may have another grid."""
    path = path.expanduser()
    kind = floor_kind(path)
    if kind is FloorKind.PDF:
        raise InputError(f"{path}: this is a PDF document, not a zone; give a map's YAML file or an image")
    bare = kind is FloorKind.IMAGE
    description = MapDescription(path, floor.resolution, floor.origin) if bare else read_description(path)
    free = free_cells(path, read_picture(description.image, upright=False), description)
    zone = Floor(free, description.resolution, description.origin)
    if bare and isinstance(floor, PicturedFloor) and floor.read_as != "grid":
        # It was painted on the floor's picture, whose pixels are not the floor's cells.
        zone = replace(zone, resolution=floor.resolution * floor.free.shape[1] / free.shape[1])
    mask = floor.reachable.copy()
    mask[floor.reachable] = values_at(zone.free, zone.to_grid(floor.to_metres(cells_of(mask))))
    if not mask.any():
        raise InputError(f"{path}: the zone has no free cell on the reachable floor")
    return mask


def _require_room(floor: PicturedFloor) -> None:
    """If the robot fits nowhere, its radius is seldom the cause."""
    if floor.clearance.max() > floor.robot_radius + 1e-9:
        return
    narrow = float(np.count_nonzero(floor.free)) * floor.resolution**2
    areas = {**floor.not_free, "narrow": narrow}
    areas["walls"] = picture_area(floor) - sum(areas.values())
    raise InputError(
        f"no free place is wide enough for a robot of radius {floor.robot_radius:g} m. "
        f"The picture has {'. '.join(in_words(areas))}"
    )


def _warn(path: Path, floor: PicturedFloor) -> None:
    survey = floor.survey
    if doubtful := doubtful_areas(floor):
        _log.warning(
            "%s: %.1f m2 are planned, and %.1f m2 that may be floor are not. %s",
            *(path, floor.area, sum(doubtful.values()), ". ".join(in_words(doubtful))),
        )
    if survey.open_to_edge:
        _log.warning(
            "%s: free space reaches the edge of the image, so the outside may count as floor. "
            "Give a point indoors with --start X,Y, or a lower --free-thresh if the outside is grey.",
            path,
        )
    for room in survey.rooms[:1]:
        _log.warning(
            "%s: %.0f of %.0f m2 cannot be reached and are left out; the largest part is at (%g, %g). "
            "If a closed door is the cause, --door X,Y opens it.",
            *(path, survey.left_out_area, survey.left_out_area + survey.planned_area, room.x, room.y),
        )


def _read(path: Path, settings: FloorSettings) -> PicturedFloor:
    kind = floor_kind(path)
    if kind is FloorKind.PDF:
        with naming(path):
            return pdf_floor(path, settings)
    if kind is FloorKind.IMAGE:
        picture = read_picture(path)
        with naming(path):
            return bare_floor(path, picture, image_pixel(picture.grey, settings), settings)
    description = read_description(path)
    if settings.resolution:
        raise InputError(f"{path}: --resolution is for bare images; a YAML file states its own")
    if settings.measure or settings.scale or settings.read_as == "drawing":
        raise InputError(f"{path}: a YAML file states its scale and holds a grid; give the drawing itself")
    picture = read_picture(description.image, upright=False)
    with naming(path):
        return described_floor(path, picture, description, settings)


def _corrected(grid: PicturedFloor, corrections: Corrections) -> PicturedFloor:
    if corrections.indoors:
        raise InputError("--indoors is for drawings; on a grid, --start X,Y picks the region to use")
    if not any(corrections):
        return grid
    blocked, outdoors = ~grid.free, np.zeros_like(grid.free)
    corrections.redraw(blocked, grid)
    for point in corrections.outdoors:
        outdoors |= region_at(~blocked, grid, point, "--outdoors")
    corrections.open_doors(blocked, grid)
    if grid.outdoors is not None:
        outdoors |= grid.outdoors & blocked
    return replace(grid, free=~(blocked | outdoors), outdoors=outdoors if outdoors.any() else None)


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
