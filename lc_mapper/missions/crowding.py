"""Robots that stand beside each other."""

import math
from collections.abc import Mapping

from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.member import Member

_BESIDE = 1.3  # metres between two robots' beliefs within which they may be touching, given their usual error
_ACROSS, _DOUBTS = 0.4, 2  # for unsure robots: metres between centres that touch, and doubts added to that
# Share of their landmarks that two robots with no pose must both hear to count as beside each other.
_SHARED_LANDMARKS = 0.6


def beside(site: SiteMap, members: Mapping[str, Member], robot: str) -> list[str]:
    """Return the other robots that this one may be touching."""
    beliefs, heard = site.places.beliefs, set(members[robot].heard)

    def near(other: str) -> bool:
        if robot in beliefs and other in beliefs:
            own, its = beliefs[robot], beliefs[other]
            unsure = _ACROSS + _DOUBTS * math.hypot(own.doubt, its.doubt)
            return math.dist(own[:2], its[:2]) < max(_BESIDE, unsure)
        theirs = members[other].heard
        return len(heard.intersection(theirs)) > _SHARED_LANDMARKS * len(heard.union(theirs))

    return [other for other in members if other != robot and near(other)]
