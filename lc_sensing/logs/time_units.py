"""The unit of a log's times, where they are plain numbers."""

import logging
from collections.abc import Sequence
from contextlib import suppress

from lc_core.errors import InputError
from lc_core.tables.cells import Row
from lc_core.tables.columns import ID_COLUMNS
from lc_sensing.logs.dates import DAY

# The units that a log's times may have, in seconds, with their names for messages.
_UNIT_NAMES = {1: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_EPOCH = 1e9, 2.2e9  # seconds since 1970, from 2001 to 2039
_SERIAL_DATES = 20_000, 80_000  # a spreadsheet's count of days, from 1954 to 2119
_DAYS_TO_1970 = 25_569  # in that count
# Seconds between two readings of one beacon. The pace tells units apart, as those differ a thousandfold.
_FASTEST_PACE = 0.002  # no beacon sends faster, so smaller steps may be days
_SLOW_PACE = 15.0  # from which the guess is announced as doubtful
_SLOWEST_PACE = 90.0  # under the 100 ms of most beacons, were they taken for seconds
_SLOWEST_DATED_PACE = 600.0  # where the size of the numbers also speaks for the unit
_SHORTEST_SAMPLE = 1.0  # seconds; no unit is chosen that would make all sampled rows briefer
_SERIES = ("robot", "receiver", *ID_COLUMNS)

_log = logging.getLogger(__name__)


def in_seconds(numbers: list[float], unit: float) -> list[float]:
    if unit == 1:
        return numbers
    if unit == DAY:
        return list(map(_seconds_of_days, numbers))
    if unit < 1:
        per_second = round(1 / unit)  # dividing by a whole number is exact, and multiplying is not
        return [number / per_second for number in numbers]
    return [number * unit for number in numbers]


def _seconds_of_days(days: float) -> float:
    if _SERIAL_DATES[0] < days < _SERIAL_DATES[1]:
        return round((days - _DAYS_TO_1970) * DAY, 3)
    return days * DAY


def guess_unit(sample: Sequence[Row]) -> float:
    """Seconds in the unit, from the size of the numbers and from how often each beacon is heard."""
    numbers, gaps, latest = [], [], dict[tuple[str, ...], float]()
    for row in sample:
        with suppress(InputError):
            number, stated = row.quantity("time")
            if stated:
                return stated
            series = tuple(row.text(column).lower() for column in _SERIES)
            if (gap := abs(number - latest.get(series, number))) > 0:
                gaps.append(gap)
            numbers.append(number)
            latest[series] = number
    if not numbers:
        return 1
    # Not the median: one advertisement may come as a burst of readings.
    pace = sorted(gaps)[len(gaps) * 3 // 4] if gaps else None
    size, span = sorted(numbers)[len(numbers) // 2], max(numbers) - min(numbers)
    unit = _unit_for(size, span, pace)
    name, dated = _UNIT_NAMES.get(unit, "a spreadsheet's days"), _EPOCH[0] < size * unit < _EPOCH[1]
    if pace and (pace * unit > _SLOW_PACE or (unit != 1 and not dated)):
        _log.warning(
            "%s: times are read as %s, so a beacon is heard about every %.3g s; if not, give --time-unit",
            sample[0].path,
            name,
            pace * unit,
        )
    return unit


def _unit_for(size: float, span: float, pace: float | None) -> float:
    if _SERIAL_DATES[0] < size < _SERIAL_DATES[1] and 0 < span < 1 and (pace or span) < _FASTEST_PACE:
        return DAY
    for unit in _UNIT_NAMES:
        if _EPOCH[0] < size * unit < _EPOCH[1] and (pace or 0) * unit < _SLOWEST_DATED_PACE:
            return unit
    possible = [unit for unit in _UNIT_NAMES if unit == 1 or span * unit >= _SHORTEST_SAMPLE]
    if pace is None:
        return next((unit for unit in _UNIT_NAMES if size * unit < _EPOCH[1]), 1)
    return next((unit for unit in possible if pace * unit < _SLOWEST_PACE), possible[-1])
