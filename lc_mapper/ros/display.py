"""The server in RViz: markers go out, and clicks come in."""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial

from geometry_msgs.msg import PointStamped
from rclpy.serialization import serialize_message
from visualization_msgs.msg import MarkerArray

from lc_core.ros.node import LATCHED, BaseNode
from lc_mapper.map import markings
from lc_mapper.map.site_map import SiteMap
from lc_mapper.ros.markers import marker_array
from lc_mapper.views.fleet import Figure, fleet_shapes, mark_shapes
from lc_mapper.views.immersion import Layout
from lc_mapper.views.redrawing import Redrawing
from lc_mapper.views.scene import map_shapes
from lc_mapper.views.whereabouts import Whereabouts
from lc_navigation.protocol import RequestError, View

_ROBOTS_DRAWN = 50  # robots drawn; their markers are built twice a second on the server's own thread

_Drawing = tuple[bytes, Counter[str]]


class Display:
    """Draws only while someone is watching. `send` gives a trip to any robot."""

    def __init__(
        self, node: BaseNode, whereabouts: Whereabouts, send: Callable[[markings.Place], object]
    ) -> None:
        self._node, self._whereabouts, self._send = node, whereabouts, send
        self._canvas = canvas = whereabouts.canvas
        self._drawings = Redrawing[_Drawing](canvas.site, canvas.analyse)
        # Each publisher latches its own last message, so the quick one need not repeat the map.
        self._map_markers = node.create_publisher(MarkerArray, "markers", LATCHED)
        self._fleet_markers = node.create_publisher(MarkerArray, "markers", LATCHED)
        self._map_counts, self._fleet_counts = Counter[str](), Counter[str]()
        node.create_subscription(PointStamped, "clicked_point", self._on_click, 1)
        node.every(0.5, self._draw)

    def _draw(self) -> None:
        if self._map_markers.get_subscription_count():
            self._canvas.watched = True
            if not self._canvas.blank:
                self._draw_map()
            self._draw_fleet()

    def _draw_map(self) -> None:
        canvas, now = self._canvas, time.monotonic()
        site, layout, settings = canvas.site, canvas.layout, canvas.settings
        if drawing := self._drawings.take(now):
            message, self._map_counts = drawing
            self._map_markers.publish(message)
        members = sorted(self._whereabouts.members.items())
        owners = [member.heard for _, member in members] if settings.colour_by == "owner" else None
        state = (
            site.complex.observations,
            dict(site.labels),
            owners,
            site.places.charted,
            layout,
            settings.frame,
        )
        draw = partial(
            _drawing_of, frame=settings.frame, layout=layout, owners=owners, before=self._map_counts
        )
        self._drawings.ask(now, settings.marker_period, state, draw)

    def _draw_fleet(self) -> None:
        canvas, figures = self._canvas, {}
        members = dict(sorted(self._whereabouts.members.items())[:_ROBOTS_DRAWN])
        ways = self._whereabouts.ways(members)
        for robot, member in members.items():
            if estimate := self._whereabouts.estimate(robot, member):
                heard = [canvas.layout[one] for one in member.heard if one in canvas.layout]
                figures[robot] = Figure(estimate, heard, ways.get(robot, ()))
        names = {key: canvas.site.name_of(key) for key in canvas.marks.spots}
        shapes = fleet_shapes(figures) + mark_shapes(canvas.marks, names)
        message, self._fleet_counts = marker_array(shapes, canvas.settings.frame, self._fleet_counts)
        self._fleet_markers.publish(message)

    def _on_click(self, click: PointStamped) -> None:
        canvas, log = self._canvas, self._node.get_logger()
        goal = canvas.place_nearest(click.point.x, click.point.y)
        if goal is None or click.header.frame_id != canvas.settings.frame:
            log.warning(f"a click needs a drawn map, and the fixed frame {canvas.settings.frame}")
            return
        try:
            self._send(goal)
            log.info(f"sending the best free robot to {canvas.site.name_of(goal)}")
        except RequestError as error:
            log.warning(str(error))


def _drawing_of(
    site: SiteMap, frame: str, layout: Layout, owners: list[View] | None, before: Counter[str]
) -> _Drawing:
    """Runs in the map worker's process, which also bears the cost of building the message."""
    array, counts = marker_array(map_shapes(site, layout, owners), frame, before)
    return serialize_message(array), counts
