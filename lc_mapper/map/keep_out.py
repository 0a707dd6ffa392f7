"""Closing places and ways, and opening them again."""

import math

from lc_mapper.map.markings import USUAL_RADIUS, Closure, Place
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Code, RequestError

MOST_CLOSURES = 100  # closures in a map, since robots get all of them in one message

# Least and greatest radius of a closure, in metres; a smaller one is lost in a robot's own doubt.
_RADII = 0.3, 10.0


def close(site: SiteMap, ends: tuple[Place, ...], now: float, duration: float = 0, radius: float = 0) -> None:
    """Close a place or way for `duration` seconds, or with 0 for good. It replaces an earlier closure."""
    if not 0 <= duration <= math.inf:
        raise RequestError(Code.INVALID_REQUEST, f"duration must not be negative, but is {duration:g}")
    if radius and not _RADII[0] <= round(radius, 4) <= _RADII[1]:
        raise RequestError(Code.INVALID_REQUEST, f"radius must be from {_RADII[0]:g} to {_RADII[1]:g} m")
    if len(set(ends)) < len(ends):
        raise RequestError(Code.INVALID_REQUEST, "a way needs two different places")
    if len(others := _others(site, ends)) >= MOST_CLOSURES:
        raise RequestError(Code.INVALID_REQUEST, f"a map has at most {MOST_CLOSURES} closures")
    site.closures = (*others, Closure(ends, radius or USUAL_RADIUS, now + (duration or math.inf)))


def reopen(site: SiteMap, ends: tuple[Place, ...]) -> None:
    if len(others := _others(site, ends)) == len(site.closures):
        raise RequestError(Code.INVALID_REQUEST, f"{describe_ends(site, ends)} is not closed")
    site.closures = others


def expire(site: SiteMap, now: float) -> None:
    if any(one.until <= now for one in site.closures):
        site.closures = tuple(one for one in site.closures if one.until > now)


def shift(site: SiteMap, seconds: float) -> None:
    """Move the closures' ends along with a date that has stepped."""
    site.closures = tuple(one._replace(until=one.until + seconds) for one in site.closures)


def describe_ends(site: SiteMap, ends: tuple[Place, ...]) -> str:
    return ("the way between " if len(ends) > 1 else "") + " and ".join(map(site.name_of, ends))


def _others(site: SiteMap, ends: tuple[Place, ...]) -> tuple[Closure, ...]:
    return tuple(one for one in site.closures if set(one.ends) != set(ends))
