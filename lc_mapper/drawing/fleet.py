"""The robots and their routes as shapes."""

import cmath
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from lc_mapper.drawing.immersion import Layout
from lc_mapper.drawing.shapes import INK, Colour, Place, Shape, hue
from lc_navigation.protocol import Belief, View
from lc_sensing.landmarks import Landmark

_RING_SIDES = 16


def fleet_shapes(
    layout: Layout,
    views: Mapping[str, View],
    routes: Mapping[str, Sequence[Landmark]],
    beliefs: Mapping[str, Belief] | None = None,
) -> list[Shape]:
    """Each robot where it believes it is, or else amid what it hears; a line to each of those; its route."""
    doubts: list[tuple[Place, Colour]] = []
    dots: list[tuple[Place, Colour]] = []
    rays: list[tuple[Place, Colour]] = []
    ways: list[tuple[Place, Colour]] = []
    names = []
    for number, (robot, view) in enumerate(views.items()):
        heard, belief = [layout[one] for one in view if one in layout], (beliefs or {}).get(robot)
        if heard or belief:
            colour, (xs, ys) = hue(number), zip(*([belief[:2]] if belief else heard), strict=True)
            x, y = place = sum(xs) / len(xs), sum(ys) / len(ys)
            doubts += [(end, colour) for end in _doubt(belief)] if belief else []
            dots.append((place, colour))
            rays += [(end, colour) for other in heard for end in (place, other)]
            way = [place, *(layout[one] for one in routes.get(robot, ()) if one in layout)]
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


def _doubt(belief: Belief) -> list[Place]:
    """The ends of lines: a ring as wide as the doubt, and a pointer for the heading."""
    centre = complex(belief.x, belief.y)
    ring = [
        centre + cmath.rect(belief.doubt, math.tau * step / _RING_SIDES) for step in range(_RING_SIDES + 1)
    ]
    ends = [
        centre,
        centre + cmath.rect(0.6, belief.heading),
        *(end for side in pairwise(ring) for end in side),
    ]
    return [(end.real, end.imag) for end in ends]
