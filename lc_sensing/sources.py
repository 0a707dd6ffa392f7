"""Choosing a source of packets."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from lc_core.errors import InputError
from lc_core.extras import install_command
from lc_core.files.paths import path_of
from lc_core.health import Health
from lc_core.landmarks import Landmark
from lc_core.plugins import FORMS, find_plugin
from lc_core.settings import Settings, setting
from lc_core.tables import BEACON_IDS, read_filled_table
from lc_core.tables.hints import hinting, present_hints
from lc_sensing.commands import CommandHistory
from lc_sensing.esphome.devices import secrets_setting
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.packet_rates import PacketRates
from lc_sensing.packets import Packet, Source
from lc_sensing.percept import Side
from lc_sensing.playback import LogSource
from lc_sensing.plugged_in import PluggedInSource
from lc_sensing.recorder import Recorder
from lc_sensing.settings import identity_setting
from lc_sensing.verdicts import Verdict, judge
from lc_sensing.wifi import WifiSource

if TYPE_CHECKING:
    from lc_sensing.dongles import DongleSource

SOURCES = ("ble", "hci", "esphome", "wifi", "log")  # the built-in ones


@dataclass(frozen=True)
class SourceSettings(Settings):
    """Where packets come from."""

    source: str = setting(
        "ble",
        "where packets come from: ble, hci (BLE without BlueZ), esphome (ESP32 boards), wifi, log, "
        f"or a plug-in, given as its registered name, {FORMS}",
    )
    left: str = setting(
        "", "the left receiver: a BLE adapter's address or USB port, an ESP32's name, or a Wi-Fi interface"
    )
    right: str = setting(
        "", "the right receiver, given in the same way; with only one receiver, sides are unknown"
    )
    log: str = setting("", "the file of packets to play when source is log")
    beacons: str = setting("", "a beacon list; all other devices are then ignored")
    record: str = setting("", "a new file to log the packets in")
    identity: str = identity_setting()
    stall_timeout: float = setting(5.0, "seconds of silence after which a BLE scan is restarted", (0.5, 3600))
    full_scan_interval: float = setting(
        30.0,
        "seconds between Wi-Fi scans of all channels; other scans cover only the channels in use",
        (0, 3600),
    )
    secrets: str = secrets_setting()


class Listener:
    """A source, its filter, and the recording if one is asked for."""

    def __init__(
        self,
        settings: SourceSettings,
        filtering: FilterSettings,
        robot: str = "",
        commands: CommandHistory | None = None,
    ) -> None:
        allowed = set(read_listed(settings))
        self.source = _open(settings, allowed)
        self.filter = DetectionFilter(filtering, self.source.radio, allowed)
        self._rates = PacketRates()
        self._recorder = Recorder(path_of(settings.record), robot, commands) if settings.record else None

    def take(self, now: float) -> list[Packet]:
        """Feed the filter with what has arrived, and return what came from wanted devices."""
        # A scan may end at any moment, and the span must cover both what it replaces and what it brings.
        span, arrived = self.source.scan_span(now), self.source.poll(now)
        self.filter.follow_scans(max(span, self.source.scan_span(now)))
        packets = [packet for packet in arrived if self.filter.add(packet)]
        self._rates.add(now, packets, self.filter.expiry)
        if self._recorder:
            self._recorder.write(packets)
        return packets

    def verdicts(self) -> dict[Side, Verdict]:
        """On each receiver, as of the last `take`."""
        return {
            side: judge(state, self._rates.of(side), self.source.radio)
            for side, state in self.source.receivers.items()
        }

    def health(self, now: float) -> Health:
        """The source's health, with the verdicts among its values."""
        health = self.source.health(now)
        values = {**health.values, "expiry": round(self.filter.expiry, 1)}
        for side, verdict in self.verdicts().items():
            values |= verdict.as_values(side)
        return health._replace(values=values)

    def close(self) -> None:
        self.source.close()
        if self._recorder:
            self._recorder.close()


def read_listed(settings: SourceSettings) -> dict[Landmark, str]:
    """The ids in the settings' beacon list, with their names."""
    if not settings.beacons:
        return {}
    path = path_of(settings.beacons)
    with hinting(replace(present_hints(), by_frame=settings.identity == "frame")):
        return read_names(path, by_address=settings.identity != "frame" and settings.source != "log")


def read_names(path: Path, by_address: bool = False) -> dict[Landmark, str]:
    """With `by_address`, a list of frames is refused, since none of its ids would ever be heard."""
    rows = list(read_filled_table(path, BEACON_IDS, "beacons"))
    if by_address and not any(row.text("id") for row in rows):
        raise InputError(f"{path} lists iBeacon or Eddystone frames and no addresses; set identity to frame")
    return {row.landmark(): row.text("name") for row in rows}


def _open(settings: SourceSettings, listed: set[Landmark]) -> Source:
    if settings.source not in SOURCES:
        make = find_plugin("source", settings.source, SOURCES)
        return PluggedInSource(settings.source, make, settings.left, settings.right)
    if settings.source == "wifi":
        return WifiSource(settings.left, settings.right, listed, settings.full_scan_interval)
    if settings.source == "log":
        if not settings.log:
            raise InputError("the source is log, but no log is named")
        return LogSource(path_of(settings.log))
    options = settings.stall_timeout, settings.identity == "frame", listed
    if settings.source == "esphome":
        from lc_sensing.esphome.source import EsphomeSource

        return EsphomeSource(settings.left, settings.right, settings.secrets, *options)
    kind = _hci_source() if settings.source == "hci" else _ble_source()
    return kind(settings.left, settings.right, *options)


# Each library takes memory and may be missing, so only the chosen one is imported.
def _ble_source() -> "type[DongleSource]":
    try:
        from lc_sensing.ble import BleSource
    except ImportError as error:
        raise InputError(f"BLE needs bleak 0.20 or later ({error}): {install_command('bleak')}") from error
    return BleSource


def _hci_source() -> "type[DongleSource]":
    try:
        from lc_sensing.hci.source import HciSource
    except ImportError as error:
        raise InputError(
            f"the source hci needs Bumble ({error}): {install_command('bumble>=0.0.235')}"
        ) from error
    return HciSource
