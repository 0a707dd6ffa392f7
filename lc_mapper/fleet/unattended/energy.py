"""What a robot's battery must have left for some work."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_core.settings import Settings, setting
from lc_mapper.missions.context import TripContext
from lc_mapper.missions.goals import surroundings
from lc_mapper.routes.distances import metres_between

_SLOWNESS = 2.0  # a bad trip's time over that of its way at the top speed; a usual one takes about 1.3
_ENDS = 45.0  # seconds on top of each trip, for its last metres and for docking


@dataclass(frozen=True)
class ChargingSettings(Settings):
    """When robots charge. Charges are shares of a full battery."""

    live = True

    battery_reserve: float = setting(
        0.1,
        "the charge that a robot is to have left on reaching a dock; it breaks off any work for it",
        (0, 1),
    )
    battery_low: float = setting(0.3, "the charge below which a robot docks before any further work", (0, 1))
    battery_ready: float = setting(0.7, "the charge from which such a robot works again", (0, 1))
    rest_after: float = setting(
        30.0, "seconds after which an idle robot goes to a dock or its home spot", (0, 10**7)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.battery_reserve <= self.battery_low < self.battery_ready:
            raise InputError("battery_reserve, battery_low and battery_ready must rise in this order")


def landmark_of(fleet: TripContext, robot: str) -> Landmark:
    """A landmark beside a robot, or 0."""
    return next(iter(surroundings(fleet.site, robot, fleet.members[robot])), 0)


def charge_needed(
    fleet: TripContext, robot: str, stops: Sequence[Landmark], waiting: float, refuges: Sequence[Landmark]
) -> float:
    """The share of a full battery for visiting the stops, and then the farthest of the docks or homes.

    The farthest counts, since the others may be taken.
    """
    if not (power := fleet.members[robot].state.power):
        return 0.0
    way = [landmark_of(fleet, robot), *stops]
    trips = [metres_between(fleet.planner, a, b) for a, b in pairwise(way)]
    if refuges:
        trips.append(max(metres_between(fleet.planner, way[-1], one) for one in refuges))
    return (waiting + sum(_ENDS + _SLOWNESS * metres / power.speed for metres in trips)) / power.runtime
