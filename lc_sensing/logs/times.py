"""A log's times as seconds, whatever their unit or spelling."""

from collections.abc import Sequence
from contextlib import suppress

from lc_core.errors import InputError
from lc_core.tables.blocks import Block
from lc_core.tables.cells import Row
from lc_core.tables.columns import SECONDS
from lc_sensing.logs.dates import date_order, is_date, is_unset, iso_seconds, parse_moment
from lc_sensing.logs.rows import LogSettings, is_blank
from lc_sensing.logs.time_units import guess_unit, in_seconds

_LATEST = 1e12  # seconds; far beyond any date, and still exact to a millisecond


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
        self._unit = self._chosen or (1 if self._dated else guess_unit(sample))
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
        return in_seconds(numbers, self._chosen or stated or self._unit)

    def _has_seconds(self, text: str) -> bool:
        with suppress(InputError):
            return parse_moment(text, self._order).has_seconds
        return True  # it gets an error of its own


def _with_date(time: str, day: str) -> str:
    """The date may have a column of its own."""
    if day and ":" in time[:3]:
        return f"{day.removesuffix(' 00:00:00')} {time}"  # a workbook's date has that ending
    return time
