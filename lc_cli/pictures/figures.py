"""What the pictures share: their size, the floor under them, and saving."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lc_placement.floor import Floor, Points, cells_of
from lc_sensing.text_files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def check_picture_name(text: str) -> Path:
    if Path(text).suffix.lower() not in PICTURE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text} must end in {', '.join(PICTURE_SUFFIXES)}")
    return Path(text)


def figure_for(floor: Floor, width: float, panels: int = 1) -> "Figure":
    # matplotlib takes a second to import, which commands that draw nothing should not pay.
    from matplotlib.figure import Figure

    low, high = _bounds(floor)
    across, up = high - low
    return Figure((width * panels * min(across / up, 1) + 1, width * min(up / across, 1) + 1.2))


def _bounds(floor: Floor) -> tuple[Points, Points]:
    points = floor.to_metres(cells_of(floor.reachable))
    return points.min(axis=0) - 0.7, points.max(axis=0) + 0.7


def floor_colours(floor: Floor) -> Any:
    return np.repeat(np.where(floor.free, 255, 95).astype(np.uint8)[..., None], 3, axis=2)


def show_floor(axes: Any, floor: Floor, colours: Any) -> None:
    from matplotlib.transforms import Affine2D

    x, y, yaw = floor.origin
    height, width = np.multiply(floor.free.shape, floor.resolution)
    placed = Affine2D().rotate(yaw).translate(x, y) + axes.transData
    axes.imshow(
        colours, origin="lower", extent=(0, width, 0, height), transform=placed, interpolation="nearest"
    )
    low, high = _bounds(floor)
    axes.set(
        xlim=(low[0], high[0]),
        ylim=(low[1], high[1]),
        xlabel="x (m)",
        ylabel="y (m)",
        facecolor=(95 / 255,) * 3,
    )


def save(figure: "Figure", path: Path) -> None:
    figure.tight_layout(rect=(0, 0.4 / figure.get_figheight(), 1, 1))
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=120, bbox_inches="tight")
