"""What the pictures share: their size, and the floor under them."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lc_mapper.views.pictures import PICTURE_SUFFIXES
from lc_placement.floor import Floor, Points
from lc_placement.survey import surveyed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STRIP = 2_000_000  # cells drawn at once, which bounds memory: matplotlib needs over 100 bytes for each
# Darkness, from 0 to 255, above which a pixel counts toward a drawing's bounds; a stain or a fold is fainter.
_PLAIN_INK = 100


def check_picture_name(text: str) -> Path:
    if Path(text).suffix.lower() not in PICTURE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text} must end in {', '.join(PICTURE_SUFFIXES)}")
    return Path(text)


def add_plan(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "--plan",
        type=check_picture_name,
        action="append",
        default=[],
        metavar="FILE",
        help=f"{meaning} as PNG, SVG or PDF; may be repeated",
    )


def figure_for(floor: Floor, width: float, panels: int = 1) -> "Figure":
    # matplotlib takes a second to import, which commands that draw nothing should not pay.
    from matplotlib.figure import Figure

    low, high = _bounds(floor)
    across, up = high - low
    return Figure((width * panels * min(across / up, 1) + 1, width * min(up / across, 1) + 1.2))


def _bounds(floor: Floor) -> tuple[Points, Points]:
    """Around the planned and the left-out area, or all of a drawing, where a mistake may be anywhere."""
    whole = surveyed(floor)
    if whole.drawing:
        shown = whole.drawing.depth > _PLAIN_INK
        cell = whole.drawing.size[0] / shown.shape[1] / floor.resolution
    else:
        shown, cell = floor.reachable, 1.0
        if whole.survey.rooms and whole.survey.left_out is not None:
            shown = shown | whole.survey.left_out
    # The first and the last cell of each row span the same box at any yaw.
    rows = np.flatnonzero(shown.any(axis=1))
    ends = shown.argmax(axis=1)[rows], shown.shape[1] - 1 - shown[:, ::-1].argmax(axis=1)[rows]
    points = floor.to_metres(np.column_stack([np.concatenate(ends), np.tile(rows, 2)]) * cell)
    return points.min(axis=0) - 0.7, points.max(axis=0) + 0.7


def floor_colours(floor: Floor) -> Any:
    return np.repeat(np.where(floor.free, 255, 95).astype(np.uint8)[..., None], 3, axis=2)


def show_floor(axes: Any, floor: Floor, colours: Any) -> None:
    from matplotlib.transforms import Affine2D

    x, y, yaw = floor.origin
    height, width = floor.free.shape
    placed = Affine2D().rotate(yaw).translate(x, y) + axes.transData
    rows = max(_STRIP // width, 1)
    for first in range(0, height, rows):
        strip = colours[first : first + rows + 1]  # they overlap, so that no seam shows
        extent = np.multiply((0, width, first, first + len(strip)), floor.resolution).tolist()
        axes.imshow(strip, origin="lower", extent=extent, transform=placed, interpolation="nearest")
    low, high = _bounds(floor)
    axes.set(
        xlim=(low[0], high[0]),
        ylim=(low[1], high[1]),
        xlabel="x (m)",
        ylabel="y (m)",
        facecolor=(95 / 255,) * 3,
    )
