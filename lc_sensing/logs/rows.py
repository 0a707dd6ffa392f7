"""What the readers of all kinds of log take and give."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_core.settings import Settings, setting
from lc_core.tables.cells import Row
from lc_sensing.commands import Command
from lc_sensing.packets import Packet
from lc_sensing.settings import identity_setting

DISORDER = 5.0  # seconds by which rows from two receivers may overtake each other
_BLANKS = frozenset(("", "-", "--", "?", "nan", "n/a", "#n/a", "na", "null", "none", "nil", "\\n"))
MOST_SORTED = 1_000_000  # readings of a log that must be held in memory to be put in order


class LogRow(NamedTuple):
    robot: str
    packet: Packet
    command: Command | None = None  # the mean since the robot's previous time
    odometry: bool = False  # whether `command` is what the wheels measured, and not what they were told


@dataclass(frozen=True)
class LogSettings(Settings):
    """What a log may not say of itself."""

    radio: str = setting(
        "auto", "auto goes by the log's tool, ages or addresses", choices=("auto", "ble", "wifi")
    )
    time_unit: str = setting(
        "auto", "of times that are numbers", choices=("auto", "s", "ms", "us", "ns", "min", "h", "days")
    )
    date_order: str = setting("auto", "of dates such as 3/4/2025", choices=("auto", "dmy", "mdy", "ymd"))
    level_unit: str = setting(
        "dbm",
        "negated lacks the minus, byte counts up to 255, and percent is Windows' quality",
        choices=("dbm", "negated", "byte", "percent", "tenths", "mbm"),
    )
    identity: str = identity_setting()


class Seen(NamedTuple):
    """Landmarks that a robot heard together, as a recording tells it without levels."""

    landmarks: tuple[Landmark, ...]
    bumped: bool
    by_radio: bool


@dataclass(frozen=True)
class Request:
    """How to read a log."""

    settings: LogSettings = field(default_factory=LogSettings)
    listed: Mapping[Landmark, str] = field(default_factory=dict)  # a beacon list's ids, with their names
    seen: Counter[Seen] = field(default_factory=Counter)  # filled by the reader


def is_blank(cell: str) -> bool:
    """Whether a cell is one of the many ways of writing that there is no value."""
    return cell.lower() in _BLANKS


def held_in_memory(path: Path, rows: Iterable[Row], what: str) -> list[Row]:
    """All rows of a log that must be put in order. `what` completes "more than 1,000,000 ..."."""
    if len(held := list(islice(rows, MOST_SORTED + 1))) > MOST_SORTED:
        raise InputError(f"{path}: more than {MOST_SORTED:,} {what}")
    return held
