"""The one filter that turns radio packets into detections."""

import heapq
import math
from collections import deque
from collections.abc import Collection
from dataclasses import dataclass, field

from lc_core.landmarks import Landmark
from lc_core.settings import Settings, setting
from lc_sensing.packets import Packet, access_point, is_level
from lc_sensing.percept import LEFT, MOST_LEVELS, RIGHT, UNKNOWN, Levels, Percept, Reading, Side

# Devices tracked at once, which bounds memory in a crowd; the weakest quarter is then dropped.
_MOST_TRACKED = 2000
_READINGS_KEPT = 64  # packets kept of each beacon to decide its side; more than the default side_window holds
# Seconds of age up to which a level is used for places; an older entry of a Wi-Fi scan was made elsewhere.
_OLDEST_LEVEL = 2.0


@dataclass(frozen=True)
class FilterSettings(Settings):
    """From packets to detections. Times are for BLE; Wi-Fi scans are slow, so there they are stretched."""

    live = True

    present_rssi: float = setting(
        -85.0, "the level, in dBm, from which a beacon is present, which means that it is reported", (-120, 0)
    )
    hysteresis: float = setting(
        2.0,
        "dB added to the level of a beacon that is already present, so that it does not flicker; a near "
        "one gets half",
        (0, 30),
    )
    min_packets: int = setting(
        2, "the number of BLE packets that must come before a beacon is present", (1, 100)
    )
    expiry: float = setting(3.0, "seconds after which a silent beacon is no longer present", (0.1, 600))
    smoothing: float = setting(1.0, "seconds over which a beacon's level is averaged", (0.01, 600))
    strongest: int = setting(20, "the most beacons to report; the loudest are kept", (1, 64))
    nearest: int = setting(
        3, "the most beacons to mark as near, which the map takes to be neighbours", (1, 64)
    )
    near_rssi: float = setting(
        -70.0, "the level, in dBm, from which a beacon may be marked as near", (-120, 0)
    )
    side_window: float = setting(
        0.5, "seconds of recent packets from which a beacon's side is decided", (0.05, 600)
    )
    side_margin: float = setting(
        0.8, "the difference between the receivers, in dB, up to which a beacon's side is unknown", (0, 30)
    )
    side_offset: float = setting(0.0, "dB by which the left receiver reads higher than the right", (-30, 30))
    wifi_stretch: float = setting(
        2.0,
        "expiry and smoothing are at least this many times longer for Wi-Fi, whose scans are slow",
        (1, 100),
    )
    merge_bssids: bool = setting(
        True, "count all the addresses (BSSIDs) of one Wi-Fi access point as one landmark", fixed=True
    )


@dataclass(slots=True)
class _Track:
    heard_at: float
    address: Landmark
    level: float = 0.0
    weight: float = 0.0
    packets: int = 0
    # The time, level and receiver of its latest packets.
    readings: deque[tuple[float, float, Side]] = field(default_factory=lambda: deque(maxlen=_READINGS_KEPT))


