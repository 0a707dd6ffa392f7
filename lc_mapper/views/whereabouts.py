"""Where each robot is and where it is going, in a canvas's layout."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from lc_core.points import Point
from lc_mapper.missions.goals import surroundings
from lc_mapper.missions.member import Member
from lc_mapper.routes import Planner
from lc_mapper.views.canvas import Canvas
from lc_mapper.views.shapes import Position
from lc_navigation.protocol import Belief, RequestError, RouteRequest, Task, TaskKind

# Doubt, in the layout's units, drawn for a robot with no pose that has arrived; small, since it is right
# there.
_ARRIVED_DOUBT = 0.15
# Least doubt, in the layout's units, for a robot placed only by what it hears; one landmark alone would give
# 0.
_LEAST_DOUBT = 0.5
# Metres within which a robot is described as near a named spot, which tells people more than a landmark.
_AT_A_SPOT = 1.5
_EXPLORERS_DRAWN = 4  # exploring robots whose ways are drawn; each way may take a search of the whole map
# The tasks that have a way to draw.
_TRIPS = (TaskKind.NAVIGATE, TaskKind.UNTIL_HEARD, TaskKind.VISIT, TaskKind.PAPER_NAVIGATE, TaskKind.HOP)


class Whereabouts:
    """Estimates each robot's position and way, for drawings and the status."""

    def __init__(self, planner: Planner, members: Mapping[str, Member], canvas: Canvas) -> None:
        self._site, self._planner, self.members, self.canvas = planner.site, planner, members, canvas

    def estimate(self, robot: str, member: Member) -> Belief | None:
        """Return a robot's pose. One that keeps none is put amid what it hears, with a NaN heading."""
        canvas, belief = self.canvas, self._site.places.beliefs.get(robot)
        if belief and canvas.frame:
            return canvas.frame.of_belief(belief)
        if at := self._where_arrived(member):
            return Belief(*at, math.nan, _ARRIVED_DOUBT)
        if not (heard := [complex(*canvas.layout[one]) for one in member.heard if one in canvas.layout]):
            return None
        centre = sum(heard) / len(heard)
        spread = math.sqrt(sum(abs(one - centre) ** 2 for one in heard) / len(heard))
        return Belief(centre.real, centre.imag, math.nan, max(spread, _LEAST_DOUBT))

    def near(self, robot: str, member: Member, estimate: Belief | None) -> str:
        """Return the name of the place nearest to a robot."""
        site, spots, layout = self._site, self.canvas.marks.spots, self.canvas.layout
        if member.at:
            return site.name_of(member.at)
        if not estimate:  # for want of a layout; one that is seldom heard says most
            known = [one for one in member.heard if one in site.complex.landmarks]
            return site.name_of(min(known, key=site.complex.landmarks.__getitem__)) if known else ""
        gap, spot = min(
            ((math.dist(at, estimate[:2]), key) for key, at in spots.items()), default=(math.inf, "")
        )
        if gap < _AT_A_SPOT and not math.isnan(estimate.heading):
            return site.name_of(spot)
        around = [one for one in surroundings(site, robot, member) if one in layout]
        return (
            site.name_of(min(around, key=lambda one: math.dist(layout[one], estimate[:2]))) if around else ""
        )

    def ways(self, members: Mapping[str, Member]) -> dict[str, list[Position]]:
        """Return the ways to draw. Each may take a search of the map, so only a few explorers get one."""
        explorers = [
            robot for robot, one in members.items() if one.mission and one.mission.activity == "exploring"
        ]
        drawn = [*(robot for robot in members if robot not in explorers), *explorers[:_EXPLORERS_DRAWN]]
        return {robot: way for robot in drawn if (way := self.way(robot, members[robot]))}

    def way(self, robot: str, member: Member) -> list[Position]:
        """Return the points from a robot to its goal, or none if it has no goal."""
        frame, state, atlas, ahead = self.canvas.frame, member.state, self._site.places.atlas, []
        if state.progress.way and frame and atlas and state.atlas == atlas.version:
            ahead = [(one.real, one.imag) for one in frame.of(np.array(state.progress.way)).tolist()]
        elif member.order and member.order.task.kind in _TRIPS:
            with suppress(RequestError):
                ahead = self._route(robot, member, member.order.task)
        estimate = self.estimate(robot, member) if ahead else None
        return [estimate[:2], *ahead] if estimate else ahead

    def _where_arrived(self, member: Member) -> Position | None:
        if isinstance(member.at, Point):
            return member.at[:2]
        if isinstance(member.at, str):
            return self.canvas.marks.spots.get(member.at)
        return self.canvas.layout.get(member.at or 0)

    def _route(self, robot: str, member: Member, task: Task) -> list[Position]:
        layout, drawn = self.canvas.layout, self.canvas.marks.spots
        path = self._planner.route(RouteRequest(task.landmark, surroundings(self._site, robot, member))).path
        spots = [key for key, spot in self._site.spots.items() if task.spot and spot.local_map is task.spot]
        return [layout[one] for one in path if one in layout] + [drawn[key] for key in spots if key in drawn]
