"""A robot's request for a route, and the server's answer."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_navigation.protocol.outcomes import Code, Outcome
from lc_navigation.protocol.reports import View

# As the origin of an edge to avoid, it stands for every origin; no landmark has this id.
ANYWHERE: Landmark = 0


class RouteRequest(NamedTuple):
    """A request for the way to a goal, from the landmarks that a robot hears."""

    goal: Landmark
    start: View
    avoid: tuple[tuple[Landmark, Landmark], ...] = ()  # directed edges; repeats weigh more
    by_hops: bool = False


class Route(NamedTuple):
    """The best path or its first part, and the costs to go from the landmarks around its start."""

    path: Sequence[Landmark]  # from a landmark that the robot hears, toward the goal
    costs: Mapping[Landmark, float]  # each nearby landmark's cost to go, which falls toward the goal
    length: float = math.inf  # the whole path's rough length, in ranges of a robot's hearing


def is_final(refusal: Outcome) -> bool:
    """Whether no amount of moving about will change the server's answer."""
    return refusal.code not in (Code.LOST, Code.UNREACHABLE)
