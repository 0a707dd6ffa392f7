"""What a mission may know of the map and the fleet. The coordinator offers both of these."""

from collections.abc import Collection, Mapping
from typing import Protocol

from lc_core.landmarks import Landmark
from lc_mapper.map.analysis import Analyse
from lc_mapper.map.cartographer import Cartographer
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.member import Member
from lc_mapper.missions.mission import Mission
from lc_mapper.routes import Planner
from lc_navigation.protocol import View


class TripContext(Protocol):
    """Enough to send a robot somewhere."""

    site: SiteMap
    planner: Planner

    @property
    def members(self) -> Mapping[str, Member]: ...


class MappingContext(TripContext, Protocol):
    """What a mission needs that adds to the map, or shares work among robots."""

    cartographer: Cartographer
    analyse: Analyse

    @property
    def paused(self) -> Collection[str]: ...

    def team(self, mission: Mission | None) -> dict[str, View]: ...

    def team_of(self, robot: str) -> dict[str, View]: ...

    def after_edit(self, *landmarks: Landmark) -> None: ...
