"""Keeping the points that people gave at their places on the floor, when the map gets another frame."""

from lc_core.points import Point, point_at
from lc_mapper.map.markings import Place
from lc_mapper.map.points import local_map_of_point
from lc_mapper.map.site_map import SiteMap
from lc_navigation.places.atlas import Atlas
from lc_navigation.places.frames import carried_over, map_frame
from lc_navigation.protocol import Belief


def has_points(site: SiteMap) -> bool:
    ends = (end for closure in site.closures for end in closure.ends)
    return any(spot.point for spot in site.spots.values()) or any(isinstance(end, Point) for end in ends)


def carry_points(site: SiteMap, old: Atlas, new: Atlas) -> None:
    """Rewrite the coordinates of spots and closures from one atlas's map frame into another's."""

    def moved(place: Place) -> Place:
        return _carried(place, old, new) if isinstance(place, Point) else place

    points = {key: _carried(spot.point, old, new) for key, spot in site.spots.items() if spot.point}
    site.spots = dict(site.spots) | {
        key: site.spots[key]._replace(point=point, local_map=local_map_of_point(new, point))
        for key, point in points.items()
    }
    site.closures = tuple(one._replace(ends=tuple(map(moved, one.ends))) for one in site.closures)


def _carried(point: Point, old: Atlas, new: Atlas) -> Point:
    """A point stays as it is if the atlases share too few beacons to say where it went."""
    before = map_frame(old).inverse.of_belief(Belief(point.x, point.y, point.heading or 0.0, 0.0))
    if not (after := carried_over(before, old, new)):
        return point
    x, y, heading, _ = map_frame(new).of_belief(after)
    return point_at(x, y, None if point.heading is None else heading)
