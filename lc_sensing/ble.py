"""BLE packets from one or two adapters, through bleak and BlueZ."""

import asyncio
import threading
import time
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from typing import Any

from bleak import BleakScanner

from lc_sensing.adapters import Adapter, choose, explain, list_adapters, parse_selector
from lc_sensing.advertisements import frame_identity, rotates
from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark
from lc_sensing.packets import Packet
from lc_sensing.percept import Side
from lc_sensing.receivers import LiveSource, receivers_of

# Without both, BlueZ reports only changes of 8 dB and pauses between scans.
_FILTERS = {"DuplicateData": True, "RSSI": -127}
_CALL_TIMEOUT = 5.0  # seconds; a hung adapter never answers
_RETRY = 1.0
_REPEAT = 0.1  # seconds within which the same level again is another property of the same packet
_MOST_REMEMBERED = 5000


class BleSource(LiveSource):
    """Restarts a scanner that has gone quiet, and finds its adapter anew each time."""

    radio = "ble"

    def __init__(
        self, left: str, right: str, stall_timeout: float, by_frame: bool, keep_rotating: bool
    ) -> None:
        self._selectors = {
            side: name and parse_selector(name) for side, name in receivers_of(left, right).items()
        }
        super().__init__(self._selectors)
        self._stall_timeout, self._by_frame, self._keep_rotating = stall_timeout, by_frame, keep_rotating
        self._heard_at = dict.fromkeys(self._selectors, 0.0)
        self._in_use: dict[Side, Adapter] = {}
        self._last: dict[tuple[Side, str], tuple[float, int, object]] = {}
        self._start(threading.Thread(target=lambda: asyncio.run(self._run()), daemon=True))

    async def _run(self) -> None:
        await asyncio.gather(*map(self._keep_scanning, self._selectors))

    async def _keep_scanning(self, side: Side) -> None:
        while not self._closing.is_set():
            try:
                await self._scan(side)
            except Exception as error:  # bleak, D-Bus and the system each have their own
                self.problems[side] = explain(error)
                await asyncio.sleep(_RETRY)
            finally:
                self._in_use.pop(side, None)

    async def _scan(self, side: Side) -> None:
        adapter = await self._find(side)
        if adapter in self._in_use.values():
            raise InputError(f"left and right are both {adapter.name}; choose two different adapters")
        self._in_use[side] = adapter
        scanner = _scanner(adapter.name, partial(self._on_advertisement, side))
        try:
            await asyncio.wait_for(scanner.start(), _CALL_TIMEOUT)
            self._heard_at[side] = checked_at = time.monotonic()
            while not self._closing.is_set():
                await asyncio.sleep(0.1)
                # Neither a stall nor an unplug raises anything.
                if (now := time.monotonic()) - self._heard_at[side] > self._stall_timeout:
                    raise InputError(
                        f"{adapter.name} heard nothing for {self._stall_timeout:g} s; restarting it"
                    )
                if now - max(self._heard_at[side], checked_at) > _RETRY:
                    checked_at = now
                    if await self._find(side) != adapter:
                        raise InputError(f"{adapter.name} was renumbered")
        finally:
            self._in_use.pop(side, None)
            with suppress(Exception):  # InProgress, or UnknownObject after an unplug
                await asyncio.wait_for(scanner.stop(), _CALL_TIMEOUT)

    async def _find(self, side: Side) -> Adapter:
        return choose(await asyncio.wait_for(list_adapters(), _CALL_TIMEOUT), self._selectors[side])

    def _on_advertisement(self, side: Side, device: Any, data: Any) -> None:
        path, properties = data.platform_data
        adapter = self._in_use.get(side)
        # Old releases of bleak match adapters by prefix, so hci1 also gets hci10's devices.
        if not adapter or not path.startswith(f"/org/bluez/{adapter.name}/") or abs(data.rssi) == 127:
            return
        now = self._heard_at[side] = time.monotonic()
        self.problems[side] = ""
        if self._is_packet(side, path, now, data.rssi, properties) and (
            landmark := self._identify(data, properties)
        ):
            self._deliver(Packet(now, landmark, data.rssi, side))

    def _is_packet(self, side: Side, path: str, now: float, rssi: int, properties: dict[str, Any]) -> bool:
        """Any change of a property fires a callback, with the level that BlueZ has cached."""
        state = [
            properties.get(name) for name in ("Name", "Alias", "Connected", "Paired", "Trusted", "UUIDs")
        ]
        before, level, old_state = self._last.get((side, path), (-1e9, 0, state))
        if len(self._last) > _MOST_REMEMBERED:
            self._last.clear()
        repeat = rssi == level and (now - before < _REPEAT or state != old_state)
        self._last[side, path] = before if repeat else now, rssi, state
        return not repeat

    def _identify(self, data: Any, properties: dict[str, Any]) -> Landmark:
        if self._by_frame:
            return frame_identity(data.manufacturer_data, data.service_data)
        address = int(properties["Address"].replace(":", ""), 16)
        return (
            address if self._keep_rotating or not rotates(address, properties.get("AddressType", "")) else 0
        )


def _scanner(adapter: str, callback: Any) -> BleakScanner:
    options: dict[str, Any] = {"bluez": {"filters": _FILTERS}}
    (options["bluez"] if int(version("bleak").split(".")[0]) >= 3 else options)["adapter"] = adapter
    return BleakScanner(callback, **options)
