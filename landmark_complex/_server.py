"""A server and its robots inside another program, such as a physics simulator or a hardware loop."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from landmark_complex._arguments import Value, checked, finite, text, whole
from landmark_complex._deliveries import Deliveries
from landmark_complex._floors import read_floor
from landmark_complex._hosting import SERVER_SETTINGS, Host
from landmark_complex._jobs import Job
from landmark_complex._maps import Map
from landmark_complex._robots import ROBOT_SETTINGS, Robot
from lc_core.errors import InputError
from lc_core.files.paths import AnyPath, path_of
from lc_core.points import Goal, goal_text
from lc_core.settings import settings_of
from lc_mapper.fleet.manager import SHUT_DOWN
from lc_mapper.fleet.unattended.alerts import Alert
from lc_mapper.map.drives import Selection
from lc_mapper.map.editing import adopt_labels, forget_spot, read_labels
from lc_mapper.missions.errands import MOST_WAYPOINTS, Waypoint
from lc_mapper.missions.mission import Mission
from lc_navigation.protocol import CANCELED, Outcome, Reply, RequestError, check_robot_name, full_name
from lc_navigation.topological.navigators.plugged_in import NavigatorSettings, find_navigator
from lc_placement.floor import Floor
from lc_placement.starting import start_from_plan


class Server:
    """A server that keeps a map and leads robots, with no ROS. Your program gives them bodies and a clock.

    The map at `path` is opened or created, and is saved as it grows. Time passes only through `Robot.step`,
    so the same `seed` and senses give the same run. `beacons` is a beacon list: robots then ignore all other
    devices, and its names can be goals. `radio` is `ble` or `wifi`.

    With a `plan`, which is a floor or its file, robots can be sent anywhere at once, and the map's frame is
    the plan's. `beacons` must then say where each one hangs. A map that exists keeps its drives.

    A simulation can give the `date` of its first step, in seconds since 1970, in place of the computer's.

    The settings are the nodes' parameters for filtering, motion, safety, charging, exploration and limits.
    Use the server from one thread, and in a `with` block or until `close`.

    >>> with lc.Server("new.db", max_speed=0.15) as server:
    ...     robot, job = server.add_robot("ada"), server.explore()
    ...     speeds = [robot.step(n / 10, [(n / 10, "c0:00:00:00:00:01", -60, 0)])[0] for n in range(200)]
    >>> max(speeds), job.message, lc.open_map("new.db").landmarks
    (0.15, 'the server is shutting down', ['c0:00:00:00:00:01'])
    """

    def __init__(
        self,
        path: AnyPath,
        seed: int = 0,
        beacons: AnyPath | None = None,
        radio: str = "ble",
        plan: AnyPath | Floor | None = None,
        date: float | None = None,
        **settings: Value,
    ) -> None:
        if plan is not None and beacons is None:
            raise InputError("a plan needs beacons, which say where on it each one hangs")
        date = None if date is None else finite("date", date)
        if radio not in ("ble", "wifi"):
            raise InputError(f"radio must be one of ble, wifi, not {radio!r:.80}")
        self._given, self._seed = checked(settings, *SERVER_SETTINGS, *ROBOT_SETTINGS), whole("seed", seed)
        for kind in ROBOT_SETTINGS:
            settings_of(kind, self._given)  # so that a bad value is refused before a file is made
        find_navigator(settings_of(NavigatorSettings, self._given).navigator)
        self._radio, self._labels = radio, {} if beacons is None else read_labels(path_of(beacons))
        if plan is not None and beacons is not None:
            floor = plan if isinstance(plan, Floor) else read_floor(plan)
            start_from_plan(path_of(path), floor, path_of(beacons), radio)
        self._robots: dict[str, Robot] = {}
        self._host = Host(path_of(path), self._given, self._reply, date)
        self._manager = self._host.manager
        self._deliveries = Deliveries(self._host)
        adopt_labels(self._manager.site, self._labels)

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def map(self) -> Map:
        """The map as it is now. Ask for it anew after robots have added to it."""
        return Map(self._manager.site)

    @property
    def spots(self) -> list[str]:
        """The names of the spots, which are places that `name_spot` has named."""
        return [spot.name for _, spot in sorted(self._manager.site.spots.items())]

    @property
    def deliveries(self) -> Deliveries:
        """The jobs that outlast this server: deliveries, and calls for a robot."""
        return self._deliveries

    @property
    def alerts(self) -> list[Alert]:
        """What needs a person now, the oldest first."""
        return list(self._manager.service.alerts.raised.values())

    def add_robot(self, name: str, **settings: Value) -> Robot:
        """Add a robot. Its name is a ROS namespace, and its settings take the place of the server's."""
        self._host.require_open()
        check_robot_name(name := text("name", name).strip("/"))
        if not name or name in self._robots:
            raise InputError(f"there is already a robot {name}" if name else "a robot needs a name")
        if len(self._robots) >= (most := self._host.settings.limits.max_robots):
            raise InputError(f"max_robots is {most}")
        given = self._given | checked(settings, *ROBOT_SETTINGS)
        self._robots[name] = Robot(name, self._host, given, self._seed, self._radio, self._labels)
        return self._robots[name]

    def explore(self, policy: str = "default", max_observations: int = 0) -> Job:
        """Map the building with all robots, until the policy ends or so many observations were made.

        Now and then a step charts the places, which takes seconds and holds up all robots. Real wheels must
        therefore stop by themselves when their commands pause.
        """
        limit = whole("max_observations", max_observations)
        return self._job("", lambda _: partial(self._manager.explore, text("policy", policy), limit))

    def go(self, goal: Goal, robot: str = "", tolerance: float = 0.0) -> Job:
        """Send a robot to a beacon's address or name, a spot, or a point `(x, y)` or `(x, y, heading)`.

        With no `robot`, the best free one goes. It stops within `tolerance` metres of driving or, with 0, as
        near as it can.
        """
        return self.follow([goal], robot, tolerance=tolerance)

    def follow(
        self,
        waypoints: Sequence[Goal],
        robot: str = "",
        wait: float = 0.0,
        repeats: int | None = 0,
        skip_missed: bool = False,
        tolerance: float = 0.0,
    ) -> Job:
        """Send a robot on an errand past these goals, at each of which it waits for `wait` seconds.

        It goes round `repeats` more times or, with None, until it is cancelled. With `skip_missed`, it goes
        on past a goal that it cannot reach.
        """
        if isinstance(waypoints, str) or not isinstance(waypoints, Sequence):
            raise InputError(f"waypoints must be a list of goals, not {waypoints!r:.80}")
        goals = [goal_text(one) for one in waypoints[: MOST_WAYPOINTS + 1]]
        tolerance, wait = finite("tolerance", tolerance), finite("wait", wait)
        laps = math.inf if repeats is None else whole("repeats", repeats) + 1

        def errand(name: str) -> Callable[[], Mission]:
            stops = [
                Waypoint(self._manager.find_waypoint(one, skip_missed), tolerance, wait) for one in goals
            ]
            return partial(self._manager.run_errand, stops, name, laps, skip_missed)

        return self._job(robot, errand)

    def name_spot(self, name: str, robot: str = "") -> Job:
        """Name the spot where a robot stands, which makes it a goal. It drives about a little for that."""
        name = text("name", name)
        return self._job(robot, lambda its_name: partial(self._manager.name_spot, name, its_name))

    def name_point(self, name: str, point: Sequence[float]) -> None:
        """Name the point `(x, y)` or `(x, y, heading)` in the map's frame, which makes it a spot."""
        self._host.edit(partial(self._manager.name_point, text("name", name), goal_text(point)))

    def set_role(self, name: str, dock: bool = False, home_of: str = "") -> None:
        """Say that a spot lies before a `dock`, or is the home of a robot. With neither, it is plain."""
        self._host.edit(
            partial(self._manager.set_role, text("name", name), bool(dock), text("home_of", home_of))
        )

    def resume(self, robot: str = "") -> None:
        """Let jobs and charging go on after a stop, a hold or an outage, for the fleet or for one robot."""
        robots = [robot] if text("robot", robot) else []
        self._host.edit(partial(self._manager.pause, robots, False, jobs=not robots))

    def forget_spot(self, name: str) -> None:
        """Take a spot out of the map."""
        self._host.edit(partial(forget_spot, self._manager.site, text("name", name)))

    def keep_out(self, place: Goal, to: Goal = "", duration: float = 0.0, radius: float = 0.0) -> None:
        """Close a place, or the way from it `to` another, for `duration` seconds or, with 0, for good.

        Robots keep `radius` metres away, or with 0 the usual metre.
        """
        limits = finite("duration", duration), finite("radius", radius)
        self._host.edit(
            partial(self._manager.keep_out, goal_text(place), goal_text(to), self._host.date, *limits)
        )

    def reopen(self, place: Goal, to: Goal = "") -> None:
        """Open what `keep_out` has closed."""
        self._host.edit(partial(self._manager.reopen, goal_text(place), goal_text(to)))

    def drop_drives(
        self, robot: str = "", since: float | None = None, until: float | None = None, cliffs: bool = False
    ) -> None:
        """Take a robot's drives, or those of a span of time, out of the map, and chart the rest anew.

        Times are seconds since 1970. With `cliffs`, the drives stay, and only the cliffs on them are
        forgotten.
        """
        selection = Selection(
            text("robot", robot),
            -math.inf if since is None else finite("since", since),
            math.inf if until is None else finite("until", until),
        )
        self._host.edit(partial(self._manager.drop_drives, selection, bool(cliffs)))

    @property
    def warnings(self) -> list[str]:
        """What needs a look, in words: faulty robots and sensors, ailing beacons, and false landmarks."""
        own = [f"{name}: {robot._problem}" for name, robot in self._robots.items() if robot._problem]
        return own + self._manager.coordinator.watch.warnings()

    def stop(self) -> None:
        """End all jobs, and suspend deliveries until `resume`. Each robot stops at its next step."""
        self._refuse_waiting(CANCELED)
        self._host.edit(self._manager.stop)

    def hold(self, held: bool = True) -> None:
        """Stop all robots and refuse all goals until `hold(False)`. A hold outlasts a restart."""
        self._host.edit(partial(self._manager.hold, bool(held)))
        self._host.work()

    def close(self) -> None:
        """End all jobs, and save and release the map."""
        if not self._host.closed:
            for robot in self._robots.values():
                robot._flush()
            self._refuse_waiting(SHUT_DOWN)
            self._host.close()

    def _job(self, robot: str, prepare: Callable[[str], Callable[[], Mission]]) -> Job:
        """`prepare` takes the robot's full name, and refuses what need not wait for a robot."""
        self._host.require_open()
        job = Job(self._manager, self._host.now)
        try:
            name = full_name(robot, self._robots) if text("robot", robot).strip("/") else ""
            job._await_robot(name, prepare(name))
        except RequestError as error:
            job._refuse(error.outcome)
        self._host.jobs.append(job)
        self._host.work()
        return job

    def _refuse_waiting(self, cause: Outcome) -> None:
        for job in self._host.jobs:
            job._refuse(cause)

    def _reply(self, robot: str, reply: Reply) -> None:
        self._robots[robot]._replies.append(reply)
