"""The picture of a drawing as a viewer shows it, and its scale."""

import math
import re
from typing import NamedTuple

from lc_core.errors import InputError
from lc_placement.corrections import groups_of_numbers
from lc_placement.map_image import Grey

MEASURE = "X1,Y1,X2,Y2,METRES"  # the form of --measure
METRES_PER_POINT = 0.0254 / 72  # metres on paper in a PDF's point, which is 1/72 inch


class Sheet(NamedTuple):
    """A picture in grey, with its bottom row first."""

    grey: Grey
    unit: float = 1.0  # a pixel's size in the units of --measure, which for a PDF are points


def measured_unit(measure: str, size: tuple[float, float], unit: str) -> float:
    """Metres per unit, from two points on a sheet of this width and height, and their distance."""
    groups = groups_of_numbers(measure, "--measure", MEASURE)
    if len(groups) != 1:
        raise InputError(f"--measure needs five numbers: {MEASURE}")
    *points, metres = groups[0]
    if not all(0 <= place <= side for place, side in zip(points, size * 2, strict=True)):
        raise InputError(
            f"--measure has a point off the sheet, which is {size[0]:.0f} by {size[1]:.0f} {unit}"
        )
    if (distance := math.dist(points[:2], points[2:])) < 1 or metres <= 0:
        raise InputError("--measure needs two different points and a length above 0")
    return metres / distance


def printed_unit(scale: str) -> float:
    """Metres per point of a page that is drawn to this scale.

    >>> round(printed_unit("1:100") * 72, 2)
    2.54
    """
    match = re.fullmatch(r"\s*(?:1\s*[:/]\s*)?([1-9]\d{0,4}(?:\.\d{1,9})?)\s*", scale)
    if not match:
        raise InputError(f"--scale is {scale[:40]!r}, not a scale such as 1:100")
    return float(match[1]) * METRES_PER_POINT
