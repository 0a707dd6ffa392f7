"""The server's actions, which set robots moving, and the hold that stops them all."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from landmark_complex_msgs.action import Explore, Navigate, Walk
from landmark_complex_msgs.msg import Status
from std_srvs.srv import SetBool

from lc_mapper.coordinator import Coordinator
from lc_mapper.missions import Mission, Trip
from lc_mapper.policies import POLICIES
from lc_mapper.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.policies.lcca import HomologyWalk, InformedWalk
from lc_mapper.resumption import Resumption
from lc_mapper.ros.fleet_link import FleetLink
from lc_navigation.outcomes import Code, Outcome, RequestError
from lc_navigation.protocol import Task, TaskKind
from lc_navigation.ros.goals import CANCELED, Goals, Job
from lc_sensing.landmarks import Landmark, format_landmark
from lc_sensing.ros.lifecycle import BaseNode

_HELD = Outcome(Code.HELD, "stopped by the hold on the fleet")


class MissionActions:
    def __init__(
        self,
        node: BaseNode,
        coordinator: Coordinator,
        link: FleetLink,
        resumption: Resumption,
        settings: ExplorationSettings,
        status: Callable[[], Status],
    ) -> None:
        self._coordinator, self._link, self._resumption = coordinator, link, resumption
        self._settings, self._status = settings, status
        self._goals = Goals(node)
        self._goals.offer(Explore, "explore", self._explore)
        self._goals.offer(Walk, "informed_walk", partial(self._walk, InformedWalk))
        self._goals.offer(Walk, "homology_walk", partial(self._walk, HomologyWalk))
        self._goals.offer(Navigate, "navigate", self._navigate)
        node.create_service(SetBool, "hold", self._on_hold)
        node.every(0.5, self._goals.publish_feedback)

    def settle(self) -> None:
        """End the goals whose missions are over."""
        self._resumption.update()
        self._goals.settle()

    def send(self, robot: str, landmark: Landmark) -> Job:
        """Start a robot's trip."""
        self._refuse_if_held()
        coordinator, member = self._coordinator, self._coordinator.members[robot]
        by_places = member.hearing.knows_places and coordinator.site.places.atlas
        if not by_places and any(one in coordinator.site.complex.landmarks for one in member.heard):
            # Refuses an unreachable goal before the robot moves. A lost robot may go and search.
            coordinator.planner.cost(landmark, member.heard)

        def feedback() -> dict[str, Any]:
            cost = float("inf")
            with suppress(RequestError):
                cost = coordinator.planner.cost(landmark, member.heard)
            return {"heard": [format_landmark(one) for one in member.heard], "cost_to_go": cost}

        trip = Trip(Task(TaskKind.NAVIGATE, landmark))
        coordinator.start(robot, trip)
        self._link.send_new_orders()
        return Job(lambda: trip.outcome, partial(self._cancel, trip), feedback)

    def _navigate(self, goal: Navigate.Goal) -> Job:
        landmark = self._coordinator.site.find(goal.goal)
        return self.send(self._coordinator.only_robot(goal.robot), landmark)

    def _explore(self, goal: Explore.Goal) -> Job:
        policy = goal.policy or "default"
        if policy not in POLICIES:
            raise RequestError(Code.INVALID_REQUEST, f"policy must be one of {', '.join(POLICIES)}")
        mission = self._start_fleet(POLICIES[policy], goal.max_observations)
        self._resumption.follow(mission, policy, goal.max_observations)
        return self._fleet_job(mission)

    def _walk(self, stage: type[Exploration], goal: Walk.Goal) -> Job:
        return self._fleet_job(self._start_fleet(stage, goal.max_observations))

    def _start_fleet(self, policy: type[Exploration], limit: int) -> Exploration:
        self._refuse_if_held()
        mission = policy(self._coordinator, self._settings, limit)
        if not self._coordinator.ready():
            raise RequestError(Code.UNKNOWN_ROBOT, "no robot is reporting and ready")
        self._coordinator.start_fleet(mission)
        self._link.send_new_orders()
        return mission

    def _fleet_job(self, mission: Mission) -> Job:
        def result() -> dict[str, Any]:
            self._link.save()  # a client may read the file as soon as it has the result
            return {"status": self._status()}

        return Job(
            outcome=lambda: mission.outcome,
            cancel=partial(self._cancel, mission),
            feedback=lambda: {"status": self._status(), "phase": mission.phase},
            result=result,
        )

    def _cancel(self, mission: Mission) -> None:
        self._coordinator.end(mission, CANCELED)
        self._link.send_new_orders()
        self.settle()

    def _refuse_if_held(self) -> None:
        if self._link.held:
            raise RequestError(*_HELD)

    def _on_hold(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        if request.data:
            self._coordinator.end_all(_HELD)
        self._link.hold(request.data)
        self.settle()
        response.success = True
        response.message = self._link.save() or ("held" if request.data else "released")
        return response
