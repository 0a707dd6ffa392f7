"""The map as shapes, thinned so that a viewer stays fluid."""

import colorsys
import math
from collections.abc import Iterable, Mapping, Sequence

from lc_core.landmarks import Landmark
from lc_mapper.holes import HoleKind, find_holes
from lc_mapper.holes.homology import cycle_edges
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.frontiers import voronoi_partition
from lc_mapper.routes.graph import Graph
from lc_mapper.views.immersion import Layout
from lc_mapper.views.places import found_floor, frame_of
from lc_mapper.views.shapes import INK, Colour, Position, Shape, hue
from lc_mapper.views.thinning import thinned
from lc_navigation.protocol import View

MOST_EDGES = 20_000  # edges drawn, the most observed first; more would slow a viewer down
MOST_TRIANGLES = 5000  # triangles drawn; they are translucent and overlap, so more only slow a viewer down
MOST_NAMES = 200  # names drawn; each is a marker of its own, and more could not be read
# Red, green, blue and opacity from 0 to 1: grey for an obstacle, red for a false hole and orange for an
# unknown one.
_HOLE_COLOURS: dict[HoleKind, Colour] = {
    HoleKind.OBSTACLE: (0.25, 0.25, 0.25, 1.0),
    HoleKind.FALSE: (0.9, 0.1, 0.1, 1.0),
    HoleKind.UNKNOWN: (1.0, 0.65, 0.0, 1.0),
}
# For landmarks that no robot owns, as red, green, blue and opacity from 0 to 1.
_GREY: Colour = (0.6, 0.6, 0.6, 1.0)


def map_shapes(site: SiteMap, layout: Layout, owners: Sequence[View] | None) -> list[Shape]:
    """Landmarks that the layout lacks are left out. With `owners`, they are coloured by Voronoi cell."""
    complex_ = site.complex

    def places(groups: Iterable[Sequence[Landmark]]) -> list[Position]:
        return [layout[one] for group in groups if all(one in layout for one in group) for one in group]

    colours = _by_count(complex_.landmarks) if owners is None else _by_owner(Graph(site), owners)
    shown = [one for one in colours if one in layout]
    edges = (edge for edge, _ in complex_.edges.most_common(MOST_EDGES))
    faint = 0.15 if len(complex_.triangles) < 500 else 0.04
    triangles = _facing_up(places(sorted(thinned(list(complex_.triangles), MOST_TRIANGLES))))
    shapes = [
        Shape("triangles", "triangles", triangles, [(0.2, 0.5, 0.9, faint)], 1, 0.02),
        Shape("edges", "lines", places(edges), [(0.15, 0.35, 0.7, 0.5)], 0.015, 0.04),
        Shape("landmarks", "dots", places([shown]), [colours[one] for one in shown], 0.2, 0.15),
    ]
    if (atlas := site.places.atlas) and not atlas.planned and (frame := frame_of(atlas, layout)):
        floor = [(one.real, one.imag) for one in thinned(frame.of(found_floor(atlas)).tolist(), MOST_EDGES)]
        shapes.append(Shape("places", "dots", floor, [(0.45, 0.75, 0.45, 1.0)], 0.12, 0.0))
    holes = find_holes(site).holes
    for kind, colour in _HOLE_COLOURS.items():
        lines = places(edge for hole in holes if hole.kind is kind for edge in cycle_edges(hole.cycle))
        shapes.append(Shape(f"holes_{kind.name.lower()}", "lines", lines, [colour], 0.06, 0.07))
    for one in thinned([one for one in shown if site.label(one).name], MOST_NAMES):
        x, y = layout[one]
        shapes.append(Shape("names", "text", [(x, y + 0.3)], [INK], 0.3, 0.5, site.label(one).name))
    return shapes


def _facing_up(corners: list[Position]) -> list[Position]:
    """Order each triangle's corners counter-clockwise, since RViz leaves a back face unlit."""
    result = []
    for a, b, c in zip(corners[::3], corners[1::3], corners[2::3], strict=True):
        clockwise = (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0])
        result += [a, c, b] if clockwise else [a, b, c]
    return result


def _by_count(counts: Mapping[Landmark, int]) -> dict[Landmark, Colour]:
    """Colour the landmarks from red for the least observed to green for the most."""
    low, high = math.log(min(counts.values(), default=1)), math.log(max(counts.values(), default=1))
    share = {
        one: (math.log(count) - low) / (high - low) if high > low else 1 for one, count in counts.items()
    }
    return {one: (*colorsys.hsv_to_rgb(share[one] / 3, 0.9, 0.85), 1.0) for one in counts}


def _by_owner(graph: Graph, views: Sequence[View]) -> dict[Landmark, Colour]:
    owners = voronoi_partition(graph, list(views))[0].tolist()
    return {
        one: hue(owner) if owner >= 0 else _GREY for one, owner in zip(graph.landmarks, owners, strict=True)
    }
