"""The robots and their routes as shapes."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from lc_mapper.drawing.immersion import Layout
from lc_mapper.drawing.shapes import INK, Colour, Place, Shape, hue
from lc_navigation.protocol import View
from lc_sensing.landmarks import Landmark


def fleet_shapes(
    layout: Layout, views: Mapping[str, View], routes: Mapping[str, Sequence[Landmark]]
) -> list[Shape]:
    """Each robot amid the landmarks that it hears, with a line to each, and its route."""
    dots: list[tuple[Place, Colour]] = []
    rays: list[tuple[Place, Colour]] = []
    ways: list[tuple[Place, Colour]] = []
    names = []
    for number, (robot, view) in enumerate(views.items()):
        if heard := [layout[one] for one in view if one in layout]:
            colour, (xs, ys) = hue(number), zip(*heard, strict=True)
            x, y = place = sum(xs) / len(xs), sum(ys) / len(ys)
            dots.append((place, colour))
            rays += [(end, colour) for other in heard for end in (place, other)]
            way = [place, *(layout[one] for one in routes.get(robot, ()) if one in layout)]
            ways += [(end, colour) for leg in pairwise(way) for end in leg]
            names.append(Shape("robot_names", "text", [(x, y - 0.4)], [INK], 0.3, 0.6, robot or "/"))
    layers = (
        ("robots", "dots", dots, 0.4, 0.3),
        ("heard", "lines", rays, 0.025, 0.1),
        ("routes", "lines", ways, 0.09, 0.12),
    )
    return [
        Shape(layer, kind, [place for place, _ in items], [colour for _, colour in items], size, height)
        for layer, kind, items, size, height in layers
    ] + names
