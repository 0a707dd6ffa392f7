"""Closures among the learnt places: a disc around a place, or a row of them along a way."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lc_core.points import Point
from lc_mapper.map.markings import Place
from lc_mapper.map.points import in_atlas
from lc_mapper.map.site_map import SiteMap
from lc_navigation.places.atlas import FINE_CELL, OCCUPANCY_STEPS, Atlas, Points, cells_around
from lc_navigation.places.frames import place_of
from lc_navigation.trips.cost_to_go import NO_WAY, CostToGo, metre_costs

_END_ROOM = 0.8  # metres that stay open around each end of a closed way, so that robots can still reach both
# Metres to either side over which a way is closed at its middle, unless a wall comes first; spans a corridor,
# but not a hall.
_WIDEST = 3.0
_SMALLEST = 0.3  # least radius of a disc in metres, so that a way is closed however near its ends are
_MOST_DISCS = 24  # discs along one way, roughly, since every robot must be sent them all


class Disc(NamedTuple):
    """A closed circle in the atlas, in metres."""

    centre: complex
    radius: float


def point_of(site: SiteMap, place: Place) -> complex | None:
    """Return where a place lies in the map's atlas, or None if that lacks it."""
    if not (atlas := site.places.atlas):
        return None
    if isinstance(place, Point):
        return in_atlas(atlas, place)
    if isinstance(place, str):
        local_map = site.spots[place].local_map if place in site.spots else None
        return local_map and place_of(atlas, local_map)
    return complex(atlas.spots[atlas.index[place]]) if place in atlas.index else None


def closed_discs(site: SiteMap, ends: tuple[Place, ...], radius: float) -> list[Disc]:
    """Return the discs that close a place or a way; none unless the atlas has the ends."""
    points = [point for end in ends if (point := point_of(site, end)) is not None]
    if len(points) < len(ends) or not site.places.atlas:
        return []
    if len(points) == 1:
        return [Disc(points[0], radius)]
    path = np.array(_path(site.places.atlas, *points))
    room = np.minimum(abs(path[:, None] - points).min(axis=1) - _END_ROOM, radius)
    discs = [Disc(complex(path[room.argmax()]), max(float(room.max()), _SMALLEST))]
    discs += _across(site.places.atlas, path, int(room.argmax()), discs[0].radius)
    spacing = max(radius / 2, float(abs(np.diff(path)).sum()) / _MOST_DISCS)
    for centre, size in zip(path.tolist(), room.tolist(), strict=True):
        if size >= _SMALLEST and all(abs(centre - one.centre) >= spacing for one in discs):
            discs.append(Disc(centre, size))
    return discs


def _across(atlas: Atlas, path: Points, middle: int, radius: float) -> list[Disc]:
    """Return discs from wall to wall across a way, without which robots would drive beside it."""
    along = path[min(middle + 5, len(path) - 1)] - path[max(middle - 5, 0)]
    steps, discs = np.arange(0, _WIDEST, FINE_CELL), []
    for side in (1j, -1j) if along else ():
        line = path[middle] + side * along / abs(along) * steps
        walled = atlas.occupancy.take(atlas.fine_cells(line)) > OCCUPANCY_STEPS * 0.8
        end = int(walled.argmax()) if walled.any() else len(line)
        discs += [Disc(one, radius) for one in line[end - 1 : 0 : -round(radius / FINE_CELL)].tolist() if end]
    return discs


def _path(atlas: Atlas, start: complex, end: complex) -> list[complex]:
    """The best way between two points, or a straight line if robots have driven none."""
    known = _paths_in(atlas)
    if (start, end) not in known:
        costs, around = metre_costs(atlas), cells_around(atlas, end, _SMALLEST)
        way = CostToGo(atlas, costs, int(around[costs[around].argmin()]))
        while (cost := way.from_near(start)) is None:
            pass
        known[start, end] = (way.path(start) if cost < NO_WAY else np.linspace(start, end, 50)).tolist()
    return known[start, end]


@lru_cache(maxsize=1)
def _paths_in(atlas: Atlas) -> dict[tuple[complex, complex], list[complex]]:
    """Return the cache of paths in an atlas. A long path takes a tenth of a second, and is often needed."""
    return {}
