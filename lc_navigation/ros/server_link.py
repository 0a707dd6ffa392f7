"""A controller's connection to the complex server."""

from collections.abc import Callable

from landmark_complex_msgs import msg, srv

from lc_core.clocks import uptime
from lc_core.ros.node import BaseNode
from lc_navigation.protocol import Code, Outcome
from lc_navigation.protocol.ros import names
from lc_navigation.protocol.ros.local_maps import local_map_from_message
from lc_navigation.protocol.ros.orders import reply_from
from lc_navigation.protocol.ros.reports import report_message
from lc_navigation.protocol.ros.routes import route_from, route_request_message
from lc_navigation.ros.atlas_client import AtlasClient
from lc_navigation.ros.server_client import ServerClient
from lc_navigation.safety.driver import Driver
from lc_navigation.server_link.own_goals import Destination
from lc_navigation.server_link.stop_note import StopNote
from lc_navigation.server_link.uplink import Uplink, UplinkSettings, new_session


class ServerLink:
    """Carries reports, orders, routes and the atlas between a pilot and the server's ROS interfaces."""

    def __init__(
        self, node: BaseNode, driver: Driver, settings: UplinkSettings, obeyed: Callable[[], None]
    ) -> None:
        """`obeyed` is called after each order, which may have ended the task."""
        self._obeyed = obeyed
        self._pilot, self._log, name = driver.pilot, node.get_logger(), node.get_namespace().strip("/")
        server = settings.server.rstrip("/") + "/" if settings.server else ""
        reports = node.create_publisher(msg.Report, server + names.REPORTS, names.SENT_REPORTS_DEPTH)
        self.server: str = reports.topic_name.removesuffix(f"/{names.REPORTS}") or "/"
        self.uplink = Uplink(
            driver,
            settings,
            name,
            new_session(),
            lambda sender, report: reports.publish(report_message(sender, report)),
        )
        self._note = StopNote(name)
        if self._note.kept:
            self._pilot.interrupt(Outcome(Code.CANCELED, "stopped before the controller restarted"))
        self._routes = ServerClient(node, srv.PlanRoute, server + names.PLAN_ROUTE, settings)
        self._atlas = AtlasClient(node, server + names.GET_ATLAS, settings, self._pilot)
        node.create_subscription(msg.Order, names.ORDERS, self._on_order, names.ORDERS_DEPTH)
        node.every(0.1, lambda: self.uplink.watch(uptime()))

    @property
    def connected(self) -> bool:
        return self.uplink.connected(uptime())

    def exchange(self) -> None:
        """Send what is due. Called after each step of the driver, and after each stop."""
        pilot = self._pilot
        self._atlas.update()
        self.uplink.exchange(uptime())
        self._note_stop()
        if request := pilot.take_request():
            self._routes.call(
                route_request_message(request),
                lambda response: pilot.answer(request, route_from(response)),
            )

    def look_up(self, goal: str, then: Callable[[Destination], None]) -> None:
        """Ask the server what a goal's name stands for."""

        def answered(response: srv.PlanRoute.Response) -> None:
            spot = next(map(local_map_from_message, response.spot), None)
            then(Destination(response.goal, spot, route_from(response)))

        self._routes.call(
            srv.PlanRoute.Request(goal=goal, compact=True, heard=list(self._pilot.heard)), answered
        )

    def flush(self) -> None:
        self.uplink.flush(uptime())

    def _note_stop(self) -> None:
        kept = self._note.kept
        try:
            self._note.keep(self.uplink.stop_undelivered)
            if self._note.kept and not kept and not self._pilot.busy:  # a moving robot waits for no disk
                self._note.sync()
        except OSError as error:
            self._log.warning(f"a stop may not outlast a restart of this controller: {error}", once=True)

    def _on_order(self, message: msg.Order) -> None:
        refusal = self.uplink.latest.refusal
        if self.uplink.receive(reply := reply_from(message), uptime()):
            self._obeyed()
            self._atlas.offer(reply.atlas)
            if reply.refusal and reply.refusal != refusal:
                self._log.warning(f"the server refused part of a report: {reply.refusal}")
