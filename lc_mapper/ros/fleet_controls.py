"""The server's services that stop and pause the fleet."""

from landmark_complex_msgs.srv import Pause
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from std_srvs.srv import SetBool, Trigger

from lc_mapper.ros.mission_jobs import MissionJobs
from lc_navigation.protocol import Code, Outcome
from lc_navigation.ros.goals import offer_service


class FleetControls:
    """Offers `hold`, `stop` and `pause`."""

    def __init__(self, node: Node, jobs: MissionJobs) -> None:
        self._jobs, self._manager = jobs, jobs.manager
        node.create_service(SetBool, "hold", self._on_hold, callback_group=ReentrantCallbackGroup())
        node.create_service(Trigger, "stop", self._on_stop, callback_group=ReentrantCallbackGroup())
        offer_service(node, Pause, "pause", self._pause)

    async def _on_hold(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._manager.hold(request.data)
        response.success, response.message = True, await self._done("held" if request.data else "released")
        return response

    async def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._manager.stop()
        response.success, response.message = True, await self._done("stopped")
        return response

    async def _pause(self, request: Pause.Request, _: Pause.Response) -> str:
        return await self._done(self._manager.pause(request.robots, request.paused, request.jobs))

    async def _done(self, message: str) -> str:
        self._jobs.goals.settle()
        return (await self._jobs.once_stop_is_saved(Outcome(Code.OK, message))).message
