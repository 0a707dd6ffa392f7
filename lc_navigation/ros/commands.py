"""All that a client can tell the complex server. docs/work.md explains each command."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from landmark_complex_msgs import action, msg, srv
from std_srvs.srv import SetBool, Trigger

from lc_core.errors import InputError
from lc_core.points import Goal, goal_text
from lc_navigation.protocol import Code, RequestError
from lc_navigation.ros.sent_goal import Feedback

T = TypeVar("T")


class Commands(ABC, Generic[T]):
    """The commands of both clients.

    `T` is what a command returns. A place is a spot's name, a landmark's id or name, or a point `(x, y)` or
    `(x, y, heading)` in the map's frame.
    """

    @abstractmethod
    def act(self, kind: Any, name: str, goal: Any, feedback: Feedback = None) -> T:
        """Send any action's goal. `name` is relative to the server's namespace."""

    @abstractmethod
    def call(self, kind: Any, name: str, request: Any) -> T:
        """Send any service's request. `name` is relative to the server's namespace."""

    def explore(
        self,
        policy: str = "default",
        max_observations: int = 0,
        resume: bool = False,
        robots: Sequence[str] = (),
        feedback: Feedback = None,
    ) -> T:
        """Explore with all robots or some until the map stops growing, or `resume` after an outage."""
        _require_count("max_observations", max_observations, 2**64)
        goal = action.Explore.Goal(
            policy=policy, max_observations=max_observations, resume=resume, robots=_listed(robots)
        )
        return self.act(action.Explore, "explore", goal, feedback)

    def go_to(
        self,
        goal: Goal,
        robot: str = "",
        tolerance: float = 0.0,
        until_heard: bool = False,
        feedback: Feedback = None,
    ) -> T:
        """Send a robot to a place. With no `robot`, the best free one goes in its turn."""
        trip = action.Navigate.Goal(
            goal=_text(goal), robot=robot, tolerance=_single(tolerance), until_heard=until_heard
        )
        return self.act(action.Navigate, "navigate", trip, feedback)

    def follow(
        self,
        waypoints: Sequence[Goal | msg.Waypoint],
        robot: str = "",
        wait: float = 0.0,
        repeats: float = 0,
        skip_missed: bool = False,
        tolerance: float = 0.0,
        feedback: Feedback = None,
    ) -> T:
        """Send a robot to each waypoint in turn.

        `wait` and `tolerance` apply to waypoints that are just places. `repeats` may be inf.
        """
        forever = action.FollowWaypoints.Goal.FOREVER
        _require_count("repeats", laps := forever if repeats == math.inf else repeats, forever + 1)
        stops = [
            one
            if isinstance(one, msg.Waypoint)
            else msg.Waypoint(goal=_text(one), tolerance=_single(tolerance), wait=_single(wait))
            for one in _listed(waypoints)
        ]
        goal = action.FollowWaypoints.Goal(
            waypoints=stops, robot=robot, repeats=int(laps), skip_missed=skip_missed
        )
        return self.act(action.FollowWaypoints, "follow_waypoints", goal, feedback)

    def name_spot(self, name: str, robot: str = "") -> T:
        """Name the spot where a robot stands. The robot drives about nearby, and comes back."""
        return self.act(action.NameSpot, "name_spot", action.NameSpot.Goal(name=name, robot=robot))

    def name_point(self, name: str, point: Goal) -> T:
        """Name a point of the map, which makes it a spot. No robot moves."""
        return self.act(action.NameSpot, "name_spot", action.NameSpot.Goal(name=name, at=_text(point) or "?"))

    def forget_spot(self, name: str) -> T:
        return self.call(srv.ForgetSpot, "forget_spot", srv.ForgetSpot.Request(name=name))

    def name_landmark(self, landmark: str, name: str) -> T:
        return self.call(
            srv.NameLandmark, "name_landmark", srv.NameLandmark.Request(landmark=landmark, name=name)
        )

    def keep_out(self, place: Goal, to: Goal = "", duration: float = 0.0, radius: float = 0.0) -> T:
        """Close a place, or the way from it `to` another, for so many seconds or with 0 for good."""
        closure = msg.Closure(
            place=_text(place), to=_text(to), duration=_single(duration), radius=_single(radius)
        )
        return self.call(srv.KeepOut, "keep_out", srv.KeepOut.Request(closure=closure))

    def reopen(self, place: Goal, to: Goal = "") -> T:
        return self.call(
            srv.KeepOut,
            "keep_out",
            srv.KeepOut.Request(closure=msg.Closure(place=_text(place), to=_text(to)), reopen=True),
        )

    def stop(self) -> T:
        """End all work. The next goal sets robots moving again."""
        return self.call(Trigger, "stop", Trigger.Request())

    def hold(self, held: bool = True) -> T:
        """End all work and refuse any more, until `hold(False)`."""
        return self.call(SetBool, "hold", SetBool.Request(data=held))

    def pause(self, robots: Sequence[str] = (), jobs: bool = False) -> T:
        """Pause these robots, which keep their goals, or all `jobs`. With neither, pause exploring."""
        return self.call(
            srv.Pause, "pause", srv.Pause.Request(paused=True, robots=_listed(robots), jobs=jobs)
        )

    def resume(self, robots: Sequence[str] = (), jobs: bool = False) -> T:
        """With no robots and no `jobs`, resume both the exploration and the jobs."""
        return self.call(
            srv.Pause, "pause", srv.Pause.Request(paused=False, robots=_listed(robots), jobs=jobs)
        )

    def set_role(self, spot: str, dock: bool = False, home_of: str = "") -> T:
        """Say that a spot lies before a `dock`, or is the home of a robot. With neither, it is plain."""
        request = srv.SetRole.Request(role=msg.Role(spot=spot, dock=dock, home_of=home_of))
        return self.call(srv.SetRole, "set_role", request)

    def add_landmark(self, address: str, name: str = "", near: str = "", robot: str = "") -> T:
        """Have a robot learn a new beacon, which is `near` some place unless robots have heard it."""
        goal = action.AddLandmark.Goal(landmark=address, name=name, near=near, robot=robot)
        return self.act(action.AddLandmark, "add_landmark", goal)

    def replace_landmark(self, landmark: str, address: str) -> T:
        request = srv.ReplaceLandmark.Request(landmark=landmark, address=address)
        return self.call(srv.ReplaceLandmark, "replace_landmark", request)

    def forget_landmark(self, landmark: str, ban: bool = False) -> T:
        return self.call(
            srv.ForgetLandmark, "forget_landmark", srv.ForgetLandmark.Request(landmark=landmark, ban=ban)
        )

    def drop_drives(self, robot: str = "", since: float = 0.0, until: float = 0.0, cliffs: bool = False) -> T:
        """Take drives out of the map, or only their `cliffs`. Times are seconds since 1970, or 0."""
        request = srv.DropDrives.Request(robot=robot, since=float(since), until=float(until), cliffs=cliffs)
        return self.call(srv.DropDrives, "drop_drives", request)


def job_request(
    pickup: Goal | msg.JobStop,
    dropoff: Goal | msg.JobStop,
    wait: float | None = None,
    unconfirmed: str = "fail",
    priority: int = 0,
    **fields: Any,
) -> srv.SubmitJob.Request:
    first, second = (
        one if isinstance(one, msg.JobStop) else job_stop(one, wait, unconfirmed) for one in (pickup, dropoff)
    )
    fitting = min(max(priority, -(2**31)), 2**31 - 1)  # the server refuses what is out of range
    return srv.SubmitJob.Request(pickup=first, dropoff=second, priority=fitting, **fields)


def job_stop(place: Goal, wait: float | None, unconfirmed: str) -> msg.JobStop:
    """With no `wait`, the message's own default holds."""
    stop = msg.JobStop(place=_text(place), unconfirmed=unconfirmed)
    if wait is not None:
        stop.wait = _single(wait)
    return stop


def job_id(number: int) -> int:
    if not 0 <= number < 2**32:
        raise RequestError(Code.UNKNOWN_JOB, f"there is no job {number}")
    return number


def _text(place: Goal) -> str:
    try:
        return goal_text(place)
    except InputError as error:
        raise RequestError(Code.INVALID_REQUEST, str(error)) from None


def _listed(items: Sequence[Any]) -> list[Any]:
    """One name, given bare, is not a list of its letters."""
    return [items] if isinstance(items, str) else list(items)


def _single(number: float) -> float:
    """Make a number fit a 32-bit float field. rclpy ends the process if it finds an int there."""
    return math.copysign(math.inf, number) if abs(number) > 1e38 else float(number)


def _require_count(name: str, number: float, beyond: int) -> None:
    if not 0 <= number < beyond or number != int(number):
        raise RequestError(
            Code.INVALID_REQUEST, f"{name} must be a whole number from 0 to {beyond - 1}, not {number}"
        )
