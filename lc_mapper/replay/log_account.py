"""What became of a log's readings, so that a map that stays empty or bare can be explained."""

import logging
import math
from collections.abc import Collection
from pathlib import Path

from lc_core.landmarks import PLANNED, Landmark, format_landmark
from lc_mapper.replay.log_reading import ReplaySettings, filter_for, radio_of, weakest
from lc_sensing.filter import DetectionFilter
from lc_sensing.packets import Packet

_MOST_IDS = 100_000  # unlisted addresses that are counted; phones change theirs, and memory is bounded

_log = logging.getLogger(__name__)


class LogAccount:
    def __init__(self, settings: ReplaySettings, listed: Collection[Landmark]) -> None:
        self._settings, self._listed = settings, listed
        self._filter: DetectionFilter | None = None
        self._radio, self._unlisted = "ble", dict[Landmark, None]()
        self._readings = self._stale = 0  # of listed beacons
        self._loudest = -math.inf

    def count(self, packets: list[Packet]) -> None:
        if self._filter is None:
            self._radio = radio_of(packets[0], self._settings)
            self._filter = filter_for(packets[0], self._settings, self._listed)
        if self._listed:
            allowed = {
                one: self._filter.allows(one) for one in dict.fromkeys(one.landmark for one in packets)
            }
            if len(self._unlisted) < _MOST_IDS:
                self._unlisted |= {one: None for one in allowed if not allowed[one]}
            packets = [one for one in packets if allowed[one.landmark]]
        expiry = self._filter.expiry
        fresh = [one.rssi for one in packets if not one.age or one.age <= expiry]
        self._readings += len(packets)
        self._stale += len(packets) - len(fresh)
        self._loudest = max([self._loudest, *fresh])

    def report(self, path: Path, phones: int = 0) -> None:
        if phones:
            _log.warning(
                "%s: left out %d short-lived addresses in the private range 40..7f, which look like phones; "
                "--beacons names the ones to keep",
                path,
                phones,
            )
        if self._unlisted:
            _log.info("%s: left out %d addresses that are not in the beacon list", path, len(self._unlisted))
        if self._stale:
            _log.info(
                "%s: left out %s of %s readings: %s",
                path,
                f"{self._stale:,}",
                f"{self._readings:,}",
                self._age_rule(),
            )

    def why_nothing_is_heard(self, list_name: str) -> str:
        if self._unlisted and not self._readings:
            heard, listed = (format_landmark(next(iter(ids))) for ids in (self._unlisted, self._listed))
            planned = all(one in PLANNED for one in self._listed)
            remedy = "; those are planned ids, which `lc label` replaces with real ones" if planned else ""
            return f"none of its ids, such as {heard}, is in {list_name}, whose first is {listed}{remedy}"
        if self._readings and self._stale == self._readings:
            return f"in every reading {self._age_rule()}; age must be in seconds, or say age_ms in the header"
        if self._readings:
            return (
                f"no beacon stays above {weakest(self._settings, self._radio):g} dBm, "
                f"and the loudest reading is {self._loudest:g}; --weakest-{self._radio} lowers that limit"
            )
        return "no beacon is heard in it"

    def _age_rule(self) -> str:
        return f"the age is above the {self._settings.linger:g} s of --linger"
