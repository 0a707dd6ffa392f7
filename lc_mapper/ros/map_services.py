"""The server's services for the map as a whole: holes, its content, and edits."""

from landmark_complex_msgs import msg
from landmark_complex_msgs.srv import AssignHoles, FindHoles, ForgetLandmark, GetComplex, NameLandmark
from rclpy.node import Node

from lc_core.landmarks import format_landmark
from lc_core.words import counted
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.holes import Hole, HoleKind, find_holes
from lc_mapper.map.editing import forget_landmark, name_landmark
from lc_mapper.missions.policies.assignment import assign
from lc_mapper.ros.map_worker import MapWorker
from lc_mapper.ros.storage import Storage
from lc_mapper.views.records import contents
from lc_navigation.ros.goals import offer_service


class MapServices:
    """Offers the services that find holes, give the complex, and name or forget a landmark."""

    def __init__(self, node: Node, coordinator: Coordinator, worker: MapWorker, storage: Storage) -> None:
        self._coordinator = coordinator
        self._site = coordinator.site
        self._worker = worker
        self._storage = storage
        offer_service(node, FindHoles, "find_holes", self._find_holes)
        offer_service(node, AssignHoles, "assign_holes", self._assign_holes)
        offer_service(node, GetComplex, "get_complex", self._get_complex)
        offer_service(node, NameLandmark, "name_landmark", self._name_landmark)
        offer_service(node, ForgetLandmark, "forget_landmark", self._forget_landmark)

    async def _find_holes(self, _: FindHoles.Request, response: FindHoles.Response) -> str:
        response.components, holes = await self._worker.result(find_holes)
        response.holes = list(map(_hole_message, holes))
        return counted(len(holes), "hole")

    async def _assign_holes(self, request: AssignHoles.Request, response: AssignHoles.Response) -> str:
        self._site.require_landmarks()
        coordinator = self._coordinator
        named = list(dict.fromkeys(map(coordinator.only_robot, request.robots)))
        robots = named or sorted(coordinator.team(coordinator.fleet_mission))
        views = [coordinator.members[robot].heard for robot in robots]
        found = await self._worker.result(find_holes)
        holes = [hole for hole in found.holes if hole.kind is not HoleKind.OBSTACLE]
        matches = assign(coordinator.planner.graph(exact=True), views, [hole.cycle for hole in holes])
        response.robots = [robots[robot] for robot in matches]
        response.holes = [_hole_message(holes[hole]) for hole in matches.values()]
        return f"assigned {len(matches)} of {len(holes)} holes"

    async def _get_complex(self, _: GetComplex.Request, response: GetComplex.Response) -> str:
        records, simplices = await self._worker.result(contents)
        response.landmarks = [msg.Landmark(**record) for record in records]
        response.simplices = [msg.Simplex(landmarks=simplex) for simplex in simplices]
        return counted(len(records), "landmark")

    async def _name_landmark(self, request: NameLandmark.Request, _: NameLandmark.Response) -> str:
        landmark = self._site.find(request.landmark)
        name_landmark(self._site, landmark, request.name)
        return await self._storage.confirmed(self._site.describe(landmark))

    async def _forget_landmark(self, request: ForgetLandmark.Request, _: ForgetLandmark.Response) -> str:
        landmark = self._site.find(request.landmark, or_banned=True)
        forget_landmark(self._site, landmark, request.ban)
        self._coordinator.after_edit(landmark)
        return await self._storage.confirmed(f"forgot {format_landmark(landmark)}")


def _hole_message(hole: Hole) -> msg.Hole:
    return msg.Hole(cycle=list(map(format_landmark, hole.cycle)), kind=int(hole.kind))
