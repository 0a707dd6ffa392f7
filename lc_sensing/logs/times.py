"""A log's times as seconds, whatever their unit or spelling."""

import logging
from collections.abc import Sequence
from contextlib import suppress

from lc_core.errors import InputError
from lc_core.tables.blocks import Block
from lc_core.tables.cells import Row
from lc_core.tables.columns import ID_COLUMNS, SECONDS
from lc_sensing.logs.dates import DAY, date_order, is_date, is_unset, iso_seconds, parse_moment
from lc_sensing.logs.rows import LogSettings, is_blank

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
_LATEST = 1e12  # seconds; far beyond any date, and still exact to a millisecond
_SERIES = ("robot", "receiver", *ID_COLUMNS)

_log = logging.getLogger(__name__)


class Times:
    """Learns a log's way of writing times from its first rows."""

    def __init__(self, sample: Sequence[Row], settings: LogSettings) -> None:
        self._order, self._last = settings.date_order, dict[str, float]()
        self._chosen = SECONDS.get(settings.time_unit)
        timed = [row for row in sample if not is_blank(row.text("time"))]
        dated = [row for row in timed if is_date(row.text("time"))]
        texts = list(dict.fromkeys(_with_date(row.text("time"), row.text("date")) for row in dated))
        if self._order == "auto":
            self._order = date_order(texts)
        self._dated = 2 * len(dated) > len(timed)
        self._unit = self._chosen or (1 if self._dated else _guess_unit(sample))
        if self._dated and len(dated) > 1 and not any(map(self._has_seconds, texts)):
            raise dated[0].error(
                f"time is {texts[0][:40]!r}, and no row has seconds; a spreadsheet may have dropped them"
            )

    def of_block(self, block: Block) -> Sequence[float | None]:
        """Each row's seconds, or None if it has no time."""
        if not self._dated and (numbers := block.plain_numbers("time")):
            times = self._in_seconds(numbers, block.header.units.get("time"))
            if max(times) < _LATEST and min(times) > -_LATEST:
                return times
        if self._dated and (seconds := iso_seconds(block.columns["time"])):
            return seconds
        blank = [""] * len(block)
        columns = (block.columns.get(name, blank) for name in ("time", "date", "robot"))
        found, before, time = list[float | None](), None, None
        for cells in zip(*columns, strict=True):
            if cells != before:  # the rows of one scan share their time
                before, time = cells, self._of_cells(block, len(found), *cells)
            found.append(time)
        return found

    def _of_cells(self, block: Block, place: int, time: str, day: str, robot: str) -> float | None:
        if not is_date(time):
            if is_blank(time):
                return None
            if (seconds := self._of_number(block.row(place))) is not None:
                return seconds
        text = _with_date(time, day)
        if is_unset(text):
            return None
        try:
            moment = parse_moment(text, self._order)
        except InputError as error:
            raise block.row(place).error(f"time is {text[:40]!r}: {error}") from None
        seconds = self._last[robot] = moment.near(self._last.get(robot))
        return seconds

    def _of_number(self, row: Row) -> float | None:
        try:
            number, stated = row.quantity("time")
        except InputError:
            return None
        (seconds,) = self._in_seconds([number], stated)
        if not abs(seconds) < _LATEST:
            raise row.error(f"time is {row.text('time')[:40]!r}, which is too large; give --time-unit")
        return seconds

    def _in_seconds(self, numbers: list[float], stated: float | None) -> list[float]:
        unit = self._chosen or stated or self._unit
        if unit == 1:
            return numbers
        if unit == DAY:
            return list(map(_seconds_of_days, numbers))
        if unit < 1:
            per_second = round(1 / unit)  # dividing by a whole number is exact, and multiplying is not
            return [number / per_second for number in numbers]
        return [number * unit for number in numbers]

    def _has_seconds(self, text: str) -> bool:
        with suppress(InputError):
            return parse_moment(text, self._order).has_seconds
        return True  # it gets an error of its own


def _seconds_of_days(days: float) -> float:
    if _SERIAL_DATES[0] < days < _SERIAL_DATES[1]:
        return round((days - _DAYS_TO_1970) * DAY, 3)
    return days * DAY


def _with_date(time: str, day: str) -> str:
    """The date may have a column of its own."""
    if day and ":" in time[:3]:
        return f"{day.removesuffix(' 00:00:00')} {time}"  # a workbook's date has that ending
    return time


def _guess_unit(sample: Sequence[Row]) -> float:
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
