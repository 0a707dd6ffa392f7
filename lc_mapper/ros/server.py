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
from lc_mapper.resumption import Resumption
from lc_mapper.ros.analyst import Analyst
from lc_mapper.ros.display import Display
from lc_mapper.ros.fleet_link import FleetLink
from lc_mapper.ros.map_services import MapServices
from lc_mapper.ros.mission_actions import MissionActions
from lc_mapper.ros.route_services import RouteServices
from lc_mapper.store import MapStore
from lc_navigation.outcomes import Code, Outcome
from lc_sensing.errors import InputError
from lc_sensing.health import Health, Level
from lc_sensing.ros.lifecycle import LATCHED, BaseNode, run_node
from lc_sensing.ros.parameters import declare
from lc_sensing.settings import Settings, setting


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
        if scene.surveyed and not files.beacons:
            raise InputError("surveyed needs the parameter beacons")
        labels = read_labels(Path(files.beacons).expanduser()) if files.beacons else {}
        surveyed = read_positions(Path(files.beacons).expanduser()) if scene.surveyed else {}
        store = MapStore(Path(files.database).expanduser())
        adopt_labels(store.site, labels)

        self._analyst = Analyst(self, store.path, lambda: self._link.save())
        # Charting has a worker of its own, so that no answer has to wait behind it.
        self._charter = Analyst(self, store.path, lambda: self._link.save())
        # A robot must not take a restarted server's first order for one it has done.
        self._coordinator = coordinator = Coordinator(
            store.site, 1 + secrets.randbits(31), self._analyst.submit, self._charter.submit
        )
        self._link: FleetLink = FleetLink(self, store, coordinator, limits, lambda: self._actions.settle())
        resumption = Resumption(coordinator, store.notes)
        self._actions: MissionActions = MissionActions(
            self, coordinator, self._link, resumption, exploration, self._status
        )
        RouteServices(self, coordinator)
        MapServices(self, coordinator, self._analyst, self._link.save)
        Display(self, coordinator, scene, surveyed, self._actions.send)
        self.every(0.5, coordinator.cartographer.update)
        statuses = self.create_publisher(Status, "status", LATCHED)
        self.every(0.5, lambda: statuses.publish(self._status()))

        self.get_logger().info(f"{store.path}: {len(store.site.complex.landmarks)} landmarks")
        if resumption.resume(exploration):
            self.get_logger().info("resuming the exploration that was under way")

    def health(self) -> Health:
        status = self._status()
        values = {"landmarks": status.landmarks, "robots": len(status.robots), "refused": status.refused}
        if self._link.storage_error:
            return Health(Level.ERROR, self._link.storage_error, values)
        if status.duplicate_names:
            return Health(
                Level.ERROR, f"two robots share a name: {', '.join(status.duplicate_names)}", values
            )
        if warning := self._link.recent_refusal or self._coordinator.cartographer.error:
            return Health(Level.WARN, warning, values)
        return Health(Level.OK, "exploring" if status.exploring else "serving", values)

    def close(self) -> None:
        self._coordinator.end_all(Outcome(Code.SHUT_DOWN, "the server is shutting down"))
        self._link.send_new_orders()
        self._actions.settle()
        self._link.save()
        self._coordinator.cartographer.close()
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
            duplicate_names=self._link.duplicate_names,
            refused=self._link.refused,
            held=self._link.held,
            exploring=self._coordinator.fleet_mission is not None,
        )


def main() -> int:
    return run_node(ComplexServer)


if __name__ == "__main__":
    raise SystemExit(main())
