"""The server in RViz: markers go out, and clicks come in."""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial

from geometry_msgs.msg import PointStamped, PoseStamped
from rclpy.serialization import serialize_message
from visualization_msgs.msg import MarkerArray

from lc_core.errors import InputError
from lc_core.ros.node import LATCHED, BaseNode
from lc_core.ros.poses import point_of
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
        node.create_subscription(PoseStamped, "goal_pose", self._on_goal_pose, 1)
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
            canvas.frame_name,
        )
        draw = partial(
            _drawing_of, frame=canvas.frame_name, layout=layout, owners=owners, before=self._map_counts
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
        message, self._fleet_counts = marker_array(shapes, canvas.frame_name, self._fleet_counts)
        self._fleet_markers.publish(message)

    def _on_click(self, click: PointStamped) -> None:
        goal = PoseStamped(header=click.header)
        goal.pose.position, goal.pose.orientation.w = click.point, 0.0
        self._go_to(goal)

    def _on_goal_pose(self, goal: PoseStamped) -> None:
        if self._node.get_namespace().strip("/") not in self._whereabouts.members:  # which takes it itself
            self._go_to(goal)

    def _go_to(self, goal: PoseStamped) -> None:
        canvas, log = self._canvas, self._node.get_logger()
        try:
            # RViz's fixed frame keeps the parameter's name, also while the drawing has no unit.
            frame = canvas.frame_name if goal.header.frame_id == canvas.frame_name else canvas.settings.frame
            self._send(place := canvas.place_at(point_of(goal, frame)))
            log.info(f"sending the best free robot to {canvas.site.name_of(place)}")
        except (InputError, RequestError) as error:
            log.warning(str(error))


def _drawing_of(
    site: SiteMap, frame: str, layout: Layout, owners: list[View] | None, before: Counter[str]
) -> _Drawing:
    """Runs in the map worker's process, which also bears the cost of building the message."""
    array, counts = marker_array(map_shapes(site, layout, owners), frame, before)
    return serialize_message(array), counts
