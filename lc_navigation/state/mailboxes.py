"""The parts of a robot that its link to the server reads and writes."""

from dataclasses import dataclass, field

from lc_navigation.places.atlas import Atlas
from lc_navigation.protocol import (
    Barriers,
    Keyframe,
    Leg,
    Obstacle,
    Outcome,
    Route,
    RouteRequest,
    Touch,
    Visit,
)


@dataclass
class MapCopy:
    """What a robot holds of the server's map. Behaviours only read it."""

    atlas: Atlas | None = None  # once the server has learnt places
    atlas_awaited: bool = False  # whether the server has, or may have, one that is yet to arrive
    barriers: Barriers = field(default_factory=Barriers)
    obstacles: tuple[int, tuple[Obstacle, ...]] = 0, ()  # with the version of the atlas that they are in


@dataclass
class News:
    """What a robot has found out since its last report."""

    visits: list[Visit] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)
    keyframes: list[Keyframe] = field(default_factory=list)
    touches: list[Touch] = field(default_factory=list)


@dataclass
class RouteMailbox:
    """One request for a route at a time, and the server's answer."""

    request: RouteRequest | None = None
    answer: Route | Outcome | None = None
    _awaited: RouteRequest | None = None

    def take_request(self) -> RouteRequest | None:
        request, self.request = self.request, None
        self._awaited = request or self._awaited
        return request

    def deliver(self, request: RouteRequest, answer: Route | Outcome) -> None:
        """Drop an answer to any but the last request that was taken."""
        if request is self._awaited:
            self.answer, self._awaited = answer, None
