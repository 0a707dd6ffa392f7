"""Taking drives, or the cliffs that were met on them, out of a map."""

import math
from typing import NamedTuple

from lc_mapper.charting.packing import Packed, without_cliffs
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Code, RequestError

_NAMED = 8  # robots in a message, which should stay short


class Selection(NamedTuple):
    """Some of a map's drives. Times are seconds since 1970, or a replayed log's own."""

    robot: str = ""  # empty for all
    since: float = -math.inf
    until: float = math.inf

    def has(self, keyframe: Packed) -> bool:
        """A merged map marks each name, and a keyframe of an earlier release has no date."""
        named = self.robot.strip("/") in ("", keyframe.robot, keyframe.robot.rpartition("@")[0])
        date = -math.inf if keyframe.date is None else keyframe.date
        return named and self.since <= date <= self.until


def drop_drives(site: SiteMap, selection: Selection, cliffs: bool = False) -> str:
    """Drop the selected keyframes or, with `cliffs`, only their cliffs. Return what was done, in words.

    The places must then be charted anew.
    """
    places = site.places
    if not selection.since <= selection.until:
        raise RequestError(Code.INVALID_REQUEST, "the span of time must not end before it begins")
    if selection == Selection() and not cliffs:
        raise RequestError(Code.INVALID_REQUEST, "name a robot or a span of time, or all drives would go")
    if selection.robot and not any(map(Selection(selection.robot).has, places.keyframes.values())):
        known = ", ".join(sorted({one.robot for one in places.keyframes.values()})[:_NAMED]) or "no robot"
        raise RequestError(
            Code.UNKNOWN_ROBOT, f"the map has no drives of {selection.robot[:80]!r}, only of {known}"
        )
    chosen = {serial: one for serial, one in places.keyframes.items() if selection.has(one)}
    changed = {serial: without_cliffs(one) if cliffs else None for serial, one in chosen.items()}
    if not (changed := {serial: one for serial, one in changed.items() if one != chosen[serial]}):
        raise RequestError(Code.INVALID_REQUEST, f"the map has no such {'cliffs' if cliffs else 'drives'}")
    places.rewrite(changed)
    return f"forgot the cliffs of {len(changed)} keyframes" if cliffs else f"dropped {len(changed)} keyframes"
