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
    """`levels[adapter][address]` is advertised 10 times a second, wavering by a decibel."""

    def __init__(self):
        self.levels, self._known, self._closed = {}, set(), False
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

    def plug(self, name, address, levels):
        self._run(self._plug(name, address))
        self.levels[name] = levels

    def unplug(self, name):
        self.levels.pop(name)
        self._run(self._unplug(name))

    def calls(self, name, method):
        return [
            arguments
            for _, arguments in self._run(self._call(f"/org/bluez/{name}", "GetMethodCalls", "s", method))[0]
        ]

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
