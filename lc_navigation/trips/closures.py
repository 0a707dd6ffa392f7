"""Telling at once that a closure cuts off the only way."""

from lc_navigation.places.atlas import OCCUPANCY_STEPS
from lc_navigation.places.zones import Zones
from lc_navigation.state.robot import HALT, Behaviour
from lc_navigation.trips.cost_to_go import NO_WAY, CostToGo, metre_costs

_WALL = 0.7  # chance of contact from which a cell on a way is a wall, and not just a tight place


def closures_in_the_way(way: CostToGo, zones: Zones, start: complex, goal: complex) -> Behaviour[list[str]]:
    """Return the names of the closures without which there would be a way, if there is none with them.

    A plan takes any gap in the atlas's walls rather than give up, so a way through a wall counts as none.
    """
    if (yield from _is_open(way, start)):
        return []
    unbarred = CostToGo(way.atlas, metre_costs(way.atlas), int(way.atlas.fine_cells(goal)))
    return zones.met_by(unbarred.path(start)) if (yield from _is_open(unbarred, start)) else []


def _is_open(way: CostToGo, start: complex) -> Behaviour[bool]:
    while (cost := way.from_near(start)) is None:
        yield HALT
    if cost >= NO_WAY:
        return False
    walled = way.atlas.occupancy.take(way.atlas.fine_cells(way.path(start))) >= _WALL * OCCUPANCY_STEPS
    return not (walled[1:] & walled[:-1]).any()  # one such cell alone is a speck
