"""What BlueZ, the Bluetooth daemon of Linux, says about its adapters."""

from typing import Any

from dbus_fast import BusType, DBusError, Message, MessageType
from dbus_fast.aio import MessageBus

from lc_sensing.adapters import Adapter, usb_port

POWER_ON = "power the adapter on: rfkill unblock bluetooth; bluetoothctl power on"
_PERMISSION = "add the user to the group bluetooth (sudo usermod -aG bluetooth $USER) and log in again"
# Advice, by a piece of the error's text.
_REMEDIES = {
    "AccessDenied": _PERMISSION,
    "NotAuthorized": _PERMISSION,
    "Permission denied": _PERMISSION,
    "ServiceUnknown": "start BlueZ: sudo systemctl start bluetooth",
    "No such file": "there is no system D-Bus; in a container, mount /run/dbus",
    "NotReady": POWER_ON,
    "InProgress": "the adapter is busy; this usually passes",
}


def explain(error: BaseException) -> str:
    """An error of D-Bus or BlueZ, with what to do about it."""
    text = f"{getattr(error, 'type', '')} {str(error) or type(error).__name__}".strip()
    for sign, remedy in _REMEDIES.items():
        if sign in text:
            return f"{text}; {remedy}"
    return text


async def list_adapters() -> list[Adapter]:
    adapters = []
    for path, interfaces in sorted((await _objects()).items()):
        if properties := interfaces.get("org.bluez.Adapter1"):
            name, address = path.rpartition("/")[2], properties["Address"].value.lower()
            adapters.append(Adapter(name, address, usb_port(name), properties["Powered"].value))
    return adapters


async def monitor_features(adapter: Adapter) -> list[str] | None:
    """What the adapter's advertisement monitors can do. None if BlueZ offers no monitors."""
    interfaces = (await _objects()).get(f"/org/bluez/{adapter.name}", {})
    manager = interfaces.get("org.bluez.AdvertisementMonitorManager1")
    if manager is None:
        return None
    return list(manager["SupportedFeatures"].value) if "SupportedFeatures" in manager else []


async def _objects() -> Any:
    bus = await MessageBus(bus_type=BusType.SYSTEM).connect()
    try:
        reply: Any = await bus.call(
            Message("org.bluez", "/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
        )
    finally:
        bus.disconnect()
    if reply.message_type is MessageType.ERROR:
        raise DBusError(reply.error_name, " ".join(map(str, reply.body)))
    return reply.body[0]
