"""The `complex_server` node: keeps the map, answers questions about it and leads the fleet."""

import gc
import secrets
import time
from dataclasses import dataclass
from pathlib import Path

from landmark_complex_msgs.msg import Alert, Status

from lc_core.clocks import uptime
from lc_core.errors import InputError
from lc_core.health import Health, Level
from lc_core.ros.node import LATCHED, BaseNode, run_node
from lc_core.ros.parameters import declare
from lc_core.settings import Settings, setting
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.intake import Limits
from lc_mapper.fleet.manager import ManagerSettings
from lc_mapper.fleet.resumption import OutageSettings
from lc_mapper.fleet.unattended.energy import ChargingSettings
from lc_mapper.map.editing import adopt_labels, read_labels
from lc_mapper.map.file.backups import BackupSettings
from lc_mapper.map.file.store import MapStore
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.ros.completions import Completions
from lc_mapper.ros.display import Display
from lc_mapper.ros.estimates import Estimates, check_tf
from lc_mapper.ros.explore_actions import ExploreActions
from lc_mapper.ros.fleet_controls import FleetControls
from lc_mapper.ros.fleet_link import FleetLink
from lc_mapper.ros.grid import Grid
from lc_mapper.ros.job_services import JobServices
from lc_mapper.ros.map_services import MapServices
from lc_mapper.ros.map_worker import MapWorker
from lc_mapper.ros.mission_jobs import MissionJobs
from lc_mapper.ros.page_feed import PageFeed
from lc_mapper.ros.robot_states import RobotStates
from lc_mapper.ros.route_services import RouteServices
from lc_mapper.ros.site_services import SiteServices
from lc_mapper.ros.storage import Storage
from lc_mapper.ros.work_actions import WorkActions
from lc_mapper.views.canvas import Canvas
from lc_mapper.views.immersion import Layout
from lc_mapper.views.shapes import SceneSettings, read_positions
from lc_mapper.views.whereabouts import Whereabouts

# The hint in the log and on /diagnostics.
_RESUMABLE = "an exploration was cut short and can be resumed: send explore the goal {resume: true}"
# New objects between two looks for garbage. At Python's own 700, those of a large fleet often take 0.1 s.
_COLLECT_AFTER = 20_000
_ALERTS_NAMED = 3  # in the one line on /diagnostics; its values have them all


@dataclass(frozen=True)
class ServerSettings(Settings):
    """The server's files."""

    database: str = setting("map.db", "the map to resume from, or to create")
    beacons: str = setting("", "a beacon list to take names and near_obstacle flags from")


