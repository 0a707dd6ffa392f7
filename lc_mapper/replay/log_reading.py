"""What `lc replay` and `lc locate` share: a log's rows, checked, and the filter for them."""

import logging
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_core.settings import setting
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.logs import LogRow, LogSettings, read_rows
from lc_sensing.logs.rows import DISORDER, Request
from lc_sensing.logs.wifi_signs import looks_like_wifi
from lc_sensing.packets import Packet

_MOST_ROBOTS = 10_000  # in a log; each has a filter in memory
_HOUR = 3600  # seconds, by which clocks go back in autumn
_BRIEFEST = 1.0  # seconds; no walk is shorter
_MOST_HEARD = 40  # beacons in a moment; weaker ones say little about the place
_SAMPLE = 3000  # rows from which the kind of radio is told; some tens of scans

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ReplaySettings(LogSettings):
    """How a log becomes observations."""

    period: float = setting(1.0, "seconds between observations", (0.05, 600))
    linger: float = setting(6.0, "seconds for which a silent beacon still counts", (0.1, 600))
    weakest_ble: float = setting(-95.0, "dBm below which a BLE beacon is ignored", (-120, 0))
    weakest_wifi: float = setting(-85.0, "dBm below which an access point is ignored", (-120, 0))
    view_size: int = setting(0, "landmarks in an observation, at least 2; 0 goes by the log", (0, 24))
    handicap: float = setting(
        -1.0,
        "choose the loudest beacons, with this share of their peak levels held against them; "
        "-1 goes by the log",
        (-1, 1),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.view_size == 1:
            raise InputError("view_size must be at least 2, since one landmark makes no edge")
        if -1 < self.handicap < 0:
            raise InputError(f"handicap must be from 0 to 1, or else -1, not {self.handicap!r}")


def filter_for(first: Packet, settings: ReplaySettings, allowed: Collection[Landmark]) -> DetectionFilter:
    """For one robot of a log, given its first packet."""
    radio = radio_of(first, settings)
    return DetectionFilter(_filtering(settings, radio), radio, allowed)


def with_radio(
    path: Path, settings: ReplaySettings, rows: Iterator[LogRow]
) -> tuple[ReplaySettings, Iterator[LogRow]]:
    """Return the settings, which name Wi-Fi if only the first rows' addresses show it, and all the rows."""
    first = list(islice(rows, _SAMPLE))
    if settings.radio == "auto" and first and first[0].packet.age is None and looks_like_wifi(first):
        _log.info("%s: taken for Wi-Fi, since families of its addresses are always equally loud", path)
        settings = replace(settings, radio="wifi")
    return settings, chain(first, rows)


def radio_of(first: Packet, settings: ReplaySettings) -> str:
    if settings.radio != "auto":
        return settings.radio
    return "ble" if first.age is None else "wifi"


def weakest(settings: ReplaySettings, radio: str) -> float:
    return settings.weakest_wifi if radio == "wifi" else settings.weakest_ble


def ordered_rows(path: Path, request: Request) -> Iterator[LogRow]:
    """A log's rows, with errors for times that cannot be what they should."""
    spans: dict[str, list[float]] = {}  # each robot's first time and its latest
    number, repeats, heard = 0, False, set[object]()
    robot, span = None, [0.0, 0.0]
    for number, row in enumerate(read_rows(path, request), 1):
        time = row.packet.time
        if row.robot != robot:
            robot, span = row.robot, spans.setdefault(row.robot, [time, time])
            if len(spans) > _MOST_ROBOTS:
                raise InputError(f"{path}: more than {_MOST_ROBOTS:,} robots")
        if time >= span[1]:
            span[1] = time
        elif span[1] - time > DISORDER:
            raise _runs_backward(path, span[1] - time, number)
        if not repeats:  # a single scan has one time, but also each beacon only once
            heard.add((row.robot, row.packet.landmark, row.packet.receiver))
            repeats = len(heard) < number
        yield row
    if not (spans or request.seen):
        raise InputError(f"{path}: no row has a usable reading")
    if repeats and all(last - first < _BRIEFEST for first, last in spans.values()):
        raise InputError(
            f"{path}: all {number:,} readings lie within a second; if a spreadsheet has rounded the times, "
            "use the original, and if they are not seconds, give --time-unit"
        )


def _runs_backward(path: Path, seconds: float, number: int) -> InputError:
    remedy = "sort each robot's rows by time, and give separate walks a column robot"
    if abs(seconds - _HOUR) < 60:
        remedy = "if the clocks went back, write the times with their zone"
    return InputError(f"{path}: time runs backward by {seconds:.0f} s at reading {number:,}; {remedy}")


def _filtering(settings: ReplaySettings, radio: str) -> FilterSettings:
    return FilterSettings(
        present_rssi=weakest(settings, radio),
        hysteresis=0,
        min_packets=1,
        expiry=settings.linger,
        smoothing=settings.linger / 3,
        strongest=_MOST_HEARD,
        wifi_stretch=1,
    )
