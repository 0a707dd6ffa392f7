"""A point that a person gives as coordinates in the map's frame."""

import math
import re
from collections.abc import Sequence
from numbers import Real
from typing import NamedTuple

from lc_core.errors import InputError

_NUMBER = r"\s*([-+]?(?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:e[-+]?\d{1,3})?)\s*"
_POINT = re.compile(rf"\(?{_NUMBER},{_NUMBER}(?:,{_NUMBER}(deg|°|rad)?\s*)?\)?", re.IGNORECASE)
_FARTHEST = 1e8  # metres from the origin; beyond any frame on Earth, UTM included
_DIGITS = 3  # after the decimal point: millimetres, so that a point equals itself when it is typed again

Goal = str | Sequence[float]  # a name, an address, or a point as text or as numbers


class Point(NamedTuple):
    """Metres, and a heading in radians if one is wanted."""

    x: float
    y: float
    heading: float | None = None

    def __str__(self) -> str:
        return ",".join(f"{one:.15g}" for one in self if one is not None)

    @property
    def place(self) -> complex:
        return complex(self.x, self.y)


def point_at(x: float, y: float, heading: float | None = None) -> Point:
    """Check and round a point.

    >>> print(point_at(1.23456, -2, math.tau + 1))
    1.235,-2,1
    """
    if not (abs(x) < _FARTHEST and abs(y) < _FARTHEST and math.isfinite(heading or 0)):
        raise InputError(f"a point needs finite coordinates in metres, not {x:g} and {y:g}")
    turned = None if heading is None else round(math.remainder(heading, math.tau), _DIGITS) + 0.0
    return Point(round(x, _DIGITS) + 0.0, round(y, _DIGITS) + 0.0, turned)


def parse_point(text: str) -> Point | None:
    """Read `X,Y` or `X,Y,HEADING`. Return None for other text, such as a name.

    >>> parse_point("(3, -1.5, 90deg)"), parse_point("room 3,4")
    (Point(x=3.0, y=-1.5, heading=1.571), None)
    """
    if not (found := _POINT.fullmatch(text.strip())):
        return None
    x, y, heading, unit = found.groups()
    factor = 1.0 if (unit or "rad").lower() == "rad" else math.radians(1)
    return point_at(float(x), float(y), None if heading is None else factor * float(heading))


def goal_text(goal: Goal) -> str:
    """Return a goal as the text that the server reads."""
    if isinstance(goal, str):
        return goal
    try:
        numbers = [one for one in goal if one is not None] if 2 <= len(goal) <= 3 else []
    except TypeError:
        numbers = []
    if len(numbers) < 2 or not all(isinstance(one, Real) for one in numbers):
        raise InputError(f"a goal must be text, or x and y with or without a heading, not {goal!r:.80}")
    return str(point_at(*map(float, numbers)))
