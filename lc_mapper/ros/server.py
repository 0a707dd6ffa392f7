"""The `complex_server` node: keeps the map, answers questions about it and leads the fleet."""

import secrets
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from landmark_complex_msgs.action import Explore, Navigate, Walk
from landmark_complex_msgs.msg import Status
from std_srvs.srv import SetBool

from lc_mapper.coordinator import Coordinator
from lc_mapper.drawing.shapes import SceneSettings, read_positions
from lc_mapper.editing import adopt_labels, read_labels
from lc_mapper.intake import Limits
from lc_mapper.missions import Mission, Trip
from lc_mapper.policies import POLICIES
from lc_mapper.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.policies.lcca import HomologyWalk, InformedWalk
from lc_mapper.ros.analyst import Analyst
from lc_mapper.ros.display import Display
from lc_mapper.ros.fleet_link import FleetLink
from lc_mapper.ros.map_services import MapServices
from lc_mapper.ros.route_services import RouteServices
from lc_mapper.store import MapStore
from lc_navigation.outcomes import Code, Outcome, RequestError
from lc_navigation.protocol import Task, TaskKind
from lc_navigation.ros.goals import CANCELED, Goals, Job
from lc_sensing.errors import InputError
from lc_sensing.health import Health, Level
from lc_sensing.landmarks import Landmark, format_landmark
from lc_sensing.ros.lifecycle import LATCHED, BaseNode, run_node
from lc_sensing.ros.parameters import declare
from lc_sensing.settings import Settings, setting

_EXPLORING = "exploring"  # the note that holds the policy, and the observation count to stop at
_HELD = Outcome(Code.HELD, "stopped by the hold on the fleet")


@dataclass(frozen=True)
class ServerSettings(Settings):
    """The server's files."""

    database: str = setting("map.db", "the map to resume from, or to create")
    beacons: str = setting("", "a beacon list to take names and near_obstacle flags from")


