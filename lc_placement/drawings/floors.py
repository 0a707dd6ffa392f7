"""The floor of a drawing, as a bare image or as a PDF's page, and its scale."""

import logging
from pathlib import Path

import numpy as np

from lc_core.errors import InputError
from lc_placement.drawings.ink import ink_depth, pooled
from lc_placement.drawings.pdf import read_page
from lc_placement.drawings.reading import Strokes, find_strokes, read_strokes
from lc_placement.drawings.sheet import MEASURE, Sheet, measured_unit, printed_unit
from lc_placement.floor import Floor, Points
from lc_placement.floor_kinds import FloorKind, floor_kind, naming
from lc_placement.floor_settings import FloorSettings
from lc_placement.map_image import Grey, read_picture
from lc_placement.survey import Source, rooms_in
from lc_placement.unplanned import PicturedFloor

_PIXELS = (0.001, 10)  # least and most metres per pixel, as for a map's YAML file; others mean a wrong unit
_PAGE_PIXEL = 0.0125  # metres of floor per pixel at which a PDF is drawn; two of them make a pixel of the ink
_COARSEST = 0.25  # metres per pixel beyond which no door can be seen, so that an image is taken for a grid
_SIDES = (2, 1000)  # least and most metres along a sheet; one outside this has a wrong scale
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
        return Sheet(read_picture(path).on_paper()), "pixels"
    with naming(path):
        if kind is FloorKind.YAML:
            raise InputError("--ruler is for an image or a PDF; a YAML file states its scale")
        return read_page(path, page, lambda size: max(size) / _BACKDROP), "points"


def image_pixel(grey: Grey, settings: FloorSettings) -> float:
    """Metres per pixel."""
    height, width = grey.shape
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


def pdf_floor(path: Path, settings: FloorSettings) -> PicturedFloor:
    if settings.resolution or bool(settings.scale) == bool(settings.measure):
        raise InputError(
            f"this is a PDF document, which needs one scale: --scale 1:100 as printed on it, or --measure "
            f"{MEASURE} with two points, in 1/72 inch from the top left corner, and their real distance. "
            + _FIND_POINTS
        )
    if settings.read_as in ("grid", "vacuum"):
        raise InputError(f"--read-as {settings.read_as} is for images; a PDF is read as a drawing")
    unit = 0.0  # metres per point

    def pixel_for(size: tuple[float, float]) -> float:
        nonlocal unit
        unit = (
            printed_unit(settings.scale)
            if settings.scale
            else measured_unit(settings.measure, size, "points")
        )
        require_plausible(max(size) * unit)
        return _PAGE_PIXEL / unit

    sheet = read_page(path, settings.page, pixel_for)
    pixel = sheet.unit * unit
    return drawn_floor(path, sheet.grey, pixel, find_strokes(sheet.grey, pixel), settings, sure=True)


def fits_a_drawing(grey: Grey, pixel: float) -> bool:
    """Whether a picture is of a building's size, and fine enough to show a door."""
    return pixel <= _COARSEST and _SIDES[0] <= max(grey.shape) * pixel <= _SIDES[1]


def require_plausible(side: float) -> None:
    if not _SIDES[0] <= side <= _SIDES[1]:
        raise InputError(
            f"at this scale the sheet is {side:.4g} m long, and {_SIDES[0]} to {_SIDES[1]} m can be read; "
            "lengths are in metres"
        )


def drawn_floor(
    path: Path, grey: Grey, pixel: float, strokes: Strokes, settings: FloorSettings, sure: bool
) -> PicturedFloor:
    """Unless one is `sure` that it is a drawing, the messages say how else to read it."""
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
    source = _source(grey, pixel, reading.doorways)
    return PicturedFloor(
        reading.free, reading.cell, outdoors=reading.outdoors, drawing=source, read_as="drawing"
    )


def _source(grey: Grey, pixel: float, doorways: Points) -> Source:
    step = max(grey.shape) // _BACKDROP + 1
    depth = pooled(ink_depth(grey), step)[1]
    depth -= np.median(depth)
    depth = np.clip(depth * 255 / max(float(np.percentile(depth, 99.9)), 1), 0, 255)
    return Source(
        depth.astype(np.uint8), (depth.shape[1] * step * pixel, len(depth) * step * pixel), doorways
    )
