"""Finding Bluetooth adapters by what does not change: their address or their USB port."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from dbus_fast import BusType, DBusError, Message, MessageType
from dbus_fast.aio import MessageBus

from lc_sensing.errors import InputError
from lc_sensing.landmarks import format_landmark, parse_landmark

SYSFS = Path("/sys/class/bluetooth")
_USB_PORT = re.compile(r"\d+-\d+(\.\d+)*")
_PERMISSION = "add the user to the group bluetooth (sudo usermod -aG bluetooth $USER) and log in again"
_REMEDIES = {
    "AccessDenied": _PERMISSION,
    "NotAuthorized": _PERMISSION,
    "Permission denied": _PERMISSION,
    "ServiceUnknown": "start BlueZ: sudo systemctl start bluetooth",
    "No such file": "there is no system D-Bus; in a container, mount /run/dbus",
    "NotReady": "power the adapter on: rfkill unblock bluetooth; bluetoothctl power on",
    "InProgress": "the adapter is busy; this usually passes",
}


class Adapter(NamedTuple):
    name: str  # hci0; changes at a reboot or a USB reset
    address: str
    port: str  # such as 1-1.2; empty if it is not on USB
    powered: bool


def explain(error: BaseException) -> str:
    """An error of D-Bus or BlueZ, with what to do about it."""
    text = f"{getattr(error, 'type', '')} {str(error) or type(error).__name__}".strip()
    return "; ".join([text, *[remedy for sign, remedy in _REMEDIES.items() if sign in text][:1]])


def parse_selector(text: str) -> str:
    """An adapter's address or USB port, in the spelling of `Adapter`."""
    if _USB_PORT.fullmatch(text):
        return text
    try:
        return format_landmark(parse_landmark(text))
    except InputError:
        why = "; hciN changes at a reboot, which would swap the sides" if text.startswith("hci") else ""
        raise InputError(
            f"{text!r} is neither an adapter's address nor a USB port{why}. `lc scan` lists both."
        ) from None


async def list_adapters() -> list[Adapter]:
    bus = await MessageBus(bus_type=BusType.SYSTEM).connect()
    try:
        reply: Any = await bus.call(
            Message("org.bluez", "/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
        )
    finally:
        bus.disconnect()
    if reply.message_type is MessageType.ERROR:
        raise DBusError(reply.error_name, " ".join(map(str, reply.body)))
    adapters = []
    for path, interfaces in sorted(reply.body[0].items()):
        if properties := interfaces.get("org.bluez.Adapter1"):
            name = path.rpartition("/")[2]
            adapters.append(
                Adapter(name, properties["Address"].value.lower(), _port(name), properties["Powered"].value)
            )
    return adapters


def choose(adapters: list[Adapter], selector: str) -> Adapter:
    """The one adapter that a selector means. An empty selector means the first."""
    found = [one for one in adapters if selector in (one.address, one.port)] if selector else adapters[:1]
    if len(found) > 1:
        ports = ", ".join(one.port or "?" for one in found)
        raise InputError(f"several adapters have the address {selector}; choose by USB port ({ports})")
    if not found:
        present = ", ".join(f"{one.address} {one.port}".strip() for one in adapters) or "none"
        raise InputError(f"no adapter {selector}; plug it in, or choose another (present: {present})")
    if not found[0].powered:
        raise InputError(f"{found[0].name} is off; {_REMEDIES['NotReady']}")
    return found[0]


def _port(name: str) -> str:
    return next((part for part in reversed((SYSFS / name).resolve().parts) if _USB_PORT.fullmatch(part)), "")
