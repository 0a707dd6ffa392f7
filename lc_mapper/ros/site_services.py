"""The server's services for running a site: spots, closures, beacons, drives and backups."""

import math

from landmark_complex_msgs import msg
from landmark_complex_msgs.srv import (
    BackUp,
    CheckBeacons,
    DropDrives,
    ForgetSpot,
    KeepOut,
    ListPlaces,
    ReplaceLandmark,
    SetRole,
)

from lc_core.landmarks import format_landmark, parse_landmark
from lc_core.ros.node import BaseNode
from lc_core.words import counted
from lc_mapper.fleet.manager import FleetManager
from lc_mapper.fleet.upkeep.suspects import diagnoses
from lc_mapper.map.drives import Selection
from lc_mapper.map.editing import forget_spot
from lc_mapper.map.replacing import replace_landmark
from lc_mapper.ros.storage import Storage
from lc_mapper.views.records import exported_id
from lc_navigation.ros.goals import offer_service


class SiteServices:
    """Offers the services for spots, closures, checking and replacing beacons, and backups."""

    def __init__(self, node: BaseNode, manager: FleetManager, storage: Storage) -> None:
        self._manager, self._coordinator, self._site = manager, manager.coordinator, manager.site
        self._storage = storage
        offer_service(node, ListPlaces, "list_places", self._list_places)
        offer_service(node, ForgetSpot, "forget_spot", self._forget_spot)
        offer_service(node, KeepOut, "keep_out", self._keep_out)
        offer_service(node, CheckBeacons, "check_beacons", self._check_beacons)
        offer_service(node, ReplaceLandmark, "replace_landmark", self._replace_landmark)
        offer_service(node, BackUp, "back_up", self._back_up)
        offer_service(node, DropDrives, "drop_drives", self._drop_drives)
        offer_service(node, SetRole, "set_role", self._set_role)

    def _list_places(self, _: ListPlaces.Request, response: ListPlaces.Response) -> str:
        site = self._site
        response.spots = [site.spots[key].name for key in sorted(site.spots)]
        response.landmarks = [
            msg.Landmark(id=exported_id(site, one), name=label.name, observations=site.complex.landmarks[one])
            for one, label in sorted(site.labels.items())
            if label.name and one in site.complex.landmarks
        ]
        response.roles = [
            msg.Role(spot=one.name, dock=one.dock, home_of=one.home_of)
            for _, one in sorted(site.spots.items())
            if one.dock or one.home_of
        ]
        for ends, radius, until in site.closures:
            place, to, *_ = *map(site.name_of, ends), ""
            left = max(until - self._manager.service.date, 1e-3) if until < math.inf else 0.0
            response.closures.append(msg.Closure(place=place, to=to, radius=radius, duration=left))
        return f"{counted(len(response.spots), 'spot')} and {counted(len(site.closures), 'closure')}"

    async def _forget_spot(self, request: ForgetSpot.Request, _: ForgetSpot.Response) -> str:
        forget_spot(self._site, request.name)
        return await self._storage.confirmed(f"forgot the spot {request.name.strip()}")

    async def _set_role(self, request: SetRole.Request, _: SetRole.Response) -> str:
        role = request.role
        return await self._storage.confirmed(self._manager.set_role(role.spot, role.dock, role.home_of))

    async def _keep_out(self, request: KeepOut.Request, _: KeepOut.Response) -> str:
        closure = request.closure
        if request.reopen:
            done = self._manager.reopen(closure.place, closure.to)
        else:
            done = self._manager.keep_out(
                closure.place, closure.to, self._manager.service.date, closure.duration, closure.radius
            )
        return await self._storage.confirmed(done)

    def _check_beacons(self, _: CheckBeacons.Request, response: CheckBeacons.Response) -> str:
        site = self._site
        response.suspects = [
            msg.Suspect(id=exported_id(site, one), name=site.label(one).name, kind=kind, reason=reason)
            for one, (kind, reason) in diagnoses(site, self._coordinator.planner.graph(exact=True)).items()
        ]
        return f"{len(response.suspects)} of {len(site.complex.landmarks)} beacons need a look"

    async def _replace_landmark(self, request: ReplaceLandmark.Request, _: ReplaceLandmark.Response) -> str:
        old = self._site.find(request.landmark)
        new = replace_landmark(self._site, old, parse_landmark(request.address))
        self._coordinator.after_edit(old, new)
        return await self._storage.confirmed(
            f"{self._site.describe(new)} has replaced {format_landmark(old)}"
        )

    async def _drop_drives(self, request: DropDrives.Request, _: DropDrives.Response) -> str:
        selection = Selection(request.robot, request.since or -math.inf, request.until or math.inf)
        return await self._storage.confirmed(self._manager.drop_drives(selection, request.cliffs))

    async def _back_up(self, _: BackUp.Request, response: BackUp.Response) -> str:
        response.path = str(await self._storage.back_up())
        return f"wrote {response.path}"
