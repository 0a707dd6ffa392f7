"""python-dbusmock's BlueZ on a private bus, with adapters that can stall, vanish and be renumbered."""

import asyncio
import os
import shutil
import subprocess
import threading
import time
from contextlib import ExitStack, contextmanager, suppress

import pytest

SYSTEM_PYTHON = "/usr/bin/python3"
ADAPTER, DEVICE, MOCK = "org.bluez.Adapter1", "org.bluez.Device1", "org.freedesktop.DBus.Mock"
MONITORS = "org.bluez.AdvertisementMonitorManager1"
MANAGER = "org.freedesktop.DBus.ObjectManager"
BUS = """<busconfig><listen>unix:path={}</listen><policy context="default">
<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>"""


@contextmanager
def mock_bluez(folder, monkeypatch):
    pytest.importorskip("dbus_fast", reason="bleak is missing")
    clean = {"PATH": os.defpath}
    if not shutil.which("dbus-daemon") or subprocess.call(
        [SYSTEM_PYTHON, "-c", "import dbusmock"], env=clean
    ):
        pytest.skip("dbus-daemon or python3-dbusmock is missing")
    address = f"unix:path={folder}/bus"
    (folder / "bus.conf").write_text(BUS.format(folder / "bus"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
    with ExitStack() as stack:

        def start(*command, **options):
            process = stack.enter_context(
                subprocess.Popen(command, env=clean | {"DBUS_SYSTEM_BUS_ADDRESS": address}, **options)
            )
            stack.callback(process.terminate)
            return process

        start(
            "dbus-daemon", f"--config-file={folder}/bus.conf", "--print-address", stdout=subprocess.PIPE
        ).stdout.readline()
        start(SYSTEM_PYTHON, "-m", "dbusmock", "--system", "-t", "bluez5", "-l", os.devnull)
        bluez = BlueZ()
        stack.callback(bluez.close)
        yield bluez


class BlueZ:
    """`levels[adapter][address]` is advertised 10 times a second, wavering by a decibel.

    An adapter in `filtering` reports each device once a discovery, unless a monitor was there at its start.
    """

    def __init__(self):
        self.levels, self._known, self._closed = {}, set(), False
        self.filtering, self._reported = set(), set()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._run(self._connect())
        self._advertising = asyncio.run_coroutine_threadsafe(self._advertise(), self._loop)

    def close(self):
        self._closed = True
        self._advertising.result(10)
        self._loop.call_soon_threadsafe(self._bus.disconnect)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()

    def plug(self, name, address, levels, monitor_features=None, refusal=""):
        """With `monitor_features` it offers monitors, as an experimental BlueZ does, or raises `refusal`."""
        self._run(self._plug(name, address))
        if monitor_features is not None:
            self._run(self._offer_monitors(name, monitor_features, refusal))
        self.levels[name] = levels

    def unplug(self, name):
        self.levels.pop(name)
        self._run(self._unplug(name))

    def calls(self, name, method):
        return [
            arguments
            for _, arguments in self._run(self._call(f"/org/bluez/{name}", "GetMethodCalls", "s", method))[0]
        ]

    def monitor(self, name):
        """The properties of the adapter's last monitor, read from whoever has registered it."""
        return self._run(self._read_monitor(self.calls(name, "RegisterMonitor")[-1][0].value))

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(30)

    async def _connect(self):
        from dbus_fast import BusType
        from dbus_fast.aio import MessageBus

        self._bus = await MessageBus(bus_type=BusType.SYSTEM).connect()
        for _ in range(200):
            with suppress(AssertionError):
                return await self._call("/", "GetCalls", "")
            await asyncio.sleep(0.1)
        raise TimeoutError("dbusmock did not start")

    async def _call(self, path, method, signature, *body):
        from dbus_fast import Message

        reply = await self._bus.call(
            Message("org.bluez", path, MOCK, method, signature=signature, body=list(body))
        )
        assert not reply.error_name, reply.body
        return reply.body

    async def _add(self, path, interface, properties, methods=()):
        from dbus_fast import Variant

        properties = {name: Variant(*value) for name, value in properties.items()}
        await self._call("/", "AddObject", "ssa{sv}a(ssss)", path, interface, properties, list(methods))
        announced = [Variant("o", path), Variant("a{sa{sv}}", {interface: properties})]
        await self._call("/", "EmitSignal", "sssav", MANAGER, "InterfacesAdded", "oa{sa{sv}}", announced)
        self._known.add((path, interface))

    async def _plug(self, name, address):
        properties = {"Address": ("s", address), "Powered": ("b", True), "Roles": ("as", ["central"])}
        methods = [
            ("SetDiscoveryFilter", "a{sv}", "", ""),
            ("StartDiscovery", "", "", ""),
            ("StopDiscovery", "", "", ""),
        ]
        await self._add(f"/org/bluez/{name}", ADAPTER, properties, methods)

    async def _offer_monitors(self, name, features, refusal):
        from dbus_fast import Variant

        path, code = f"/org/bluez/{name}", refusal and f"raise dbus.DBusException('no', name='{refusal}')"
        methods = [("RegisterMonitor", "o", "", code), ("UnregisterMonitor", "o", "", "")]
        await self._call(path, "AddMethods", "sa(ssss)", MONITORS, methods)
        await self._call(path, "AddProperty", "ssv", MONITORS, "SupportedFeatures", Variant("as", features))

    async def _read_monitor(self, path):
        from dbus_fast import Message

        daemon = "org.freedesktop.DBus"
        for owner in (await self._bus.call(Message(daemon, "/", daemon, "ListNames"))).body[0]:
            request = Message(owner, path, f"{daemon}.Properties", "GetAll", signature="s")
            request.body = ["org.bluez.AdvertisementMonitor1"]
            reply = await self._bus.call(request)
            if not reply.error_name and reply.body[0]:
                return {key: one.value for key, one in reply.body[0].items()}
        return None

    async def _passes(self, name, address):
        if name not in self.filtering:
            return True
        calls = [method for _, method, _ in (await self._call(f"/org/bluez/{name}", "GetCalls", ""))[0]]
        starts = [index for index, method in enumerate(calls) if method == "StartDiscovery"]
        if not starts or "StopDiscovery" in calls[starts[-1] :]:
            return False
        before, new = calls[: starts[-1]], (name, address, starts[-1]) not in self._reported
        self._reported.add((name, address, starts[-1]))
        return new or before.count("RegisterMonitor") > before.count("UnregisterMonitor")

    async def _unplug(self, name):
        from dbus_fast import Variant

        await asyncio.sleep(0.3)  # lets the round of advertisements end
        for path, interface in sorted(
            (one for one in self._known if f"/{name}/" in one[0] + "/"), reverse=True
        ):
            self._known.remove((path, interface))
            await self._call("/", "RemoveObject", "s", path)
            gone = [Variant("o", path), Variant("as", [interface])]
            await self._call("/", "EmitSignal", "sssav", MANAGER, "InterfacesRemoved", "oas", gone)

    async def _advertise(self):
        from dbus_fast import Variant

        while not self._closed:
            waver = round(time.monotonic() * 10) % 2
            for name, levels in list(self.levels.items()):
                for address, level in list(levels.items()):
                    if not await self._passes(name, address):
                        continue
                    path = f"/org/bluez/{name}/dev_{address.replace(':', '_')}"
                    if (path, DEVICE) not in self._known:
                        texts = {
                            "Address": address,
                            "AddressType": "random",
                            "Alias": address.replace(":", "-"),
                        }
                        properties = {key: ("s", text) for key, text in texts.items()}
                        await self._add(
                            path,
                            DEVICE,
                            properties | {"Adapter": ("o", f"/org/bluez/{name}"), "RSSI": ("n", level)},
                        )
                    reading = level if abs(level) == 127 else level - waver
                    await self._call(
                        path, "UpdateProperties", "sa{sv}", DEVICE, {"RSSI": Variant("n", reading)}
                    )
            await asyncio.sleep(0.1)
