"""What `lc replay` and `lc locate` share: a log's rows, checked, and the filter for them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from lc_sensing.errors import InputError
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.landmarks import Landmark
from lc_sensing.logs import LogRow, read_rows
from lc_sensing.packets import Packet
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


def filter_for(first: Packet, settings: ReplaySettings, allowed: Collection[Landmark]) -> DetectionFilter:
    """For one robot of a log, given its first packet."""
    radio = settings.radio if settings.radio != "auto" else "ble" if first.age is None else "wifi"
    return DetectionFilter(_filtering(settings, radio), radio, allowed)


def ordered_rows(path: Path) -> Iterator[LogRow]:
    """A log's rows, with errors for times that cannot be what they should."""
    spans: dict[str, list[float]] = {}
    for number, row in enumerate(read_rows(path), 1):
        time = row.packet.time
        span = spans.get(row.robot) or spans.setdefault(row.robot, [time, time])
        if len(spans) > _MOST_ROBOTS:
            raise InputError(f"{path}: more than {_MOST_ROBOTS:,} robots")
        if time < span[1] - _DISORDER:
            raise InputError(
                f"{path}: time runs backward at data row {number}; sort each robot's rows by time"
            )
        span[1] = max(span[1], time)
        yield row
    if not spans:
        raise InputError(f"{path}: no rows under the header")
    if all(
        _SERIAL_DATES[0] < first < last < min(first + 1, _SERIAL_DATES[1]) for first, last in spans.values()
    ):
        raise InputError(
            f"{path}: all its times lie within a second; they must be seconds, not a spreadsheet's days"
        )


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
