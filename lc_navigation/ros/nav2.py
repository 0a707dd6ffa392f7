"""Nav2's own actions on a controller, for its clients. They are offered if nav2_msgs is installed."""

import importlib
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from rclpy.duration import Duration

from lc_core.ros.node import BaseNode
from lc_navigation.protocol import Outcome
from lc_navigation.ros.goals import Goals, Job
from lc_navigation.ros.poses import Poses
from lc_navigation.ros.server_link import ServerLink
from lc_navigation.safety.driver import Driver
from lc_navigation.server_link.own_goals import OwnGoal, Tour, go_by_name

_FIRST_ERROR = 20_000  # is added to our outcome's code for Nav2's error_code, clear of all of Nav2's own
_AWAITED = "amcl", "bt_navigator"  # the nodes whose state BasicNavigator asks for


def nav2_actions() -> Any:
    """The module of Nav2's actions, or None if it is not installed."""
    try:
        return importlib.import_module("nav2_msgs.action")
    except ImportError:
        return None


class Nav2Actions:
    """Offers `navigate_to_pose` and `follow_waypoints`. `job` puts a goal under the controller's stops."""

    def __init__(
        self,
        node: BaseNode,
        goals: Goals,
        driver: Driver,
        link: ServerLink,
        poses: Poses,
        job: Callable[[OwnGoal], Job],
    ) -> None:
        self._clock = node.get_clock()
        self._driver = driver
        self._link = link
        self._poses = poses
        self._job = job
        actions = nav2_actions()
        goals.offer(actions.NavigateToPose, "navigate_to_pose", self._navigate, _result)
        goals.offer(actions.FollowWaypoints, "follow_waypoints", self._follow, _result)
        for name in _AWAITED:
            node.create_service(GetState, f"{name}/get_state", _active)

    def _navigate(self, goal: Any) -> Job:
        look_up = partial(self._link.look_up, str(self._poses.goal_in(goal.pose)))
        trip, began = go_by_name(self._driver, look_up, 0.0, False), self._clock.now()

        def feedback() -> dict[str, Any]:
            distance, _, seconds, _ = trip.task.progress
            return {
                "current_pose": self._poses.stamped(),
                "navigation_time": (self._clock.now() - began).to_msg(),
                "estimated_time_remaining": Duration(seconds=seconds if seconds < math.inf else 0).to_msg(),
                "distance_remaining": float(distance),
            }

        job = self._job(trip)
        job.feedback = feedback
        return job

    def _follow(self, goal: Any) -> Job:
        look_ups = [partial(self._link.look_up, str(self._poses.goal_in(one))) for one in goal.poses]
        # Humble's goal has neither of these two fields.
        tour = Tour(look_ups, getattr(goal, "goal_index", 0), 1 + getattr(goal, "number_of_loops", 0))
        job = self._job(OwnGoal(self._driver, tour.drive))
        job.feedback = lambda: {"current_waypoint": tour.number}
        job.result = lambda: {"missed_waypoints": [_missed(goal, *one) for one in tour.missed]}
        return job


def _missed(goal: Any, number: int, outcome: Outcome) -> Any:
    if not (kind := getattr(importlib.import_module("nav2_msgs.msg"), "MissedWaypoint", None)):
        return number  # as on Humble
    return kind(index=number, goal=goal.poses[number], error_code=_FIRST_ERROR + outcome.code)


def _result(kind: Any, outcome: Outcome, fields: dict[str, Any]) -> Any:
    """Humble's results have no error."""
    error = {} if outcome.ok else {"error_code": _FIRST_ERROR + outcome.code, "error_msg": outcome.message}
    known = kind.Result.get_fields_and_field_types()
    return kind.Result(**{name: value for name, value in (fields | error).items() if name in known})


def _active(_: GetState.Request, response: GetState.Response) -> GetState.Response:
    response.current_state = State(id=State.PRIMARY_STATE_ACTIVE, label="active")
    return response
