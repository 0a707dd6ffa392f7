"""The server's face in RViz: markers out, clicks in."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from geometry_msgs.msg import PointStamped
from rclpy.serialization import serialize_message
from visualization_msgs.msg import MarkerArray

from lc_mapper.coordinator import Coordinator
from lc_mapper.drawing.fleet import fleet_shapes
from lc_mapper.drawing.immersion import Layout
from lc_mapper.drawing.places import frame_of, site_layout
from lc_mapper.drawing.scene import map_shapes
from lc_mapper.drawing.shapes import SceneSettings
from lc_mapper.ros.markers import marker_array
from lc_mapper.site_map import SiteMap
from lc_navigation.outcomes import RequestError
from lc_navigation.protocol import RouteRequest, TaskKind, View
from lc_sensing.landmarks import Landmark
from lc_sensing.ros.lifecycle import LATCHED, BaseNode

_REST = 9  # times as long as the last drawing took, so that drawing takes about a tenth of a core
_ROUTES_DRAWN = 4
_ROBOTS_DRAWN = 50
_Drawing = tuple[bytes, Counter[str], Layout]


class Display:
    """Draws only while someone is watching. `send` starts a robot's trip to a landmark."""

    def __init__(
        self,
        node: BaseNode,
        coordinator: Coordinator,
        settings: SceneSettings,
        surveyed: Layout,
        send: Callable[[str, Landmark], object],
    ) -> None:
        self._node, self._coordinator, self._settings, self._send = node, coordinator, settings, send
        self._layout = surveyed
        # Each publisher latches its own last message, so the quick one need not repeat the map.
        self._map_markers = node.create_publisher(MarkerArray, "markers", LATCHED)
        self._fleet_markers = node.create_publisher(MarkerArray, "markers", LATCHED)
        self._map_counts, self._fleet_counts = Counter[str](), Counter[str]()
        self._drawing: Future[_Drawing] | None = None
        self._drawn: object = None
        self._started = self._due = 0.0
        node.create_subscription(PointStamped, "clicked_point", self._on_click, 1)
        node.every(0.5, self._draw)

    def _draw(self) -> None:
        if self._map_markers.get_subscription_count():
            self._draw_map()
            self._draw_fleet()

    def _draw_map(self) -> None:
        now, site, settings = time.monotonic(), self._coordinator.site, self._settings
        if self._drawing and self._drawing.done():
            drawing, self._drawing = self._drawing, None
            self._due = now + max(settings.marker_period, _REST * (now - self._started - 0.5))
            if error := drawing.exception():
                self._node.get_logger().warning(f"cannot draw the map: {error}", throttle_duration_sec=30)
                self._drawn = None
            else:
                message, self._map_counts, self._layout = drawing.result()
                self._map_markers.publish(message)
        if self._drawing or now < self._due:
            return
        owners = list(self._views().values()) if settings.colour_by == "owner" else None
        state = (site.complex.observations, site.complex.size, dict(site.labels), owners, site.places.charted)
        if state != self._drawn:
            self._drawn, self._started = state, now
            job = partial(
                _drawing_of, settings=settings, layout=self._layout, owners=owners, before=self._map_counts
            )
            self._drawing = self._coordinator.analyse(job)

    def _views(self) -> dict[str, View]:
        return dict(sorted(self._coordinator.views().items()))

    def _draw_fleet(self) -> None:
        views, routes = dict(list(self._views().items())[:_ROBOTS_DRAWN]), dict[str, Sequence[Landmark]]()
        for robot, view in views.items():
            order = self._coordinator.members[robot].order
            if (
                order
                and order.task.kind not in (TaskKind.STOP, TaskKind.RANDOM_WALK)
                and len(routes) < _ROUTES_DRAWN
            ):
                with suppress(RequestError):
                    routes[robot] = self._coordinator.planner.route(
                        RouteRequest(order.task.landmark, view)
                    ).path
        places = self._coordinator.site.places
        frame = frame_of(places.atlas, self._layout)
        beliefs = {robot: frame.of_belief(one) for robot, one in places.beliefs.items()} if frame else {}
        shapes = fleet_shapes(self._layout, views, routes, beliefs)
        message, self._fleet_counts = marker_array(shapes, self._settings.frame, self._fleet_counts)
        self._fleet_markers.publish(message)

    def _on_click(self, click: PointStamped) -> None:
        site, log = self._coordinator.site, self._node.get_logger()
        drawn = [one for one in self._layout if one in site.complex.landmarks]
        if not drawn or click.header.frame_id != self._settings.frame:
            log.warning(f"a click needs a drawn map, and the fixed frame {self._settings.frame}")
            return
        goal = min(drawn, key=lambda one: math.dist(self._layout[one], (click.point.x, click.point.y)))
        try:
            robot = self._coordinator.nearest_robot(goal)
            self._send(robot, goal)
            log.info(f"sending {robot} to {site.describe(goal)}")
        except RequestError as error:
            log.warning(str(error))


def _drawing_of(
    site: SiteMap, settings: SceneSettings, layout: Layout, owners: list[View] | None, before: Counter[str]
) -> _Drawing:
    """Runs in the analyst's process, which also bears the cost of building the message."""
    if settings.surveyed:
        layout = {site.id_of(address): place for address, place in layout.items()}
    else:
        layout = site_layout(site, layout)
    array, counts = marker_array(map_shapes(site, layout, owners), settings.frame, before)
    return serialize_message(array), counts, layout
