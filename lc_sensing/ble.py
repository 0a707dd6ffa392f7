"""BLE packets from one or two adapters, through bleak and BlueZ."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from importlib.metadata import version
from typing import Any

from bleak import BleakScanner

from lc_core.errors import InputError
from lc_sensing.adapters import Adapter
from lc_sensing.advertisements import Advertisement
from lc_sensing.bluez import POWER_ON, explain, list_adapters, monitor_features
from lc_sensing.dongles import CALL_TIMEOUT, DongleSource, Scanner
from lc_sensing.packets import NO_LEVEL
from lc_sensing.percept import Side

# BlueZ's discovery filters: pass repeats, at any level in dBm. Without both, it reports only changes of 8 dB
# and pauses between scans.
_FILTERS = {"DuplicateData": True, "RSSI": -127}
# A monitor's pattern, as offset, data type and bytes. BlueZ demands one, so this matches the usual flags.
# Discovery still reports the devices that do not match it.
_PATTERNS = [(0, 0x01, b"\x06")]
_MONITOR_DELAY = 0.3  # seconds for BlueZ to hand a monitor to the kernel, of which bleak gives no word
_REPEAT = 0.1  # seconds within which the same level again is another property of the same packet
# Devices remembered before all are forgotten; phones keep changing address, so it needs a bound.
_MOST_REMEMBERED = 5000
# One remedy for a dongle that filters out repeats.
_USE_HCI = "use the source hci (source:=hci, or --source hci)"
_ALLOW_MONITORS = "set Experimental = true in /etc/bluetooth/main.conf and restart BlueZ"


class BleSource(DongleSource):
    """Linux turns a dongle's duplicate filter off during discovery if a monitor is registered as well."""

    async def _adapters(self) -> list[Adapter]:
        return await list_adapters()

    async def _find(self, side: Side) -> Adapter:
        adapter = await super()._find(side)
        if not adapter.powered:
            raise InputError(f"{adapter.name} is off; {POWER_ON}")
        return adapter

    def _explain(self, error: Exception) -> str:
        return explain(error)

    @asynccontextmanager
    async def _open(self, side: Side, adapter: Adapter) -> AsyncIterator[Scanner]:
        state = self.receivers[side]
        async with AsyncExitStack() as stack:
            note, state.filter_remedy = await _register_monitor(adapter, stack)
            state.notes = {"monitor": note}
            callback = _PacketFinder(adapter, partial(self._hear, side)).on_change
            yield _scanner(adapter, callback, "active", filters=_FILTERS)


class _PacketFinder:
    """Any change of a device's property fires a callback, with the level that BlueZ has cached."""

    def __init__(self, adapter: Adapter, hear: Callable[[Advertisement], None]) -> None:
        self._prefix, self._hear = f"/org/bluez/{adapter.name}/", hear
        self._last: dict[str, tuple[float, int, object]] = {}

    def on_change(self, device: Any, data: Any) -> None:
        path, properties = data.platform_data
        # Old releases of bleak match adapters by prefix, so hci1 also gets hci10's devices.
        ours = path.startswith(self._prefix) and abs(data.rssi) != NO_LEVEL
        if ours and self._is_packet(path, data.rssi, properties):
            address, kind = int(properties["Address"].replace(":", ""), 16), properties.get("AddressType", "")
            self._hear(Advertisement(address, kind, data.rssi, data.manufacturer_data, data.service_data))

    def _is_packet(self, path: str, rssi: int, properties: dict[str, Any]) -> bool:
        now = time.monotonic()
        state = [
            properties.get(name) for name in ("Name", "Alias", "Connected", "Paired", "Trusted", "UUIDs")
        ]
        before, level, old_state = self._last.get(path, (-1e9, 0, state))
        if len(self._last) > _MOST_REMEMBERED:
            self._last.clear()
        repeat = rssi == level and (now - before < _REPEAT or state != old_state)
        self._last[path] = before if repeat else now, rssi, state
        return not repeat


async def _register_monitor(adapter: Adapter, stack: AsyncExitStack) -> tuple[str, str]:
    """Returns what came of it, and what to do if the dongle filters."""
    features = await asyncio.wait_for(monitor_features(adapter), CALL_TIMEOUT)
    if features is None:
        return "none: BlueZ's experimental interfaces are off", f"{_USE_HCI}, or {_ALLOW_MONITORS}"
    if "controller-patterns" in features:  # no pattern matches every beacon
        return "none: this adapter would drop the beacons that do not match its patterns", _USE_HCI
    monitor = _scanner(adapter, None, "passive", or_patterns=_PATTERNS)
    try:
        await asyncio.wait_for(monitor.start(), CALL_TIMEOUT)
    except Exception as error:  # discovery works without it
        return f"none: {explain(error)}", _USE_HCI
    stack.push_async_callback(_unregister, monitor)
    await asyncio.sleep(_MONITOR_DELAY)  # the kernel looks for monitors only when a scan starts
    return "registered", _USE_HCI


async def _unregister(monitor: BleakScanner) -> None:
    with suppress(Exception):  # UnknownObject after an unplug
        await asyncio.wait_for(monitor.stop(), CALL_TIMEOUT)


def _scanner(adapter: Adapter, callback: Any, mode: str, **bluez: Any) -> BleakScanner:
    options: dict[str, Any] = {"scanning_mode": mode, "bluez": bluez}
    if int(version("bleak").split(".")[0]) >= 3:
        bluez["adapter"] = adapter.name
    else:
        options["adapter"] = adapter.name
    return BleakScanner(callback, **options)
