"""The server's services for finding the way."""

from array import array

from landmark_complex_msgs.srv import GetAtlas, Locate, NextFrontier, PlanRoute
from rclpy.node import Node

from lc_core.landmarks import format_landmark
from lc_core.words import counted
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.missions.goals import task_for
from lc_mapper.missions.policies.frontiers import next_frontier
from lc_navigation.protocol import ANYWHERE, Code, RequestError, RouteRequest, View
from lc_navigation.protocol.ros import names
from lc_navigation.protocol.ros.local_maps import local_map_message
from lc_navigation.protocol.ros.routes import fill_route
from lc_navigation.ros.goals import offer_service
from lc_sensing.percept import LARGEST_VIEW

# Ids in a request's edges to avoid, two for each; above what robots send, and bounds the work.
_MOST_AVOIDED = 2000
# Bytes of the atlas in one response; about a dozen packets, so that on Wi-Fi most parts arrive at the first
# try.
_ATLAS_PART = 16_000


class RouteServices:
    """Offers `plan_route`, `next_frontier`, `locate` and `get_atlas`."""

    def __init__(self, node: Node, coordinator: Coordinator) -> None:
        self._coordinator, self._site, self._planner = (coordinator, coordinator.site, coordinator.planner)
        offer_service(node, PlanRoute, names.PLAN_ROUTE, self._plan_route)
        offer_service(node, NextFrontier, "next_frontier", self._next_frontier)
        offer_service(node, Locate, "locate", self._locate)
        offer_service(node, GetAtlas, names.GET_ATLAS, self._get_atlas)

    def _heard_by(self, robot: str) -> View:
        return self._coordinator.members[self._coordinator.only_robot(robot)].heard

    def _plan_route(self, request: PlanRoute.Request, response: PlanRoute.Response) -> str:
        if len(request.start) + len(request.heard) > LARGEST_VIEW or len(request.avoid) > _MOST_AVOIDED:
            raise RequestError(Code.INVALID_REQUEST, "too many landmarks to start from or to avoid")
        if not isinstance(place := self._site.find_place(request.goal), int):
            task = task_for(self._planner, place)
            response.goal, response.spot = task.landmark, [local_map_message(task.spot)] if task.spot else []
        else:
            response.goal = place
        if request.compact:
            start = tuple(request.heard)
        else:
            start = tuple(map(self._site.find_landmark_at, request.start)) or self._heard_by(request.robot)
        mapped = self._site.complex.landmarks
        pairs = zip(request.avoid[::2], request.avoid[1::2], strict=False)
        avoid = tuple((a, b) for a, b in pairs if (a in mapped or a == ANYWHERE) and b in mapped)
        route = self._planner.route(RouteRequest(response.goal, start, avoid, request.by_hops))
        fill_route(response, route, request)
        return "" if request.compact else counted(len(route.path) - 1, "hop")

    def _get_atlas(self, request: GetAtlas.Request, response: GetAtlas.Response) -> str:
        if not (atlas := self._site.places.atlas):
            raise RequestError(Code.EMPTY_MAP, "the map has no places")
        response.version, response.size = atlas.version, len(atlas.packed)
        response.data = array("B", atlas.packed[request.offset : request.offset + _ATLAS_PART])
        return ""

    def _next_frontier(self, request: NextFrontier.Request, response: NextFrontier.Response) -> str:
        self._site.require_landmarks()
        robot = self._coordinator.only_robot(request.robot)
        landmark, response.hops, response.observations = next_frontier(
            self._planner, self._coordinator.team_of(robot), robot
        )
        response.landmark = format_landmark(landmark)
        return self._site.describe(landmark)

    def _locate(self, request: Locate.Request, response: Locate.Response) -> str:
        self._site.require_landmarks()
        landmarks = self._planner.central_first(self._heard_by(request.robot))
        response.landmarks = [format_landmark(landmark) for landmark in landmarks]
        return f"near {self._site.describe(landmarks[0])}"
