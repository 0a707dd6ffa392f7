"""Dates, times of day and zones, in any spelling that can mean only one thing."""

import re
import warnings
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timezone
from functools import lru_cache
from typing import NamedTuple

from lc_core.errors import InputError

DAY = 86_400  # seconds
_HOUR = 3600  # seconds
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d| ?\d(?=:))(?::(?P<second>\d\d| ?\d))?"
    r"(?:[.,:](?P<fraction>\d+))?(?:\s*(?P<half>[ap])\.?m\b\.?)?"
)
# 20250314100000, 20250314T100000.5Z and 2025-03-14_10-00-00, as in file names
_PACKED = re.compile(
    r"((?:19|20)\d\d([-/.]?)(?:0[1-9]|1[0-2])\2[0-3]\d)[t _-]?([0-2]\d)([-._]?)([0-5]\d)\4([0-6]\d)"
    r"(?:[.,_-](?!\d{4}$)(\d+)|[.,](\d{4})|(\d{3}))?(\s*[z+-].*)?"
)
_DASHED = re.compile(r"(\d{4}-\d\d?-\d\d?)[t _-](\d\d?)-(\d\d?)-(\d\d?)")  # 2025-3-4 9-5-8
# The most usual spelling, in parts: up to the minute, the seconds, their fraction and the zone.
_ISO = re.compile(
    r"(?m)^([12]\d{3}-\d\d-(?!00)\d\d[T ]\d\d:\d\d:)([0-5]\d)(\.\d{1,9})?(Z?(?:[+-]\d\d:?\d\d)?)$"
)
# What a GPS library gives for the date, and then for the time too, until its receiver knows them.
_NO_DATE = re.compile(r"(?:0{1,4}|1900|2000)[-/.]00?[-/.]00?|00?[-/.]00?[-/.]2000")
_NO_TIME = re.compile(rf"(?:{_NO_DATE.pattern})[T ]00?:00?:00?Z?")
_OFFSET = re.compile(r"(?:utc|gmt)?\s?([+-])(\d\d?)(?::?(\d\d))?(?![\d/.-])")
_REGION = re.compile(r"\[?([A-Z][a-z]+(?:/[A-Za-z_-]+){1,2})\]?")
_THREE_NUMBERS = re.compile(r"(\d{1,4})\s*([-/.年 ])\s*(\d\d?)\s*[-/.月 ]\s*(\d{1,4})[.日]?")
# Hours from UTC. CST, IST and BST each name several zones, and are missing on purpose.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3, "msk": 3, "hkt": 8, "sgt": 8, "awst": 8, "jst": 9, "kst": 9, "aest": 10}
_ZONES |= {"aedt": 11, "nzst": 12, "nzdt": 13, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6}
_ZONES |= {"pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10}
_LEAP_YEAR = 2000  # for a date that names none


class Moment(NamedTuple):
    seconds: float  # since 1970, or since the start of the `cycle`
    cycle: int = 0  # seconds after which a time without a date starts again
    has_seconds: bool = True

    def near(self, previous: float | None) -> float:
        """Seconds that go on past midnight, or the full hour, where a clock without a date starts again."""
        if not self.cycle or previous is None:
            return self.seconds
        return self.seconds + self.cycle * round((previous - self.seconds) / self.cycle)


def is_date(text: str) -> bool:
    """Whether a cell is meant as a date or a time of day, rather than as a number."""
    return ":" in text or bool(_PACKED.fullmatch(text.lower()))


def is_unset(text: str) -> bool:
    """Whether both the date and the time of day are zeros.

    >>> is_unset("2000-0-0 0:0:0"), is_unset("2000-0-0 9:5:8")
    (True, False)
    """
    return bool(_NO_TIME.fullmatch(text))


def date_order(texts: Iterable[str]) -> str:
    """dmy or mdy if some date can only be read so, and else auto."""
    for text in texts:
        numbers = _THREE_NUMBERS.search(_CLOCK.sub(" ", text[:100].lower()))
        if numbers and len(numbers[1]) <= 2 and len(numbers[4]) == 4:
            if int(numbers[1]) > 12:
                return "dmy"
            if int(numbers[3]) > 12:
                return "mdy"
    return "auto"


def iso_seconds(texts: Sequence[str]) -> list[float] | None:
    """What `parse_moment` gives, ten times as quickly; None unless all have the most usual spelling."""
    found = _ISO.findall("\n".join(texts))
    if len(found) != len(texts):
        return None
    try:
        return [
            _start_of_minute(minute, zone) + int(second) + float(fraction or 0)
            for minute, second, fraction, zone in found
        ]
    except InputError:
        return None


@lru_cache(maxsize=16)
def _start_of_minute(minute: str, zone: str) -> float:
    return parse_moment(f"{minute}00{zone}").seconds


def parse_moment(text: str, order: str = "auto") -> Moment:
    """UTC unless the text names a zone.

    >>> parse_moment("2 Jan 1970 1:00:30 pm UTC+1").seconds
    129630.0
    """
    if region := _REGION.search(text := text[:100]):
        text = text.replace(region[0], "")
    text = text.lower().strip()
    if packed := _PACKED.fullmatch(text):
        fraction = packed[7] or packed[8] or packed[9] or "0"
        text = f"{packed[1]} {packed[3]}:{packed[5]}:{packed[6]}.{fraction}{packed[10] or ''}"
    elif dashed := _DASHED.fullmatch(text):
        text = "{} {}:{}:{}".format(*dashed.groups())
    if not (clock := _CLOCK.search(text)):
        raise InputError("neither a number nor a date with a time of day")
    day, offset = _around_clock(text[: clock.start()], text[clock.end() :], order)
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    part = float(f"0.{clock['fraction'] or 0}")
    if clock["fraction"] and not clock["second"] and day is None:  # how a spreadsheet shows fine times
        return Moment(hour * 60 + minute + part, _HOUR)
    if hour > (12 if clock["half"] else 24) or minute > 59 or second > 60:
        raise InputError("not a time of day")
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    seconds = (day or 0) * DAY + hour * _HOUR + minute * 60 + second
    if offset is None:
        offset = _offset_in(region[1], seconds) if region else 0
    return Moment(seconds - offset + part, DAY if day is None else 0, bool(clock["second"]))


@lru_cache(maxsize=256)
def _around_clock(before: str, after: str, order: str) -> tuple[int | None, int | None]:
    """Days since 1970, and the zone's seconds ahead of UTC."""
    after, offset = re.sub(r"\(.*\)", "", after), None
    if not _THREE_NUMBERS.search(after) and (stated := _OFFSET.search(after)):
        offset = int(stated[2]) * _HOUR + int(stated[3] or 0) * 60
        offset = -offset if stated[1] == "-" else offset
        after = re.sub(r"\b[a-z]{3,4}\s*$", "", after.replace(stated[0], " "))  # "+0100 CET" says it twice
    for word in re.findall(r"[a-z]+", after):
        if word in _ZONES:
            offset, after = _ZONES[word] * _HOUR if offset is None else offset, after.replace(word, " ")
        elif word.endswith("t") and len(word) <= 4 and word not in ("sat", "oct", "sept"):
            raise InputError(
                f"the zone {word.upper()} is unknown or ambiguous; write it as an offset, +02:00"
            )
    text = re.sub(r"(?<=\d)t$| at\s*$", "", before).strip(" ,_-@") + " " + after.strip(" ,")
    if not text.strip():
        return None, offset
    return (_date(text.strip(), order) - date(1970, 1, 1)).days, offset


def _date(text: str, order: str) -> date:
    from dateutil import parser  # only logs with dates need it

    if _NO_DATE.fullmatch(text):
        return date(1970, 1, 1)  # where any clock that was never set begins
    try:
        if re.fullmatch(r"\d{8}", text):
            return date(int(text[:4]), int(text[4:6]), int(text[6:]))
        if numbers := _THREE_NUMBERS.fullmatch(re.sub(r"^[a-z]+[.,]? ", "", text)):
            return _date_by_numbers(
                numbers[1], numbers[3], numbers[4], "dmy" if order == "auto" and numbers[2] == "." else order
            )
        if not re.search(r"[a-z]{3}", text):
            raise ValueError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return parser.parse(text, default=datetime(_LEAP_YEAR, 1, 1)).date()
    except InputError:
        raise
    except (ValueError, ArithmeticError, TypeError):
        raise InputError("not a date") from None


def _date_by_numbers(first: str, middle: str, last: str, order: str) -> date:
    if len(first) == 4:
        order = "ymd"
    elif order == "auto":
        if len(last) != 4 or (first.zfill(2) != middle.zfill(2) and max(int(first), int(middle)) <= 12):
            raise InputError("the order of day, month and year is not clear; give --date-order dmy or mdy")
        order = "mdy" if int(middle) > 12 else "dmy"
    year, month, day = (int((first, middle, last)[order.index(part)]) for part in "ymd")
    return date(2000 + year if year < 100 else year, month, day)


def _offset_in(region: str, local_seconds: int) -> int:
    from dateutil import tz

    if not (zone := tz.gettz(region)):
        raise InputError(f"the zone {region} is unknown; write it as an offset, +02:00")
    try:
        local = datetime.fromtimestamp(local_seconds, timezone.utc).replace(tzinfo=zone)
        return round(local_seconds - local.timestamp())
    except (ValueError, OverflowError):
        raise InputError("not a date") from None
