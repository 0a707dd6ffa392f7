"""From a place that a person names to the task of going there."""

import math

from lc_core.landmarks import Landmark
from lc_core.points import Point
from lc_mapper.map.closed_discs import point_of
from lc_mapper.map.markings import Place
from lc_mapper.map.points import require_reachable
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.member import Member
from lc_mapper.routes import Planner
from lc_navigation.places.frames import local_map_at
from lc_navigation.places.zones import Zones
from lc_navigation.protocol import Code, RequestError, Task, View, trip_to


def task_for(planner: Planner, place: Place, tolerance: float = 0.0, until_heard: bool = False) -> Task:
    """Return the task of going to a place. Raise RequestError if no robot could go there now."""
    site, name = planner.site, planner.site.name_of(place)
    if isinstance(place, Point):
        require_reachable(site.places.atlas, place)
    spot = site.spots.get(place) if isinstance(place, str) else None
    if spot and not spot.local_map:
        raise RequestError(
            Code.UNREACHABLE, f"the places around {name} are not charted yet; drive or explore there"
        )
    if not (landmark := site.landmark_at(place)):
        lost = (
            f"has lost the landmarks that lead to {name}; name it again" if spot else f"has no place {name!r}"
        )
        raise RequestError(Code.UNKNOWN_LANDMARK, f"the map {lost}")
    if is_closed(planner, place):
        raise RequestError(Code.CLOSED, f"{name} is closed")
    return trip_to(landmark, site.local_map_of(place), tolerance, until_heard)


def is_closed(planner: Planner, place: Place) -> bool:
    site = planner.site
    if not site.closures:
        return False
    if site.places.atlas and (point := point_of(site, place)) is not None:
        return Zones(site.places.atlas, planner.barriers).covers(point)
    return site.landmark_at(place) in planner.barriers.landmarks


def surroundings(site: SiteMap, robot: str, member: Member) -> View:
    """The landmarks that a robot can set out from. A belief tells that better than what radio calls near."""
    belief, atlas = site.places.beliefs.get(robot), site.places.atlas
    if belief and atlas and member.hearing.knows_places:
        return local_map_at(atlas, belief.place).landmarks[:1]
    return member.heard


def effort(planner: Planner, robot: str, member: Member, landmark: Landmark) -> float:
    """Return a robot's cost to a landmark: infinite if it must first find its way. Raise if it has none."""
    start = surroundings(planner.site, robot, member)
    known = [one for one in start if one in planner.site.complex.landmarks]
    if not (landmark and set(known) - planner.barriers.landmarks):
        return math.inf
    try:
        return planner.cost(landmark, start)
    except RequestError:
        # A robot that knows places may have a way where the complex has none.
        if member.hearing.knows_places and planner.site.places.atlas:
            return math.inf
        raise
