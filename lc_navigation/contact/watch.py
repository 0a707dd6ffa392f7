"""Whether a contact source can be relied on, and what it last felt."""

import math
from collections import deque
from collections.abc import Callable, Collection
from statistics import median
from typing import Any

from lc_core.errors import InputError
from lc_navigation.contact.readers import EVENTS, PULSES, Feeling, SwitchReader, read_range, read_scan
from lc_navigation.contact.sources import MESSAGE_TYPES, RANGING, ContactSettings, Ranging, Source

# The kinds that always publish at a fixed rate.
_ALWAYS_STEADY = (*RANGING, "turtlebot3", "kobuki_core", "roomba", "roomba_cliff")
_SILENT_PERIODS = 2.5  # message periods of silence that are allowed, so that one lost message is no fault
_INTERVALS_KEPT = 15  # intervals between messages; enough for their median to ignore a few stalls
_FEWEST_INTERVALS = 4  # intervals needed to measure a rate or call a source steady; fewer could be chance
# Seconds of repeats that make a source steady; a driver may send its first state several times just to be
# sure.
_SHORTEST_RUN = 0.9
_SLOWEST_STEADY = 2.5  # seconds between messages; a longer gap is a pause, and says nothing of the rate


class SourceWatch:
    """Watches one contact source. `now` is in seconds, on the clock by which the robot drives.

    A source that publishes only on a change counts as live while it has a publisher.
    """

    def __init__(self, source: Source, settings: ContactSettings, speed: float) -> None:
        self.source, self._settings = source, settings
        self.feeling = Feeling()
        self._reader = SwitchReader(source.kind)
        self._ranging = Ranging(speed).with_settings(settings)
        self._heard_at: float | None = None
        self._intervals: deque[float] = deque(maxlen=_INTERVALS_KEPT)
        self._repeats, self._run = 0, 0.0
        self._objection = ""
        self.publisher_fault = ""  # "missing" or "wrong type", if that is why `fault` last gave one
        self._may_repeat = source.kind not in EVENTS and settings.contact_publishing != "on_change"
        stated = self._may_repeat and settings.contact_publishing == "steady"
        self.steady = source.kind in _ALWAYS_STEADY or stated
        self.check(settings, speed)

    def check(self, settings: ContactSettings, speed: float) -> None:
        """Refuse settings and a top speed with which the source could not keep the robot safe."""
        ranging = self._ranging._replace(speed=speed)
        if self.source.kind in RANGING and (objection := ranging.objection(settings)):
            raise InputError(objection)

    def follow_speed(self, speed: float) -> None:
        self._ranging = self._ranging._replace(speed=speed)

    @property
    def period(self) -> float:
        """Seconds between messages; 0 until that is known."""
        return median(self._intervals) if len(self._intervals) >= _FEWEST_INTERVALS else 0.0

    @property
    def contact_distance(self) -> float:
        return self._ranging.contact_distance(self._settings)

    @property
    def could_be_steadier(self) -> bool:
        """Whether it publishes only on a change. A source of pulses has no state that it could repeat."""
        return not self.steady and self.source.kind not in PULSES

    def describe(self) -> str:
        """Describe the source's kind and how it publishes, for diagnostics."""
        pace = f"{1 / self.period:.0f} a second" if self.period else "steady"
        distance = f", contact at {self.contact_distance:.2f} m" if self.source.kind in RANGING else ""
        return f"{self.source.kind}, {pace if self.steady else 'on change'}{distance}"

    def take(self, message: Any, now: float) -> None:
        before = self._reader.state
        feeling = self._range(message) if self.source.kind in RANGING else self._reader.read(message)
        if feeling is None:
            self._objection = "its readings are not numbers, or none is in front; check scan_front"
            return
        interval = math.inf if self._heard_at is None else abs(now - self._heard_at)
        self.feeling, self._heard_at = feeling, now
        if self._may_repeat and not self.steady:
            repeated = self._reader.state == before and not feeling.hazard and interval < _SLOWEST_STEADY
            self._repeats, self._run = (self._repeats + 1, self._run + interval) if repeated else (0, 0.0)
            self.steady = self._repeats >= _FEWEST_INTERVALS and self._run >= _SHORTEST_RUN
        if interval < _SLOWEST_STEADY:
            self._intervals.append(interval)

    def fault(self, now: float, published: Callable[[], Collection[str]]) -> str:
        """Why the robot must not drive, or nothing. `published` gives the types of the topic's publishers."""
        wanted, self.publisher_fault = MESSAGE_TYPES[self.source.kind], ""
        silence = math.inf if self._heard_at is None else abs(now - self._heard_at)
        if self.source.kind in PULSES and silence > self._settings.contact_timeout:
            self.feeling = Feeling()
        # Kobuki's events are enough; its stream, where there is one, also shows a cut cable.
        if self.source.kind == "kobuki_core" and silence == math.inf:
            return ""
        if self.steady and silence <= self._longest_silence + 1e-6:
            return self._objection
        if wanted not in (types := published()):
            self.feeling, self._reader = Feeling(), SwitchReader(self.source.kind)
            self.publisher_fault = "wrong type" if types else "missing"
            return f"it carries {min(types)}, not {wanted}" if types else "nothing publishes on it"
        if not self.steady:
            return ""
        return self._objection or ("it has sent nothing" if silence == math.inf else "it has fallen silent")

    @property
    def _longest_silence(self) -> float:
        return max(self._settings.contact_timeout, _SILENT_PERIODS * self.period)

    def _range(self, message: Any) -> Feeling | None:
        scanner, settings = self.source.kind == "scan", self._settings
        nearest, farthest = (
            (message.range_min, message.range_max) if scanner else (message.min_range, message.max_range)
        )
        if not scanner and 0 < nearest == farthest:  # by REP 117, a switch that trips at one distance
            self._objection = ""
            return read_range(message, nearest)
        self._ranging = Ranging(self._ranging.speed, nearest, self.period, farthest).with_settings(settings)
        self._objection = self._ranging.objection(settings)
        if scanner:
            return read_scan(message, self.contact_distance, settings)
        return read_range(message, self.contact_distance)
