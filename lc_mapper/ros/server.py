"""The `complex_server` node: keeps the map, answers questions about it and leads the fleet."""

import secrets
from dataclasses import dataclass
from pathlib import Path

from landmark_complex_msgs.msg import Status

from lc_mapper.coordinator import Coordinator
from lc_mapper.drawing.shapes import SceneSettings, read_positions
from lc_mapper.editing import adopt_labels, read_labels
from lc_mapper.intake import Limits
from lc_mapper.policies.exploration import ExplorationSettings
from lc_mapper.resumption import OutageSettings, Resumption
from lc_mapper.ros.analyst import Analyst
from lc_mapper.ros.completions import Completions
from lc_mapper.ros.display import Display
from lc_mapper.ros.fleet_link import FleetLink
from lc_mapper.ros.map_services import MapServices
from lc_mapper.ros.mission_actions import MissionActions
from lc_mapper.ros.route_services import RouteServices
from lc_mapper.ros.storage import Storage
from lc_mapper.store import MapStore
from lc_navigation.outcomes import Code, Outcome
from lc_sensing.clocks import uptime
from lc_sensing.errors import InputError
from lc_sensing.health import Health, Level
from lc_sensing.ros.lifecycle import LATCHED, BaseNode, run_node
from lc_sensing.ros.parameters import declare
from lc_sensing.settings import Settings, setting

_RESUMABLE = "an exploration was cut short and can be resumed: send explore the goal {resume: true}"


@dataclass(frozen=True)
class ServerSettings(Settings):
    """The server's files."""

    database: str = setting("map.db", "the map to resume from, or to create")
    beacons: str = setting("", "a beacon list to take names and near_obstacle flags from")


class ComplexServer(BaseNode):
    def __init__(self) -> None:
        super().__init__("complex_server")
        files, scene = declare(self, ServerSettings), declare(self, SceneSettings)
        exploration, limits = declare(self, ExplorationSettings), declare(self, Limits)
        patience = declare(self, OutageSettings).resume_within
        if scene.surveyed and not files.beacons:
            raise InputError("surveyed needs the parameter beacons")
        labels = read_labels(Path(files.beacons).expanduser()) if files.beacons else {}
        surveyed = read_positions(Path(files.beacons).expanduser()) if scene.surveyed else {}
        store = MapStore(Path(files.database).expanduser(), shared=True)
        adopt_labels(store.site, labels)

        # A robot must not take a restarted server's first order for one it has done.
        self._coordinator = coordinator = Coordinator(
            store.site,
            1 + secrets.randbits(31),
            lambda analysis: self._analyst.submit(analysis),
            lambda analysis: self._charter.submit(analysis),
        )
        link = FleetLink(self, store, coordinator, limits, patience, lambda: self._actions.settle())
        self._dispatcher, self._completions = link.dispatcher, Completions(self)
        self._resumption = resumption = Resumption(coordinator, store.notes, exploration)
        self._storage = storage = Storage(self, store, link.dispatcher, self._completions, resumption.update)
        self._analyst: Analyst = Analyst(storage, self._completions)
        # Charting has a worker of its own, so that no answer has to wait behind it.
        self._charter: Analyst = Analyst(storage, self._completions, places_only=True)
        self._actions: MissionActions = MissionActions(
            self, coordinator, link.dispatcher, storage, resumption, exploration, self._status
        )
        RouteServices(self, coordinator)
        MapServices(self, coordinator, self._analyst, storage)
        Display(self, coordinator, scene, surveyed, self._actions.send)
        self.every(0.5, coordinator.cartographer.update)
        statuses = self.create_publisher(Status, "status", LATCHED)
        self.every(0.5, lambda: statuses.publish(self._status()))

        self.get_logger().info(f"{store.path}: {len(store.site.complex.landmarks)} landmarks")
        if resumption.resume_if_recent(patience):
            self.get_logger().info("resuming the exploration that was under way")
        elif resumption.resumable:
            self.get_logger().warning(_RESUMABLE)

    def health(self) -> Health:
        status = self._status()
        values = {"landmarks": status.landmarks, "robots": len(status.robots), "refused": status.refused}
        if self._storage.error:
            return Health(Level.ERROR, self._storage.error, values)
        if status.duplicate_names:
            return Health(
                Level.ERROR, f"two robots share a name: {', '.join(status.duplicate_names)}", values
            )
        warning = self._storage.delay or self._dispatcher.refusal.shown(uptime())
        if warning := warning or self._coordinator.cartographer.error or _RESUMABLE * status.resumable:
            return Health(Level.WARN, warning, values)
        return Health(Level.OK, "exploring" if status.exploring else "serving", values)

    def close(self) -> None:
        self._coordinator.end_all(Outcome(Code.SHUT_DOWN, "the server is shutting down"))
        self._dispatcher.send_new_orders()
        self._actions.settle()
        self._coordinator.cartographer.close()
        self._storage.close()
        self._completions.close()
        self._charter.close()
        self._analyst.close()

    def _status(self) -> Status:
        complex_ = self._coordinator.site.complex
        landmarks, edges, triangles = complex_.size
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
            exploring=self._coordinator.fleet_mission is not None,
        )


def main() -> int:
    return run_node(ComplexServer)


if __name__ == "__main__":
    raise SystemExit(main())
