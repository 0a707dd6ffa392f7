"""The floor of a bare image or of a PDF's page: its scale, and whether it is a drawing at all."""

import logging
from pathlib import Path

import numpy as np

from lc_core.errors import InputError
from lc_placement.drawings.ink import Grey, ink_depth, pooled
from lc_placement.drawings.pdf import read_page
from lc_placement.drawings.reading import find_strokes, read_strokes
from lc_placement.drawings.recognition import has_fine_lines, has_paper_margin, is_saved_map
from lc_placement.drawings.sheet import MEASURE, Sheet, measured_unit, printed_unit, read_picture
from lc_placement.floor import Floor
from lc_placement.floor_kinds import FloorKind, floor_kind, naming
from lc_placement.floor_settings import FloorSettings
from lc_placement.survey import Source, SurveyedFloor, rooms_in

_PIXELS = (0.001, 10)  # least and most metres per pixel, as for a map's YAML file; others mean a wrong unit
_PAGE_PIXEL = 0.0125  # metres of floor per pixel at which a PDF is drawn; two of them make a pixel of the ink
_COARSEST = 0.25  # metres per pixel beyond which no door can be seen, so that an image is taken for a grid
_SIDES = (2, 1000)  # least and most metres along a sheet; one outside this has a wrong scale
_TELLING_DOORS = 2  # door swings that show an image to be a drawing; a laser scan's noise can pass for one
# Pixels along the longer side of the copy that pictures show; sharp enough, and small in memory.
_BACKDROP = 2400
_DOUBTFUL = 0.1  # share of the indoor area from which a walled-in region outdoors is worth a warning
_FIND_POINTS = "`lc floor FILE --ruler ruler.png` draws the sheet with axes to read the points from"

_log = logging.getLogger(__name__)


def unscaled_sheet(path: Path, page: int) -> tuple[Sheet, str]:
    """A drawing's picture, and the name of the unit in which --measure takes points on it."""
    path = path.expanduser()
    kind = floor_kind(path)
    if kind is FloorKind.IMAGE:
        return read_picture(path), "pixels"
    with naming(path):
        if kind is FloorKind.YAML:
            raise InputError("--ruler is for an image or a PDF; a YAML file states its scale")
        return read_page(path, page, lambda size: max(size) / _BACKDROP), "points"


def image_pixel(sheet: Sheet, settings: FloorSettings) -> float:
    """Metres per pixel."""
    height, width = sheet.grey.shape
    if settings.scale:
        raise InputError("--scale is for a PDF, which knows its paper's size; give --measure or --resolution")
    if settings.measure and settings.resolution:
        raise InputError("--measure and --resolution both give the scale; give only one")
    if not (settings.measure or settings.resolution):
        raise InputError(
            f"a bare image needs a scale: --resolution in metres per pixel, or --measure {MEASURE} with two "
            f"pixels from the top left corner and their real distance. {_FIND_POINTS}"
        )
    pixel = settings.resolution or measured_unit(settings.measure, (width, height), "pixels")
    if not _PIXELS[0] <= pixel <= _PIXELS[1]:
        raise InputError(
            f"{pixel:.3g} metres per pixel is not from {_PIXELS[0]} to {_PIXELS[1]}; "
            "--resolution and the length in --measure are in metres"
        )
    return pixel


def pdf_floor(path: Path, settings: FloorSettings) -> SurveyedFloor:
    if settings.resolution or bool(settings.scale) == bool(settings.measure):
        raise InputError(
            f"this is a PDF document, which needs one scale: --scale 1:100 as printed on it, or --measure "
            f"{MEASURE} with two points, in 1/72 inch from the top left corner, and their real distance. "
            + _FIND_POINTS
        )
    if settings.read_as == "grid":
        raise InputError("--read-as grid is for images; a PDF is read as a drawing")
    unit = 0.0  # metres per point

    def pixel_for(size: tuple[float, float]) -> float:
        nonlocal unit
        unit = (
            printed_unit(settings.scale)
            if settings.scale
            else measured_unit(settings.measure, size, "points")
        )
        _require_plausible(max(size) * unit)
        return _PAGE_PIXEL / unit

    sheet = read_page(path, settings.page, pixel_for)
    floor = _drawn_floor(path, sheet.grey, sheet.unit * unit, settings, sure=True)
    assert floor is not None
    return floor


