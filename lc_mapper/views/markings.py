"""Where spots and closures lie in a layout."""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lc_mapper.map.closed_discs import closed_discs, point_of
from lc_mapper.map.keep_out import describe_ends
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.places import frame_of, furniture
from lc_mapper.views.shapes import Position
from lc_mapper.views.thinning import thinned
from lc_navigation.places.frames import fit_frame
from lc_navigation.protocol import LocalMap

# Metres that an edge is taken to span at the usual range; scales sizes in a layout that has no metres.
_TYPICAL_EDGE = 3.5
# Metres of radius of the ring around a closed landmark, so that it stands out from the dot.
_CLOSED_LANDMARK = 0.6
_SHOWN_WEIGHT = 1.0  # contacts from which an obstacle is drawn; a single one may have been a person
_MOST_OBSTACLES = 600  # points that are drawn; they go out twice a second


class Closed(NamedTuple):
    """One closure in a drawing: its name, and the discs that show it."""

    name: str
    discs: list[tuple[float, float, float]]  # x, y and radius
    ends: tuple[str, ...] = ()  # the names by which it can be opened


class Marks(NamedTuple):
    """The spots and closures of a map, placed in a layout."""

    spots: dict[str, Position]  # by key
    closed: list[Closed]
    obstacles: Sequence[Position] = ()  # where robots have met things that the map's floor lacks


def marks_of(site: SiteMap, layout: Layout, in_metres: bool = False) -> Marks:
    """Place the spots and closures in a layout, leaving out those that it has no place for."""
    frame = frame_of(site.places.atlas, layout)
    metre = abs(frame.factor) if frame else 1.0 if in_metres else 1 / _TYPICAL_EDGE
    spots, closed = {}, []
    for key, (_, local_map, *_) in site.spots.items():
        if frame and (point := point_of(site, key)) is not None:
            spots[key] = frame.of(point)
        elif local_map and local_map.way and local_map.landmarks[0] in layout:
            spots[key] = _beside(local_map, layout, metre)
    for ends, radius, _ in site.closures:
        if frame and (learnt := closed_discs(site, ends, radius)):
            discs = [(frame.of(centre), size) for centre, size in learnt]
        else:
            points = [complex(*layout[one]) for one in map(site.landmark_at, ends) if one in layout]
            discs = [(sum(points) / len(points), _CLOSED_LANDMARK)] if points else []
        closed.append(
            Closed(
                describe_ends(site, ends),
                [(at.real, at.imag, size * metre) for at, size in discs],
                tuple(map(site.name_of, ends)),
            )
        )
    atlas = site.places.atlas
    lately = [one.place for one in site.places.obstacles.all if one.weight >= _SHOWN_WEIGHT]
    met = frame.of(np.r_[lately, furniture(atlas)]).round(2).tolist() if atlas and frame else []
    obstacles = [(one.real, one.imag) for one in thinned(met, _MOST_OBSTACLES)]
    return Marks({key: (one.real, one.imag) for key, one in spots.items()}, closed, obstacles)


def _beside(local_map: LocalMap, layout: Layout, metre: float) -> complex:
    """Place a spot beside its landmark, turned or mirrored to fit the other landmarks' directions."""
    anchor, origin = complex(*layout[local_map.landmarks[0]]), local_map.places[0]
    shown = [(one, at) for one, at in zip(*local_map[:2], strict=True) if one in layout][1:]
    seen, drawn = [at - origin for _, at in shown], [complex(*layout[one]) - anchor for one, _ in shown]
    seen, drawn = ([cmath.rect(1, cmath.phase(one)) for one in offsets] for offsets in (seen, drawn))
    return anchor + metre * complex(fit_frame(seen, drawn, shift=False, mirror=True).of(-origin))
