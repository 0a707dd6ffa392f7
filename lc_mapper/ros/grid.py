"""The topic `map`, as map_server publishes it."""

from array import array

from nav_msgs.msg import OccupancyGrid

from lc_core.ros.node import LATCHED, BaseNode
from lc_core.ros.poses import pose_message
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.occupancy import occupancy_grid
from lc_mapper.views.shapes import SceneSettings


class Grid:
    """Publishes the plan once, or the learnt floor after each chart."""

    def __init__(self, node: BaseNode, site: SiteMap, settings: SceneSettings) -> None:
        self._node, self._site, self._settings, self._shown = node, site, settings, object()
        self._publisher = node.create_publisher(OccupancyGrid, "map", LATCHED)
        node.every(1.0, self._publish)
        self._publish()

    def _publish(self) -> None:
        places, settings = self._site.places, self._settings
        # A learnt floor is in the map's own frame, which `surveyed` has replaced with another.
        source = places.plan or (None if settings.surveyed else places.atlas)
        shown, self._shown = self._shown, (source, settings.frame, settings.publish_map)
        if shown == self._shown or not (
            source and settings.publish_map and (grid := occupancy_grid(self._site))
        ):
            return
        message = OccupancyGrid(data=array("b", grid.cells.tobytes()))
        message.header.frame_id, message.info.origin = settings.frame, pose_message(*grid.origin)
        message.header.stamp = message.info.map_load_time = self._node.get_clock().now().to_msg()
        message.info.resolution, (message.info.height, message.info.width) = grid.resolution, grid.cells.shape
        self._publisher.publish(message)
