"""What changes quickly, as shapes: the robots, their ways, spots and closures."""

import cmath
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from lc_mapper.views.markings import Marks
from lc_mapper.views.scene import MOST_NAMES
from lc_mapper.views.shapes import INK, Colour, Position, Shape, hue
from lc_mapper.views.thinning import thinned
from lc_navigation.protocol import Belief

_RING_SIDES = 16  # straight sides in a drawn circle; enough to look round, and few for a large fleet
_SPOT: Colour = (0.04, 0.62, 0.35, 1.0)  # green for named spots, as red, green, blue and opacity from 0 to 1
_OBSTACLE: Colour = (0.85, 0.5, 0.1, 1.0)  # amber for things that robots have met, in the same terms
_CLOSED: Colour = (0.84, 0.16, 0.16, 1.0)  # red for closures, as red, green, blue and opacity from 0 to 1


class Figure(NamedTuple):
    """One robot in a drawing."""

    estimate: Belief
    heard: Sequence[Position]
    way: Sequence[Position]


def mark_shapes(marks: Marks, names: Mapping[str, str]) -> list[Shape]:
    """Draw the spots and closures. `names` gives each spot's name by its key."""
    rings = [
        end for one in marks.closed for x, y, radius in one.discs for end in _ring(complex(x, y), radius)
    ]
    return [
        Shape("spots", "dots", list(marks.spots.values()), [_SPOT], 0.3, 0.2),
        Shape("obstacles", "dots", marks.obstacles, [_OBSTACLE], 0.18, 0.05),
        Shape("closed", "lines", rings, [_CLOSED], 0.08, 0.2),
        *(
            Shape("spot_names", "text", [(x, y + 0.35)], [INK], 0.3, 0.5, names[key])
            for key, (x, y) in thinned(list(marks.spots.items()), MOST_NAMES)
        ),
    ]


def fleet_shapes(figures: Mapping[str, Figure]) -> list[Shape]:
    """Each robot at its estimate, a line to each landmark that it hears, and its way."""
    doubts: list[tuple[Position, Colour]] = []
    dots: list[tuple[Position, Colour]] = []
    rays: list[tuple[Position, Colour]] = []
    ways: list[tuple[Position, Colour]] = []
    names = []
    for number, (robot, (estimate, heard, way)) in enumerate(figures.items()):
        colour, (x, y) = hue(number), estimate[:2]
        doubts += [] if math.isnan(estimate.heading) else [(end, colour) for end in _doubt(estimate)]
        dots.append(((x, y), colour))
        rays += [(end, colour) for other in heard for end in ((x, y), other)]
        ways += [(end, colour) for leg in pairwise(way) for end in leg]
        names.append(Shape("robot_names", "text", [(x, y - 0.4)], [INK], 0.3, 0.6, robot or "/"))
    layers = (
        ("robots", "dots", dots, 0.4, 0.3),
        ("doubts", "lines", doubts, 0.04, 0.3),
        ("heard", "lines", rays, 0.025, 0.1),
        ("routes", "lines", ways, 0.09, 0.12),
    )
    return [
        Shape(layer, kind, [place for place, _ in items], [colour for _, colour in items], size, height)
        for layer, kind, items, size, height in layers
    ] + names


def _doubt(belief: Belief) -> list[Position]:
    """The ends of lines: a ring as wide as the doubt, and a pointer for the heading."""
    centre = belief.place
    tip = centre + cmath.rect(0.6, belief.heading)
    return [belief[:2], (tip.real, tip.imag), *_ring(centre, belief.doubt)]


def _ring(centre: complex, radius: float) -> list[Position]:
    corners = [centre + cmath.rect(radius, math.tau * step / _RING_SIDES) for step in range(_RING_SIDES + 1)]
    return [(end.real, end.imag) for side in pairwise(corners) for end in side]
