"""The server's actions, which set robots moving, and the hold that stops them all."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from landmark_complex_msgs.action import Explore, Navigate, Walk
from landmark_complex_msgs.msg import Status
from rclpy.callback_groups import ReentrantCallbackGroup
from std_srvs.srv import SetBool

from lc_mapper.coordinator import Coordinator
from lc_mapper.dispatcher import HELD, Dispatcher
from lc_mapper.missions import Mission, Trip
from lc_mapper.policies import POLICIES
from lc_mapper.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.policies.lcca import HomologyWalk, InformedWalk
from lc_mapper.resumption import Resumption
from lc_mapper.ros.storage import EDIT_PATIENCE, Storage
from lc_navigation.outcomes import Code, Outcome, RequestError
from lc_navigation.protocol import Task, TaskKind
from lc_navigation.ros.goals import CANCELED, Goals, Job
from lc_sensing.landmarks import Landmark, format_landmark
from lc_sensing.ros.lifecycle import BaseNode

_STOP_PATIENCE = 0.5  # seconds for which the answer to a stop waits for the disk; the robots do not


class MissionActions:
    def __init__(
        self,
        node: BaseNode,
        coordinator: Coordinator,
        dispatcher: Dispatcher,
        storage: Storage,
        resumption: Resumption,
        settings: ExplorationSettings,
        status: Callable[[], Status],
    ) -> None:
        self._coordinator, self._dispatcher, self._storage = coordinator, dispatcher, storage
        self._resumption, self._settings, self._status = resumption, settings, status
        self._goals = Goals(node)
        self._goals.offer(Explore, "explore", self._explore)
        self._goals.offer(Walk, "informed_walk", partial(self._walk, InformedWalk))
        self._goals.offer(Walk, "homology_walk", partial(self._walk, HomologyWalk))
        self._goals.offer(Navigate, "navigate", self._navigate)
        node.create_service(SetBool, "hold", self._on_hold, callback_group=ReentrantCallbackGroup())
        node.every(0.5, self._goals.publish_feedback)

    def settle(self) -> None:
        """End the goals whose missions are over."""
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
        self._dispatcher.send_new_orders()
        return Job(
            lambda: trip.outcome, partial(self._cancel, trip), feedback, conclude=self._once_stop_is_saved
        )

    def _navigate(self, goal: Navigate.Goal) -> Job:
        landmark = self._coordinator.site.find(goal.goal)
        return self.send(self._coordinator.only_robot(goal.robot), landmark)

    def _explore(self, goal: Explore.Goal) -> Job:
        policy = goal.policy or "default"
        if policy not in POLICIES:
            raise RequestError(Code.INVALID_REQUEST, f"policy must be one of {', '.join(POLICIES)}")
        self._refuse_if_held()
        if not goal.resume or self._resumption.resumable:
            self._require_robots()
        if goal.resume:
            return self._fleet_job(self._resumption.resume())
        return self._fleet_job(self._resumption.start(policy, goal.max_observations))

    def _walk(self, stage: type[Exploration], goal: Walk.Goal) -> Job:
        self._refuse_if_held()
        mission = stage(self._coordinator, self._settings, goal.max_observations)
        self._require_robots()
        self._coordinator.start_fleet(mission)
        return self._fleet_job(mission)

    def _require_robots(self) -> None:
        if not self._coordinator.ready():
            raise RequestError(Code.UNKNOWN_ROBOT, "no robot is reporting and ready")

    def _fleet_job(self, mission: Mission) -> Job:
        async def conclude(outcome: Outcome) -> Outcome:
            if not outcome.ok:
                return await self._once_stop_is_saved(outcome)
            # A client may read the file as soon as it has the result.
            return _with_doubt(outcome, await self._storage.saved(EDIT_PATIENCE))

        self._dispatcher.send_new_orders()
        return Job(
            outcome=lambda: mission.outcome,
            cancel=partial(self._cancel, mission),
            feedback=lambda: {"status": self._status(), "phase": mission.phase},
            result=lambda: {"status": self._status()},
            conclude=conclude,
        )

    async def _once_stop_is_saved(self, outcome: Outcome) -> Outcome:
        """Until then, a crash would bring back the exploration that the robots were taken from."""
        if outcome.code not in (Code.CANCELED, Code.HELD):
            return outcome
        return _with_doubt(outcome, await self._storage.saved(_STOP_PATIENCE))

    def _cancel(self, mission: Mission) -> None:
        self._coordinator.end(mission, CANCELED)
        self._dispatcher.send_new_orders()
        self.settle()

    def _refuse_if_held(self) -> None:
        if self._dispatcher.held:
            raise RequestError(*HELD)

    async def _on_hold(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._dispatcher.hold(request.data)
        self.settle()
        done = Outcome(Code.OK, "held" if request.data else "released")
        response.success = True
        response.message = _with_doubt(done, await self._storage.saved(_STOP_PATIENCE)).message
        return response


def _with_doubt(outcome: Outcome, unsaved: str) -> Outcome:
    """`unsaved` says why the outcome is not on the disk, if it is not."""
    if not unsaved:
        return outcome
    return outcome._replace(message=f"{outcome.message}, but a crash would undo that: {unsaved}")