class ComplexServer(BaseNode):
    """The node that joins the map, its file and the fleet to their topics, services and actions."""

    def __init__(self) -> None:
        super().__init__("complex_server")
        tuning, files = self.tuning, declare(self, ServerSettings)
        scene, exploration = tuning.declare(SceneSettings), tuning.declare(ExplorationSettings)
        limits, outages = tuning.declare(Limits), tuning.declare(OutageSettings)
        labels = read_labels(Path(files.beacons).expanduser()) if files.beacons else {}
        surveyed = _positions(files, scene)
        check_tf(scene)
        store = MapStore(Path(files.database).expanduser(), shared=True)
        adopt_labels(store.site, labels)
        store.site.places.calendar = time.time
        # A robot must not take a restarted server's first order for one it has done.
        self._run = 1 + secrets.randbits(31)
        self._coordinator = coordinator = Coordinator(
            store.site,
            self._run,
            lambda analysis: self._worker.submit(analysis),
            lambda analysis: self._charter.submit(analysis),
        )
        settings = ManagerSettings(exploration, limits, outages, tuning.declare(ChargingSettings))
        self._manager = manager = FleetLink(
            self, store, coordinator, settings, lambda: self._jobs.goals.settle()
        ).manager
        self._dispatcher, self._resumption = dispatcher, resumption = manager.dispatcher, manager.resumption
        self._completions = Completions(self)
        self._storage = storage = Storage(
            self, store, dispatcher, self._completions, self._tend, declare(self, BackupSettings)
        )
        self._worker: MapWorker = MapWorker(storage, self._completions)
        # Charting has a worker of its own, so that no answer has to wait behind it.
        self._charter: MapWorker = MapWorker(storage, self._completions, places_only=True)
        self._jobs: MissionJobs = MissionJobs(self, manager, storage)
        ExploreActions(self._jobs, self._status)
        FleetControls(self, self._jobs)
        RouteServices(self, coordinator)
        MapServices(self, coordinator, self._worker, storage)
        SiteServices(self, manager, storage)
        JobServices(self, manager, storage)
        canvas = Canvas(store.site, coordinator.analyse, scene, surveyed)
        whereabouts = Whereabouts(coordinator.planner, coordinator.members, canvas)
        self._robots = RobotStates(
            dispatcher, manager.service.autonomy, whereabouts, coordinator.watch.robots.faults
        )
        Display(self, whereabouts, WorkActions(self._jobs).send_any)
        Estimates(self, whereabouts)
        PageFeed(self, whereabouts)
        Grid(self, store.site, scene)
        tuning.checks.append(lambda proposed: check_tf(proposed(scene)))
        tuning.checks.append(lambda proposed: _positions(files, proposed(scene)))
        tuning.followers.append(lambda: setattr(canvas, "surveyed", _positions(files, scene)))
        tuning.followers.append(lambda: setattr(dispatcher, "patience", outages.resume_within))
        self.every(0.5, coordinator.cartographer.update)
        self.every(0.5, lambda: canvas.update(uptime()))
        statuses = self.create_publisher(Status, "status", LATCHED)
        self.every(0.5, lambda: statuses.publish(self._status()))
        gc.freeze()  # or each full collection would stall the server while it walks the whole map
        gc.set_threshold(_COLLECT_AFTER)
        for timer in self.timers:
            timer.reset()  # those that fall due together wake the executor only once
        self.get_logger().info(f"{store.path}: {len(store.site.complex.landmarks)} landmarks")
        if store.after_failure:
            self.get_logger().warning(
                "the last server could not save, and may have lost a stop: the fleet is held"
            )
        if manager.resume_if_recent():
            self.get_logger().info("resuming the exploration that was under way")
        elif resumption.resumable:
            self.get_logger().warning(_RESUMABLE)

    def health(self) -> Health:
        status = self._status()
        values = {"landmarks": status.landmarks, "robots": len(status.robots), "refused": status.refused}
        values.update({f"alert: {one.id}": one.message for one in status.alerts})
        if self._storage.error:
            return Health(Level.ERROR, self._storage.error, values)
        if status.duplicate_names:
            return Health(
                Level.ERROR, f"two robots share a name: {', '.join(status.duplicate_names)}", values
            )
        warning = self._storage.delay or self._dispatcher.refusal.shown(uptime())
        warning = warning or self._coordinator.cartographer.error or (_RESUMABLE if status.resumable else "")
        alerts = [one.message for one in status.alerts if one.id not in ("chart", "beacons")][:_ALERTS_NAMED]
        if warning := "; ".join(filter(None, [warning, *self._coordinator.watch.warnings(), *alerts])):
            return Health(Level.WARN, warning, values)
        return Health(Level.OK, "exploring" if status.exploring else "serving", values)

    def close(self) -> None:
        self._manager.shut_down()
        self._jobs.goals.settle()
        self._storage.close()
        self.failure = self._storage.error
        self._completions.close()
        self._charter.close()
        self._worker.close()

    def _tend(self) -> None:
        service, storage, now = self._manager.service, self._storage, uptime()
        shared = ", ".join(self._dispatcher.duplicate_names(now))
        service.troubles["disk"] = (
            trouble := storage.error or storage.backup_error
        ) and f"The server {trouble}."
        service.troubles["names"] = shared and f"Two robots share a name: {shared}."
        service.tend(now, time.time())
        self._resumption.update()

    def _status(self) -> Status:
        complex_, exploration = self._coordinator.site.complex, self._coordinator.fleet_mission
        landmarks, edges, triangles = complex_.size
        service, jobs = self._manager.service, self._coordinator.site.jobs
        return Status(
            observations=complex_.observations,
            landmarks=landmarks,
            edges=edges,
            triangles=triangles,
            robots=sorted(self._coordinator.ready()),
            duplicate_names=self._dispatcher.duplicate_names(uptime()),
            refused=self._dispatcher.refused,
            held=self._dispatcher.held,
            resumable=self._resumption.resumable,
            exploring=exploration is not None,
            fleet=self._robots.latest(),
            queued=len(self._coordinator.turns.waiting),
            paused=bool(exploration and exploration.paused),
            jobs=len(jobs.open),
            job_changes=self._run + jobs.revision,
            suspended=service.suspended,
            alerts=[Alert(**one._asdict()) for one in service.alerts.raised.values()],
        )


def _positions(files: ServerSettings, scene: SceneSettings) -> Layout:
    if scene.surveyed and not files.beacons:
        raise InputError("surveyed needs the parameter beacons")
    return read_positions(Path(files.beacons).expanduser()) if scene.surveyed else {}


def main() -> int:
    return run_node(ComplexServer)


if __name__ == "__main__":
    raise SystemExit(main())
