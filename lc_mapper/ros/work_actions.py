"""The server's actions that give one robot work."""

import math
from contextlib import suppress
from typing import Any

from landmark_complex_msgs.action import AddLandmark, FollowWaypoints, NameSpot, Navigate
from landmark_complex_msgs.msg import MissedWaypoint

from lc_core.landmarks import format_landmark
from lc_mapper.map.markings import Place
from lc_mapper.missions.errands import MOST_WAYPOINTS, Waypoint
from lc_mapper.missions.member import Member
from lc_mapper.missions.mission import Assignment, Mission
from lc_mapper.ros.mission_jobs import MissionJobs
from lc_navigation.protocol import Code, Outcome, RequestError
from lc_navigation.protocol.ros.outcomes import arrival_fields, outcome_message, progress_fields
from lc_navigation.ros.goals import Job

_MOST_COUNTED = 2**32 - 1  # waypoints reached; the most that the result's 32-bit field can hold


class WorkActions:
    """Offers `navigate`, `follow_waypoints`, `name_spot` and `add_landmark`."""

    def __init__(self, jobs: MissionJobs) -> None:
        self._jobs, self._manager = jobs, jobs.manager
        self._members, self._planner = jobs.manager.coordinator.members, jobs.manager.coordinator.planner
        jobs.goals.offer(Navigate, "navigate", self._navigate)
        jobs.goals.offer(FollowWaypoints, "follow_waypoints", self._follow)
        jobs.goals.offer(NameSpot, "name_spot", self._name_spot)
        jobs.goals.offer(AddLandmark, "add_landmark", self._add_landmark)

    def send_any(self, place: Place) -> None:
        """Send the best free robot to a place, with no action goal to follow the trip."""
        self._manager.run_errand([Waypoint(place)])
        self._jobs.goals.settle()

    def _member_on(self, mission: Assignment) -> Member:
        """Return the robot on a mission, or a blank one while the mission waits its turn."""
        member = self._members.get(mission.robot)
        return member if member and member.mission is mission else Member()

    def _navigate(self, goal: Navigate.Goal) -> Job:
        waypoint = Waypoint(self._manager.site.find_place(goal.goal), goal.tolerance, 0.0, goal.until_heard)
        trip = self._manager.run_errand([waypoint], goal.robot)

        def feedback() -> dict[str, Any]:
            member, cost = self._member_on(trip), math.inf
            with suppress(RequestError):
                cost = self._planner.cost(trip.start, member.heard) if member.heard else cost
            heard = [format_landmark(one) for one in member.heard]
            return {
                "heard": heard,
                "cost_to_go": cost,
                "robot": trip.robot,
                **progress_fields(member.progress),
            }

        return self._jobs.job(trip, feedback, lambda: {"robot": trip.robot, **arrival_fields(trip.arrival)})

    def _follow(self, goal: FollowWaypoints.Goal) -> Job:
        waypoints = [
            Waypoint(self._manager.find_waypoint(one.goal, goal.skip_missed), one.tolerance, one.wait)
            for one in goal.waypoints[: MOST_WAYPOINTS + 1]
        ]
        laps = math.inf if goal.repeats == goal.FOREVER else goal.repeats + 1
        errand = self._manager.run_errand(waypoints, goal.robot, laps, goal.skip_missed)

        def feedback() -> dict[str, Any]:
            where = {"index": errand.number, "lap": errand.lap, "waiting": errand.activity == "waiting"}
            return {"robot": errand.robot, **where, **progress_fields(self._member_on(errand).progress)}

        def result() -> dict[str, Any]:
            missed = [
                MissedWaypoint(index=number, lap=lap, goal=name, outcome=outcome_message(outcome))
                for number, lap, name, outcome in errand.missed
            ]
            return {"robot": errand.robot, "reached": min(errand.reached, _MOST_COUNTED), "missed": missed}

        return self._jobs.job(errand, feedback, result)

    def _name_spot(self, goal: NameSpot.Goal) -> Job:
        if goal.at.strip():
            (named := Mission()).outcome = Outcome(Code.OK, self._manager.name_point(goal.name, goal.at))
            return self._jobs.job(named, dict, edits=True)
        naming = self._manager.name_spot(goal.name, goal.robot)
        return self._jobs.job(naming, lambda: {"phase": naming.phase}, edits=True)

    def _add_landmark(self, goal: AddLandmark.Goal) -> Job:
        adding = self._manager.add_landmark(goal.landmark, goal.name, goal.near, goal.robot)
        return self._jobs.job(
            adding,
            lambda: {"robot": adding.robot, "phase": adding.phase},
            lambda: {"robot": adding.robot},
            edits=True,
        )