class DetectionFilter:
    """With `allowed` ids, it ignores all others. Its memory is bounded, whatever it hears."""

    def __init__(
        self, settings: FilterSettings, radio: str = "ble", allowed: Collection[Landmark] = ()
    ) -> None:
        self._settings = settings
        wifi = self._wifi = radio == "wifi"
        self._merge = wifi and settings.merge_bssids
        self._allowed = frozenset(map(self.identify, allowed))
        self.follow_scans(0)
        self._tracks: dict[Landmark, _Track] = {}
        self._present: Collection[Landmark] = ()
        self._near = frozenset[Landmark]()
        self._sums: dict[Landmark, list[float]] = {}  # since the last percept, in the order of a Reading

    def follow_scans(self, span: float) -> None:
        """Stretch Wi-Fi's times until the expiry covers the `span` seconds that the latest scans took."""
        settings = self._settings
        stretch = max(settings.wifi_stretch, span / settings.expiry) if self._wifi else 1
        self.expiry, self._smoothing = settings.expiry * stretch, settings.smoothing * stretch
        self.side_window = self.expiry if self._wifi else settings.side_window
        self._min_packets = 1 if self._wifi else settings.min_packets

    def identify(self, address: Landmark) -> Landmark:
        return access_point(address) if self._merge else address

    def allows(self, address: Landmark) -> bool:
        return not self._allowed or self.identify(address) in self._allowed

    def add(self, packet: Packet) -> bool:
        """Returns False for a device that is not allowed."""
        return self.hear(*packet)

    def hear(self, time: float, address: Landmark, rssi: float, receiver: Side, age: float | None) -> bool:
        """As `add`, for a packet's fields."""
        landmark = access_point(address) if self._merge else address
        if self._allowed and landmark not in self._allowed:
            return False
        if not is_level(rssi) or (age and not age <= self.expiry):
            return True
        heard_at = time - age if age else time
        track = self._tracks.get(landmark) or self._new_track(landmark, heard_at, address)
        if receiver:
            track.readings.append((time, rssi, receiver))
        # An average in which each packet's weight fades with its age.
        if heard_at > track.heard_at:
            track.weight *= math.exp((track.heard_at - heard_at) / self._smoothing)
            track.heard_at, weight = heard_at, 1.0
        else:
            weight = math.exp((heard_at - track.heard_at) / self._smoothing)
        track.weight += weight
        rssi -= self._settings.side_offset * receiver / 2
        track.level += (rssi - track.level) * weight / track.weight
        track.packets += 1
        if not age or age <= _OLDEST_LEVEL:
            sums = self._sums.get(landmark) or self._sums.setdefault(landmark, [0.0, 0.0, 0, 0])
            column = 1 if receiver == RIGHT else 0
            sums[column] += rssi
            sums[2 + column] += 1
        return True

    def percept(self, now: float) -> Percept:
        """The strongest beacons that are present."""
        settings, tracks = self._settings, self._tracks
        self._find_present(now)
        closeness = [
            (tracks[one].level + (settings.hysteresis / 2 if one in self._near else 0), one)
            for one in self._present
        ]
        nearest = heapq.nlargest(settings.nearest, closeness)
        self._near = frozenset(one for level, one in nearest if level >= settings.near_rssi)
        sides = {landmark: self._side(tracks[landmark], now) for landmark in self._present}
        return Percept(sides, near=self._near, levels=self._take_levels())

    def address(self, landmark: Landmark) -> Landmark:
        """A real address of a beacon in the last percept."""
        return self._tracks[landmark].address

    def levels(self, now: float) -> dict[Landmark, float]:
        """In place of `percept`: only its beacons, with their levels in dBm."""
        self._find_present(now)
        self._sums.clear()
        return {landmark: self._tracks[landmark].level for landmark in self._present}

    def fresh_levels(self, now: float) -> Levels:
        """In place of `percept`: only its levels."""
        self._find_present(now)
        return self._take_levels()

    def _find_present(self, now: float) -> None:
        settings = self._settings
        for landmark in [one for one, track in self._tracks.items() if now - track.heard_at > self.expiry]:
            del self._tracks[landmark]
        levels = [
            (track.level + (settings.hysteresis if landmark in self._present else 0), landmark)
            for landmark, track in self._tracks.items()
            if track.packets >= self._min_packets
        ]
        strongest = sorted(levels, reverse=True)[: settings.strongest]
        self._present = dict.fromkeys(one for level, one in strongest if level >= settings.present_rssi)

    def _new_track(self, landmark: Landmark, time: float, address: Landmark) -> _Track:
        if len(self._tracks) >= _MOST_TRACKED:
            self._drop_weakest()
        track = self._tracks[landmark] = _Track(time, address)
        return track

    def _take_levels(self) -> Levels:
        """They are ranked by their smoothed levels, or the weaker beacons would show only their peaks."""
        sums, self._sums, levels = self._sums, {}, {}
        tracked = [(self._tracks[one].level, one) for one in sums if one in self._tracks]
        for _, landmark in sorted(tracked, reverse=True)[:MOST_LEVELS]:
            left, right, lefts, rights = sums[landmark]
            levels[landmark] = Reading(left / (lefts or 1), right / (rights or 1), int(lefts), int(rights))
        return levels

    def _side(self, track: _Track, now: float) -> Side:
        """Silence of one receiver may be its own fault, so a side takes readings from both."""
        readings = track.readings
        while readings and readings[0][0] <= now - self.side_window:
            readings.popleft()
        left = [rssi for _, rssi, receiver in readings if receiver == LEFT]
        right = [rssi for _, rssi, receiver in readings if receiver == RIGHT]
        if not (left and right):
            return UNKNOWN
        difference = sum(left) / len(left) - sum(right) / len(right) - self._settings.side_offset
        if abs(difference) <= self._settings.side_margin:
            return UNKNOWN
        return LEFT if difference > 0 else RIGHT

    def _drop_weakest(self) -> None:
        def worth(landmark: Landmark) -> tuple[bool, float]:
            return landmark in self._present, self._tracks[landmark].level

        for landmark in heapq.nsmallest(_MOST_TRACKED // 4, self._tracks, worth):
            del self._tracks[landmark]
            self._sums.pop(landmark, None)
