"""Bumble's virtual controllers in the place of USB dongles, behind a stand-in for the kernel.

As a script, it runs a `python -c` command with two such dongles: dongles.py FOLDER python -c CODE ARGS
"""

import errno
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from bumble import hci
from bumble.controller import Controller
from bumble.link import LocalLink
from bumble.transport.common import AsyncPipeSink, ParserSource, Transport

LEFT_DONGLE, RIGHT_DONGLE, BEACON = "00:11:22:33:44:01", "00:11:22:33:44:02", "c0:00:00:00:00:01"
EXTENDED = {hci.HCI_LE_SET_EXTENDED_SCAN_PARAMETERS_COMMAND, hci.HCI_LE_SET_EXTENDED_SCAN_ENABLE_COMMAND}
REPORTS = (hci.HCI_LE_Advertising_Report_Event, hci.HCI_LE_Extended_Advertising_Report_Event)
HCIDEVDOWN = 1 << 30 | 4 << 16 | ord("H") << 8 | 202
HCIGETDEVINFO = 2 << 30 | 4 << 16 | ord("H") << 8 | 211


@dataclass
class Dongle:
    address: str
    levels: dict  # by the beacon's address
    data: dict = field(default_factory=dict)  # what each beacon advertises
    commands: str = "extended"  # or legacy, or broken: it claims the extended ones and refuses them
    always_filters: bool = False
    powered: bool = True  # by BlueZ
    refusal: int = 0  # the errno of taking it
    on_taking: Callable = lambda: None
    controller: "Chip | None" = None


class Chip(Controller):
    """Adds what Bumble's controller lacks: levels, a duplicate filter, and hanging."""

    def __init__(self, dongle, link):
        super().__init__("dongle", link=link, public_address=dongle.address)
        self.dongle, self.hung, self.reported = dongle, False, set()
        if dongle.commands != "legacy":
            self.supported_commands = self.supported_commands | EXTENDED
        if dongle.commands != "extended":
            self.le_features &= ~hci.LeFeatureMask.LE_EXTENDED_ADVERTISING

    def on_hci_command_packet(self, command):
        self.reported.clear()
        if command.op_code in EXTENDED and self.dongle.commands != "extended":
            refusal = hci.HCI_StatusReturnParameters(hci.HCI_ErrorCode.UNKNOWN_HCI_COMMAND_ERROR)
            self.send_hci_packet(hci.HCI_Command_Complete_Event(1, command.op_code, refusal))
        else:
            super().on_hci_command_packet(command)

    def send_hci_packet(self, packet):
        if isinstance(packet, REPORTS):
            (report,) = packet.reports
            address = report.address.to_string(False).lower()
            if address in self.reported and (self.filter_duplicates or self.dongle.always_filters):
                return
            self.reported.add(address)
            report.rssi = self.dongle.levels[address]
        if not self.hung:
            super().send_hci_packet(packet)


class Kernel:
    """Each beacon advertises 50 times a second while a dongle is taken."""

    def __init__(self, folder, monkeypatch):
        self._folder, self.dongles = folder, {}
        monkeypatch.setattr("lc_sensing.adapters.SYSFS", folder)
        monkeypatch.setattr("lc_sensing.hci.kernel._control", self._control)
        monkeypatch.setattr("lc_sensing.hci.source.open_hci_socket_transport", self._take)

    def plug(self, index, port, dongle):
        device = self._folder / f"usb1/{port}/{port}:1.0/bluetooth/hci{index}"
        device.mkdir(parents=True, exist_ok=True)
        self.dongles[index] = dongle
        (self._folder / f"hci{index}").symlink_to(device)
        return dongle

    def unplug(self, index):
        (self._folder / f"hci{index}").unlink()
        dongle = self.dongles.pop(index)
        dongle.controller.on_packet = lambda _: fail(errno.EPIPE)
        dongle.controller.hung = True
        return dongle

    def _control(self, request, argument):
        index = argument if request == HCIDEVDOWN else argument[0]
        dongle = self.dongles.get(index) or fail(errno.ENODEV)
        if request == HCIDEVDOWN:
            dongle.powered = False
            return b""
        assert (request, len(argument)) == (HCIGETDEVINFO, 92)
        return bytes(10) + bytes(hci.Address(dongle.address)) + bytes([dongle.powered]) + bytes(75)

    async def _take(self, index):
        dongle = self.dongles.get(int(index)) or fail(errno.ENODEV)
        if dongle.refusal or dongle.powered:
            fail(dongle.refusal or errno.EBUSY)
        dongle.on_taking()
        dongle.powered = True
        link, source = LocalLink(), ParserSource()
        chip = dongle.controller = Chip(dongle, link)
        chip.host = AsyncPipeSink(Wire(source))
        advertisers = [advertise(link, address, dongle.data.get(address, b"")) for address in dongle.levels]
        source.close = lambda: [one.stop() for one in advertisers]
        return Transport(source, chip)


class Wire:
    def __init__(self, source):
        self.on_packet = source.parser.feed_data


def advertise(link, address, data):
    beacon = Controller("beacon", link=link)
    beacon.random_address = hci.Address(address)
    advertiser = beacon.le_legacy_advertiser
    advertiser.own_address_type, advertiser.advertising_data = hci.OwnAddressType.RANDOM, data
    advertiser.advertising_interval_min = 20
    advertiser.start()
    return advertiser


def fail(number):
    raise OSError(number, os.strerror(number))


if __name__ == "__main__":
    kernel = Kernel(Path(sys.argv[1]), pytest.MonkeyPatch())
    kernel.plug(0, "1-1.2", Dongle(LEFT_DONGLE, {BEACON: -50}))
    kernel.plug(1, "1-1.3", Dongle(RIGHT_DONGLE, {BEACON: -60}, commands="legacy"))
    code, sys.argv = sys.argv[4], ["-c", *sys.argv[5:]]
    exec(code)
