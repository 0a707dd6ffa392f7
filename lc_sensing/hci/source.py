"""BLE packets from one or two adapters that this process has to itself, through Bumble."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

from bumble.transport.hci_socket import open_hci_socket_transport

from lc_sensing.adapters import Adapter, adapter_names
from lc_sensing.dongles import CALL_TIMEOUT, DongleSource, Scanner
from lc_sensing.hci.kernel import describe_adapters, explain, index_of, power_off
from lc_sensing.hci.scanner import HciScanner
from lc_sensing.percept import Side

_FILTER_REMEDY = "replace it with another model, since it filters although told not to"


class HciSource(DongleSource):
    """Takes a named adapter from BlueZ, which powers it on again whenever it is plugged in or let go."""

    thread_each = True  # taking an adapter blocks until it has started, which a hung one never does
    _last_taken: tuple[str, str] | None = None  # its address and port

    async def _run(self, sides: list[Side]) -> None:
        logging.getLogger("bumble").setLevel(logging.CRITICAL)  # it logs a traceback for each error it raises
        asyncio.get_running_loop().set_exception_handler(_overlook_unplugs)
        await super()._run(sides)

    async def _adapters(self) -> list[Adapter]:
        return describe_adapters(adapter_names())

    def _explain(self, error: Exception) -> str:
        return explain(error)

    @asynccontextmanager
    async def _open(self, side: Side, adapter: Adapter) -> AsyncIterator[Scanner]:
        # An adapter that nobody has named may be serving a keyboard.
        if adapter.powered and (self._selectors[side] or self._last_taken == (adapter.address, adapter.port)):
            power_off(adapter)
        transport = await open_hci_socket_transport(str(index_of(adapter.name)))
        self._last_taken = adapter.address, adapter.port
        try:
            scanner = HciScanner(transport, partial(self._hear, side), active=self._by_frame)
            await asyncio.wait_for(scanner.prepare(), CALL_TIMEOUT)
            state = self.receivers[side]
            state.filter_remedy = _FILTER_REMEDY
            state.notes = {"scan": "extended" if scanner.extended else "legacy"}
            yield scanner
        finally:
            await transport.close()


def _overlook_unplugs(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """An unplug breaks the socket under Bumble's reader. The silence that follows is reported."""
    if not isinstance(context.get("exception"), BrokenPipeError):
        loop.default_exception_handler(context)
