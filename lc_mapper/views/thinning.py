"""Showing a part where the whole is too much to draw."""

import math
from typing import TypeVar

T = TypeVar("T")


def thinned(items: list[T], most: int) -> list[T]:
    """Return at most `most` of the items, evenly spread.

    >>> thinned([1, 2, 3], 3), thinned([1, 2, 3, 4], 3), thinned([], 3)
    ([1, 2, 3], [1, 3], [])
    """
    return items[:: max(math.ceil(len(items) / most), 1)]
