"""One robot's rows of a log, as moments of hearing and as keyframes."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_mapper.charting.packing import pack
from lc_mapper.map.keyframe_log import KeyframeLog
from lc_mapper.replay.log_reading import ReplaySettings, filter_for
from lc_mapper.replay.log_ticks import LogTicks
from lc_navigation.places.keyframes import Keyframer
from lc_sensing.logs import LogRow
from lc_sensing.packets import Packet

_STEPS = 10_000  # in a second, to which times are rounded; a time since 1970 is exact to a ten millionth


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

    def add(self, rows: Iterable[LogRow]) -> list[Moment]:
        """Return a moment for each period that these rows end."""
        moments, hear, expiry = [], self._filter.hear, self._filter.expiry
        for row in rows:
            clock, landmark, rssi, receiver, age = row.packet
            if clock != self._clock:
                self._clock, self._time = clock, round((clock - self._start) * _STEPS) / _STEPS
                if self._time >= self._due:
                    moments.append(self.moment())
                    self._due = self._time + self._settings.period
                if self._time > self._latest:
                    self._latest = self._time
            if not age or age <= expiry:  # much of a Wi-Fi scan is stale, and the filter would only drop it
                hear(self._time, landmark, rssi, receiver, age)
            if row.command or self._drive:
                self._teach(row)
        return moments

    def moment(self) -> Moment:
        """What is heard at the latest time so far."""
        levels = self._filter.levels(self._latest)
        return Moment(levels, list(map(self._filter.address, levels)))

    def _teach(self, row: LogRow) -> None:
        if self._drive is None:
            self._drive = LogTicks(filter_for(row.packet, self._settings, self._allowed)), Keyframer()
        ticks, keyframer = self._drive
        for tick in ticks.add(row, self._time):
            if tick.step is None:
                keyframer.interrupt()
            elif keyframe := keyframer.add(tick.step, tick.levels):
                self._places.extend([pack(row.robot, keyframe, self._start + tick.time)])