def image_floor(path: Path, sheet: Sheet, pixel: float, settings: FloorSettings) -> SurveyedFloor | None:
    """None if the image is an occupancy grid."""
    if settings.read_as == "drawing":
        _require_plausible(max(sheet.grey.shape) * pixel)
        return _drawn_floor(path, sheet.grey, pixel, settings, sure=True)
    for_grids = settings.read_as == "grid" or settings.free_thresh >= 0 or settings.grey_is_free
    if for_grids or is_saved_map(sheet.grey) or pixel > _COARSEST:
        return None
    if not _SIDES[0] <= max(sheet.grey.shape) * pixel <= _SIDES[1]:
        return None
    margin = has_paper_margin(sheet.grey, pixel)
    if not (margin or has_fine_lines(sheet.grey, pixel)):
        return None
    return _drawn_floor(path, sheet.grey, pixel, settings, sure=False, needs_doors=not margin)


def _require_plausible(side: float) -> None:
    if not _SIDES[0] <= side <= _SIDES[1]:
        raise InputError(
            f"at this scale the sheet is {side:.4g} m long, and {_SIDES[0]} to {_SIDES[1]} m can be read; "
            "lengths are in metres"
        )


def _drawn_floor(
    path: Path, grey: Grey, pixel: float, settings: FloorSettings, sure: bool, needs_doors: bool = False
) -> SurveyedFloor | None:
    strokes = find_strokes(grey, pixel)
    if needs_doors and len(strokes.doors) < _TELLING_DOORS:
        return None
    reading = read_strokes(strokes, settings.corrections(), settings.thin_walls)
    grid = Floor(reading.free, reading.cell)
    size = grey.shape[1] * pixel, grey.shape[0] * pixel
    if not rooms_in(reading.free, grid):
        raise InputError(
            f"no walls enclose a room on this sheet of {size[0]:.1f} by {size[1]:.1f} m. Check the scale, "
            "or close wide gaps in the outer wall with --wall X1,Y1,X2,Y2"
            + ("" if sure else "; if it is an occupancy grid, give --read-as grid")
        )
    _log.info(
        "%s: read as a drawing of %.1f by %.1f m (door swings: %d). %s%s",
        path,
        *size,
        len(reading.doorways),
        "Thin lines are "
        + ("walls" if reading.thin_lines_are_walls else "not walls, unless --thin-walls is given"),
        "" if sure else ". --read-as grid takes it for an occupancy grid",
    )
    for room in rooms_in(reading.doubtful, grid)[:1]:
        if room.area > _DOUBTFUL * np.count_nonzero(reading.free) * reading.cell**2:
            _log.warning(
                "%s: %.0f m2 around (%g, %g) lie between walls, but count as outdoors. If they are indoors, "
                "close the gap in the outer wall with --wall X1,Y1,X2,Y2, or give --indoors X,Y.",
                *(path, room.area, room.x, room.y),
            )
    step = max(grey.shape) // _BACKDROP + 1
    depth = pooled(ink_depth(grey), step)[1]
    depth -= np.median(depth)
    depth = np.clip(depth * 255 / max(float(np.percentile(depth, 99.9)), 1), 0, 255)
    source = Source(
        depth.astype(np.uint8), (depth.shape[1] * step * pixel, len(depth) * step * pixel), reading.doorways
    )
    return SurveyedFloor(reading.free, reading.cell, outdoors=reading.outdoors, drawing=source)
