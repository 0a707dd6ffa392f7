"""Carries the parts of the atlas from the server's service."""

import time

from landmark_complex_msgs.srv import GetAtlas

from lc_core.ros.node import BaseNode
from lc_navigation.brain.pilot import Pilot
from lc_navigation.protocol.ros.outcomes import answered
from lc_navigation.ros.server_client import ServerClient
from lc_navigation.server_link.atlas_download import AtlasDownload
from lc_navigation.server_link.uplink import UplinkSettings


class AtlasClient:
    """Joins an `AtlasDownload` to `get_atlas`."""

    def __init__(self, node: BaseNode, service: str, settings: UplinkSettings, pilot: Pilot) -> None:
        self._client, self._log = ServerClient(node, GetAtlas, service, settings), node.get_logger()
        self._download = AtlasDownload(pilot, self._ask, time.monotonic() + settings.server_timeout)

    def offer(self, version: int) -> None:
        self._download.offered = version
        self.update()

    def update(self) -> None:
        self._download.update(time.monotonic())

    def _ask(self, offset: int) -> None:
        self._client.call(GetAtlas.Request(offset=offset), self._on_part)

    def _on_part(self, response: GetAtlas.Response) -> None:
        try:
            if not (outcome := answered(response.outcome)).ok:
                raise ValueError(outcome.message)
            self._download.take(response.version, response.size, bytes(response.data))
        except ValueError as error:
            self._log.warning(f"cannot fetch the atlas: {error}")
            self._download.give_up(time.monotonic())
        self.update()
