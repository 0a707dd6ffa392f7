"""What the live page draws. Nothing is made unless a page asks."""

import json
import time
import zlib
from functools import partial

from landmark_complex_msgs.srv import GetDrawing
from rclpy.node import Node

from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.page_data import map_data, marks_data
from lc_mapper.views.redrawing import Redrawing
from lc_mapper.views.whereabouts import Whereabouts
from lc_navigation.ros.goals import offer_service


class PageFeed:
    """Offers `get_drawing`, which gives the live page its data."""

    def __init__(self, node: Node, whereabouts: Whereabouts) -> None:
        self._whereabouts, self._canvas = whereabouts, whereabouts.canvas
        self._drawings = Redrawing[str](self._canvas.site, self._canvas.analyse)
        self._map, self._version = "", 0
        offer_service(node, GetDrawing, "get_drawing", self._get_drawing)

    def _get_drawing(self, request: GetDrawing.Request, response: GetDrawing.Response) -> str:
        site, canvas, now = self._canvas.site, self._canvas, time.monotonic()
        canvas.watched = True
        if drawn := self._drawings.take(now):
            self._map, self._version = drawn, zlib.crc32(drawn.encode()) or 1
        state = (
            site.complex.size,
            dict(site.labels),
            site.places.atlas,
            site.ailments,
            site.closures,
            canvas.layout,
        )
        if not canvas.blank:
            self._drawings.ask(
                now, canvas.settings.marker_period, state, partial(_map_json, layout=canvas.layout)
            )
        response.version, response.map = self._version, "" if request.version == self._version else self._map
        ways = self._whereabouts.ways(self._whereabouts.members)
        response.overlay = json.dumps({"marks": marks_data(site, canvas.marks), "ways": ways})
        return ""


def _map_json(site: SiteMap, layout: Layout) -> str:
    return json.dumps(map_data(site, layout), separators=(",", ":"))
