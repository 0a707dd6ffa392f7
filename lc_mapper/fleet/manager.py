"""All that people may ask of a server. The node and the library each put their own interface before it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from lc_core.errors import InputError
from lc_core.landmarks import parse_landmark
from lc_core.points import Point
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.dispatcher import HELD, Dispatcher
from lc_mapper.fleet.intake import Limits
from lc_mapper.fleet.resumption import OutageSettings, Resumption
from lc_mapper.fleet.unattended.energy import ChargingSettings
from lc_mapper.fleet.unattended.service import Service
from lc_mapper.map import keep_out
from lc_mapper.map.drives import Selection, drop_drives
from lc_mapper.map.editing import name_point, set_role
from lc_mapper.map.file.store import MapStore
from lc_mapper.map.markings import USUAL_RADIUS, Place, key_of
from lc_mapper.map.moments import Moment, this_moment
from lc_mapper.map.points import point_in, require_near_floor, require_reachable
from lc_mapper.missions.adding import LandmarkAdding
from lc_mapper.missions.errands import Errand, Waypoint
from lc_mapper.missions.mission import Assignment, Mission
from lc_mapper.missions.naming import SpotNaming
from lc_mapper.missions.policies import POLICIES, installed_policies
from lc_mapper.missions.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.missions.suspension import Reason
from lc_navigation.protocol import CANCELED, LONGEST_NAME, Code, Outcome, Reply, RequestError

# Seconds between saves; short, since robots' reports are acknowledged only once they are saved.
SAVE_PERIOD = 0.2
SHUT_DOWN = Outcome(Code.SHUT_DOWN, "the server is shutting down")  # how work ends when the server does

A = TypeVar("A", bound=Assignment)


class ManagerSettings(NamedTuple):
    """The groups of settings that a server has, wherever it runs."""

    exploration: ExplorationSettings
    limits: Limits
    outages: OutageSettings
    charging: ChargingSettings


class FleetManager:
    """Joins the map's file, the coordinator and the dispatcher. `send` carries a reply to a robot.

    A request that is refused raises RequestError. After any other, the robots have been sent their orders.
    """

    def __init__(
        self,
        store: MapStore,
        coordinator: Coordinator,
        settings: ManagerSettings,
        send: Callable[[str, Reply], None],
        clock: Callable[[], Moment] = this_moment,
    ) -> None:
        self.coordinator, self.site = coordinator, store.site
        self._store, self._settings = store, settings
        self.dispatcher = Dispatcher(
            coordinator, settings.limits, store.sessions, store.hold, settings.outages.resume_within, send
        )
        self.resumption = Resumption(coordinator, store.notes, settings.exploration)
        self.service = Service(
            coordinator, self.dispatcher, store.notes, settings.outages, settings.charging, clock
        )

    def resume_if_recent(self) -> bool:
        """At the start, go on with an exploration after a short outage, unless the fleet is held."""
        return self.resumption.resume_if_recent(
            0.0 if self.dispatcher.held else self._settings.outages.resume_within
        )

    def explore(
        self, policy: str = "default", limit: int = 0, robots: Iterable[str] = (), resume: bool = False
    ) -> Exploration:
        # Listing the plug-ins reads the disk, which a goal for one of ours need not wait for.
        if policy not in POLICIES and policy not in (policies := installed_policies()):
            raise RequestError(Code.INVALID_REQUEST, f"policy must be one of {', '.join(policies)}")
        self._refuse_if_held()
        team = set(map(self.coordinator.only_robot, robots))
        if not resume or self.resumption.resumable:
            self._require_ready(team)
        try:
            mission = self.resumption.resume() if resume else self.resumption.start(policy, limit, team)
        except InputError as error:  # a plug-in is installed but broken
            raise RequestError(Code.INVALID_REQUEST, str(error)) from None
        self.dispatcher.send_new_orders()
        return mission

    def walk(self, stage: type[Exploration], limit: int) -> Exploration:
        """Run one stage of the paper's exploration by itself."""
        self._refuse_if_held()
        mission = stage(self.coordinator, self._settings.exploration, limit)
        self._require_ready(set())
        self.coordinator.start_fleet(mission)
        self.dispatcher.send_new_orders()
        return mission

    def find_waypoint(self, text: str, may_be_missed: bool) -> Place:
        """A name that the map lacks is kept for an errand that skips what it misses, and then reported."""
        try:
            place = self.site.find_place(text)
        except RequestError:
            if not may_be_missed:
                raise
            return key_of(text)[:LONGEST_NAME]
        if isinstance(place, Point) and self.site.places.atlas and not may_be_missed:
            require_reachable(self.site.places.atlas, place)
        return place

    def run_errand(
        self, waypoints: Sequence[Waypoint], robot: str = "", laps: float = 1, skip_missed: bool = False
    ) -> Errand:
        return self._submit(Errand(self.coordinator, waypoints, laps, skip_missed), robot)

    def name_spot(self, name: str, robot: str) -> SpotNaming:
        naming = SpotNaming(self.coordinator, name)
        self._refuse_if_held()
        self.coordinator.start(robot, naming)
        self.dispatcher.send_new_orders()
        return naming

    def name_point(self, name: str, at: str) -> str:
        """Name the point X,Y or X,Y,HEADING, which needs no robot. Returns what was done, in words."""
        if (point := point_in(at)) is None:
            raise RequestError(Code.INVALID_REQUEST, f"a point is X,Y or X,Y,HEADING, not {at[:80]!r}")
        spot = name_point(self.site, name, point)
        self.dispatcher.send_to_all()  # a closure may lie around the spot
        return f"named the spot {spot.name}"

    def add_landmark(self, address: str, name: str, near: str, robot: str) -> LandmarkAdding:
        place = self.site.find_place(near) if near.strip() else None
        return self._submit(LandmarkAdding(self.coordinator, parse_landmark(address), name, place), robot)

    def cancel(self, mission: Mission) -> None:
        self.coordinator.end(mission, CANCELED)
        self.dispatcher.send_new_orders()

    def stop(self) -> None:
        self.coordinator.stop_all(Outcome(Code.CANCELED, "stopped by the fleet's stop service"))
        self.service.suspend(Reason.STOPPED)
        self.dispatcher.send_new_orders()

    def hold(self, held: bool) -> None:
        """Releasing a hold sets no robot moving, so jobs stay suspended until they are resumed."""
        was_held = self.dispatcher.held
        self.dispatcher.hold(held)
        if held or was_held:
            self.service.suspend(Reason.STOPPED)

    def pause(self, robots: Iterable[str], paused: bool, jobs: bool = False) -> str:
        """Pause or resume these robots, or the `jobs`. Returns what was done, in words.

        With neither, it pauses the exploration, and resumes both that and the jobs.
        """
        done, autonomy = sorted(set(map(self.coordinator.only_robot, robots))), self.service.autonomy
        whole_fleet = not (done or jobs)
        for robot in done:
            self.coordinator.pause(robot, paused)
            if not paused:
                autonomy.release(robot)
        if jobs and paused:
            self.service.suspend(Reason.PAUSED)
            done.append("jobs and charging")
        elif not paused and (jobs or (whole_fleet and (autonomy.fleet or self.service.in_use))):
            self._refuse_if_held()
            autonomy.fleet.lift()
            done.append("jobs and charging")
        if whole_fleet and (self.coordinator.fleet_mission or not done):
            self.coordinator.pause_fleet(paused)
            done.append("the exploration")
        self.dispatcher.send_new_orders()
        return f"{'paused' if paused else 'resumed'} {', '.join(done)}"

    def set_role(self, name: str, dock: bool, home_of: str) -> str:
        """Say whether a spot is before a dock, and whose home it is. Returns what was done, in words."""
        robot = self.coordinator.only_robot(home_of) if home_of.strip("/") else ""
        spot = set_role(self.site, name, dock, robot)
        roles = ["a dock"] * dock + [f"the home of {robot}"] * bool(robot)
        return f"{spot.name} is {' and '.join(roles) or 'a plain spot'}"

    def keep_out(self, place: str, to: str, now: float, duration: float, radius: float) -> str:
        """Close a place, or the way from it `to` another. `now` is the date, in seconds since 1970."""
        for end in (ends := self._ends(place, to)):
            if isinstance(end, Point):
                require_near_floor(self.site.places.atlas, end, radius or USUAL_RADIUS)
        keep_out.close(self.site, ends, now, duration, radius)
        self.dispatcher.send_to_all()
        return f"closed {keep_out.describe_ends(self.site, ends)}"

    def reopen(self, place: str, to: str) -> str:
        keep_out.reopen(self.site, ends := self._ends(place, to))
        self.dispatcher.send_to_all()
        return f"opened {keep_out.describe_ends(self.site, ends)}"

    def drop_drives(self, selection: Selection, cliffs: bool) -> str:
        """Drop drives, or only their cliffs, and chart the rest anew."""
        done = drop_drives(self.site, selection, cliffs)
        self.coordinator.cartographer.chart_again()
        return done

    def save(self) -> None:
        """Write all changes and acknowledge them, for a host that may wait for the disk."""
        self.resumption.update()
        receipt = self.dispatcher.take_receipt()
        try:
            self._store.save(receipt.sessions)
        except InputError:
            self.dispatcher.answer()
            raise
        self.dispatcher.acknowledge(receipt)

    def shut_down(self) -> None:
        self.coordinator.end_all(SHUT_DOWN)
        self.dispatcher.send_new_orders()
        self.coordinator.cartographer.close()

    def _submit(self, mission: A, robot: str) -> A:
        self._refuse_if_held()
        self.coordinator.submit(mission, robot)
        if robot.strip("/"):  # whoever sends a robot by name knows that it may move
            self.service.autonomy.release(self.coordinator.only_robot(robot))
        self.dispatcher.send_new_orders()
        return mission

    def _ends(self, place: str, to: str) -> tuple[Place, ...]:
        ends = map(self.site.find_place, (place, to) if to.strip() else (place,))
        return tuple(one._replace(heading=None) if isinstance(one, Point) else one for one in ends)

    def _refuse_if_held(self) -> None:
        if self.dispatcher.held:
            raise RequestError(*HELD)

    def _require_ready(self, robots: set[str]) -> None:
        if not (ready := self.coordinator.ready()):
            raise RequestError(Code.UNKNOWN_ROBOT, "no robot is reporting and ready")
        if robots and robots.isdisjoint(ready):
            raise RequestError(Code.UNKNOWN_ROBOT, f"none of these is ready: {', '.join(sorted(robots))}")
