"""A map from a radio log, with no robot."""

import heapq
import json
import tempfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from lc_mapper.site_map import Label, SiteMap
from lc_navigation.protocol import Hearing, Observation, Report
from lc_sensing.errors import InputError
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.landmarks import Landmark
from lc_sensing.logs import read_log
from lc_sensing.settings import Settings, setting

_MOST_ROBOTS = 10_000
_SERIAL_DATES = (20_000, 80_000)  # a spreadsheet's count of days
_DISORDER = 5.0  # seconds by which rows from two receivers may overtake each other


@dataclass(frozen=True)
class ReplaySettings(Settings):
    """How a log becomes observations."""

    radio: str = setting("auto", "auto takes a log with ages for Wi-Fi", choices=("auto", "ble", "wifi"))
    period: float = setting(1.0, "seconds between observations", (0.05, 600))
    linger: float = setting(6.0, "seconds for which a silent beacon still counts", (0.1, 600))
    weakest_ble: float = setting(-95.0, "dBm below which a BLE beacon is ignored", (-120, 0))
    weakest_wifi: float = setting(-75.0, "dBm below which an access point is ignored", (-120, 0))
    view_size: int = setting(4, "landmarks in an observation", (2, 24))
    handicap: float = setting(0.4, "share of a beacon's peak level that is held against it", (0, 1))


@dataclass
class _Walk:
    filter: DetectionFilter
    first: float
    due: float
    last: float


def replay(
    path: Path,
    settings: ReplaySettings,
    allowed: Collection[Landmark] = (),
    progress: Callable[[str], None] = lambda _: None,
) -> SiteMap:
    """Each robot in the log is a walk of its own. Memory grows with the map, not with the log.

    A first pass finds how loud each beacon is at its loudest, since a strong transmitter would
    otherwise seem near everywhere. Its readings wait in a temporary file for the second.
    """
    site, peaks, addresses = SiteMap(), dict[Landmark, float](), dict[Landmark, Landmark]()
    with tempfile.TemporaryFile("w+") as readings:
        for count, (levels, filter_) in enumerate(_moments(path, settings, allowed)):
            progress(f"{count} observations, {len(peaks)} beacons")
            print(json.dumps(list(levels.items())), file=readings)
            for landmark, level in levels.items():
                peaks[landmark] = max(level, peaks.get(landmark, level))
                addresses[landmark] = min(filter_.address(landmark), addresses.get(landmark, 2**48))
        readings.seek(0)
        for line in readings:
            scores = {one: level - settings.handicap * peaks[one] for one, level in json.loads(line)}
            view = tuple(sorted(heapq.nlargest(settings.view_size, scores, scores.__getitem__)))
            site.record(Report(view, [Observation(view)], hearing=Hearing.RADIO))
    site.labels = {
        one: Label(address=addresses[one]) for one in site.complex.landmarks if addresses[one] != one
    }
    return site


def _filtering(settings: ReplaySettings, radio: str) -> FilterSettings:
    return FilterSettings(
        present_rssi=settings.weakest_wifi if radio == "wifi" else settings.weakest_ble,
        hysteresis=0,
        min_packets=1,
        expiry=settings.linger,
        smoothing=settings.linger / 3,
        strongest=40,
        wifi_stretch=1,
    )


def _moments(
    path: Path, settings: ReplaySettings, allowed: Collection[Landmark]
) -> Iterator[tuple[dict[Landmark, float], DetectionFilter]]:
    """Once a period, the levels of all that is heard."""
    walks: dict[str, _Walk] = {}
    for row, (robot, packet) in enumerate(read_log(path), 1):
        walk = walks.get(robot)
        if walk is None:
            if len(walks) == _MOST_ROBOTS:
                raise InputError(f"{path}: more than {_MOST_ROBOTS:,} robots")
            radio = settings.radio if settings.radio != "auto" else "ble" if packet.age is None else "wifi"
            filter_ = DetectionFilter(_filtering(settings, radio), radio, allowed)
            walk = walks[robot] = _Walk(filter_, packet.time, packet.time + settings.period, packet.time)
        if packet.time >= walk.due:
            yield walk.filter.levels(walk.last), walk.filter
            walk.due = packet.time + settings.period
        elif packet.time < walk.last - _DISORDER:
            raise InputError(f"{path}: time runs backward at data row {row}; sort each robot's rows by time")
        walk.last = max(walk.last, packet.time)
        walk.filter.add(packet)
    if not walks:
        raise InputError(f"{path}: no rows under the header")
    if all(
        _SERIAL_DATES[0] < one.first < one.last < min(one.first + 1, _SERIAL_DATES[1])
        for one in walks.values()
    ):
        raise InputError(
            f"{path}: all its times lie within a second; they must be seconds, not a spreadsheet's days"
        )
    for walk in walks.values():
        yield walk.filter.levels(walk.last), walk.filter