class ComplexServer(BaseNode):
    def __init__(self) -> None:
        super().__init__("complex_server")
        self._exploration, limits = declare(self, ExplorationSettings), declare(self, Limits)
        files = declare(self, ServerSettings)
        labels = read_labels(Path(files.beacons).expanduser()) if files.beacons else {}
        scene = declare(self, SceneSettings)
        if scene.surveyed and not files.beacons:
            raise InputError("surveyed needs the parameter beacons")
        surveyed = read_positions(Path(files.beacons).expanduser()) if scene.surveyed else {}
        self._store = MapStore(Path(files.database).expanduser())
        self._site = self._store.site
        adopt_labels(self._site, labels)
        self._analyst = Analyst(self, self._store.path, lambda: self._link.save())
        # A robot must not take a restarted server's first order for one it has done.
        self._coordinator = Coordinator(self._site, 1 + secrets.randbits(31), self._analyst.submit)
        self._goals = Goals(self)
        self._link = FleetLink(self, self._store, self._coordinator, limits, self._on_change)
        RouteServices(self, self._coordinator)
        MapServices(self, self._coordinator, self._analyst, self._link.save)
        self._goals.offer(Explore, "explore", self._explore)
        self._goals.offer(Walk, "informed_walk", partial(self._fleet_job, InformedWalk))
        self._goals.offer(Walk, "homology_walk", partial(self._fleet_job, HomologyWalk))
        self._goals.offer(Navigate, "navigate", self._navigate)
        self.create_service(SetBool, "hold", self._on_hold)
        Display(self, self._coordinator, scene, surveyed, self._send)
        self._status = self.create_publisher(Status, "status", LATCHED)
        self.every(0.5, self._publish_status)
        self._resumable = self._resume()
        self.get_logger().info(f"{self._store.path}: {len(self._site.complex.landmarks)} landmarks")

    def health(self) -> Health:
        status = self._current_status()
        values = {"landmarks": status.landmarks, "robots": len(status.robots), "refused": status.refused}
        if self._link.storage_error:
            return Health(Level.ERROR, self._link.storage_error, values)
        if status.duplicate_names:
            return Health(
                Level.ERROR, f"two robots share a name: {', '.join(status.duplicate_names)}", values
            )
        return Health(Level.OK, "exploring" if status.exploring else "serving", values)

    def close(self) -> None:
        self._coordinator.end_all(Outcome(Code.SHUT_DOWN, "the server is shutting down"))
        self._link.send_new_orders()
        self._on_change()
        self._link.save()
        self._analyst.close()

    def _current_status(self) -> Status:
        complex_, intake = self._site.complex, self._link.intake
        landmarks, edges, triangles = complex_.size
        return Status(
            observations=complex_.observations,
            landmarks=landmarks,
            edges=edges,
            triangles=triangles,
            robots=sorted(self._coordinator.ready()),
            duplicate_names=intake.duplicate_names(time.monotonic()),
            refused=intake.refused,
            held=self._link.held,
            exploring=self._coordinator.fleet_mission is not None,
        )

    def _publish_status(self) -> None:
        self._status.publish(self._current_status())
        self._goals.publish_feedback()

    def _explore(self, goal: Explore.Goal) -> Job:
        policy = POLICIES.get(goal.policy or "default")
        if policy is None:
            raise RequestError(Code.INVALID_REQUEST, f"policy must be one of {', '.join(POLICIES)}")
        job = self._fleet_job(policy, goal)
        self._resumable = self._coordinator.fleet_mission
        end = self._site.complex.observations + goal.max_observations if goal.max_observations else 0
        self._store.notes[_EXPLORING] = f"{goal.policy or 'default'} {end}"
        return job

    def _resume(self) -> Mission | None:
        """Go on with an exploration that a crash cut short."""
        policy, _, end = self._store.notes.get(_EXPLORING, "").partition(" ")
        if policy not in POLICIES or not end.isdecimal():
            return None
        left = max(int(end) - self._site.complex.observations, 1) if int(end) else 0
        self._coordinator.start_fleet(POLICIES[policy](self._coordinator, self._exploration, left))
        self.get_logger().info("resuming the exploration that was under way")
        return self._coordinator.fleet_mission

    def _on_change(self) -> None:
        if self._resumable and self._resumable.outcome:
            self._resumable, self._store.notes[_EXPLORING] = None, ""
        self._goals.settle()

    def _fleet_job(self, policy: type[Exploration], goal: Any) -> Job:
        self._refuse_if_held()
        mission = policy(self._coordinator, self._exploration, goal.max_observations)
        if not self._coordinator.ready():
            raise RequestError(Code.UNKNOWN_ROBOT, "no robot is reporting and ready")
        self._coordinator.start_fleet(mission)
        job = self._job(mission)
        job.feedback = lambda: {"status": self._current_status(), "phase": mission.phase}
        job.result = self._saved_status
        return job

    def _saved_status(self) -> dict[str, Status]:
        self._link.save()  # a client may read the file as soon as it has the result
        return {"status": self._current_status()}

    def _navigate(self, goal: Navigate.Goal) -> Job:
        landmark, robot = self._site.find(goal.goal), self._coordinator.only_robot(goal.robot)
        member = self._coordinator.members[robot]

        def feedback() -> dict[str, object]:
            cost = float("inf")
            with suppress(RequestError):
                cost = self._coordinator.planner.cost(landmark, member.heard)
            return {"heard": [format_landmark(one) for one in member.heard], "cost_to_go": cost}

        job = self._send(robot, landmark)
        job.feedback = feedback
        return job

    def _send(self, robot: str, landmark: Landmark) -> Job:
        self._refuse_if_held()
        heard = self._coordinator.members[robot].heard
        if any(one in self._site.complex.landmarks for one in heard):
            # Refuses an unreachable goal before the robot moves. A lost robot may go and search.
            self._coordinator.planner.cost(landmark, heard)
        trip = Trip(Task(TaskKind.NAVIGATE, landmark))
        self._coordinator.start(robot, trip)
        return self._job(trip)

    def _refuse_if_held(self) -> None:
        if self._link.held:
            raise RequestError(*_HELD)

    def _on_hold(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        if request.data:
            self._coordinator.end_all(_HELD)
        self._link.hold(request.data)
        self._on_change()
        response.success = True
        response.message = self._link.save() or ("held" if request.data else "released")
        return response

    def _job(self, mission: Mission) -> Job:
        def cancel() -> None:
            self._coordinator.end(mission, CANCELED)
            self._link.send_new_orders()
            self._on_change()

        self._link.send_new_orders()
        return Job(lambda: mission.outcome, cancel, dict)


def main() -> int:
    return run_node(ComplexServer)


if __name__ == "__main__":
    raise SystemExit(main())
