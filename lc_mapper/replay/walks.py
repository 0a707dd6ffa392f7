"""One robot's rows of a log, as moments of hearing and as keyframes."""

from collections.abc import Collection
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_mapper.charting.packing import pack
from lc_mapper.map.keyframe_log import KeyframeLog
from lc_mapper.replay.log_reading import ReplaySettings, filter_for
from lc_mapper.replay.log_ticks import LogTicks
from lc_navigation.places.keyframes import Keyframer
from lc_sensing.logs import LogRow
from lc_sensing.packets import Packet

_DIGITS = 4  # of a second; a time since 1970 is exact to seven


class Moment(NamedTuple):
    """All that is heard at one time."""

    levels: dict[Landmark, float]  # dBm, the loudest first
    addresses: list[Landmark]  # a real one for each, in the same order


class Walk:
    """Its time counts from its first row, so that rounding is the same whatever the clock."""

    def __init__(
        self, first: Packet, settings: ReplaySettings, allowed: Collection[Landmark], places: KeyframeLog
    ) -> None:
        self._settings, self._allowed, self._places = settings, allowed, places
        self._filter = filter_for(first, settings, allowed)
        self._start = self._clock = first.time
        self._time = self._latest = 0.0
        self._due = settings.period
        self._drive: tuple[LogTicks, Keyframer] | None = None

    def add(self, row: LogRow) -> Moment | None:
        """Once a period, it returns the moment before this row."""
        _, (clock, landmark, rssi, receiver, age), command, _ = row
        moment = None
        if clock != self._clock:
            self._clock, self._time = clock, round(clock - self._start, _DIGITS)
            if self._time >= self._due:
                moment, self._due = self.moment(), self._time + self._settings.period
            self._latest = max(self._latest, self._time)
        driven = command or self._drive
        # Much of a Wi-Fi scan is stale, and the filter would only drop it.
        if driven or not age or age <= self._filter.expiry:
            packet = Packet(self._time, landmark, rssi, receiver, age)
            self._filter.add(packet)
            if driven:
                self._teach(row._replace(packet=packet))
        return moment

    def moment(self) -> Moment:
        """What is heard at the latest time so far."""
        levels = self._filter.levels(self._latest)
        return Moment(levels, list(map(self._filter.address, levels)))

    def _teach(self, row: LogRow) -> None:
        if self._drive is None:
            self._drive = LogTicks(filter_for(row.packet, self._settings, self._allowed)), Keyframer()
        ticks, keyframer = self._drive
        for tick in ticks.add(row):
            if tick.step is None:
                keyframer.interrupt()
            elif keyframe := keyframer.add(tick.step, tick.levels):
                self._places.extend([pack(row.robot, keyframe, self._start + tick.time)])
