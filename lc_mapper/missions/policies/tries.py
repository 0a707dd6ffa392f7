"""Counting how often a policy has tried something, so that it gives up in the end."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import repeat
from typing import Generic, TypeVar

Goal = TypeVar("Goal", bound=Hashable)


class Tries(Generic[Goal]):
    """The number of tries at each goal, such as a landmark or a leg.

    >>> tries = Tries()
    >>> tries.note("door", "door", "hall")
    >>> tries["door"], tries.fewer_than(2, "door"), tries.fewer_than(2, "hall")
    (2, False, True)
    """

    def __init__(self) -> None:
        self._counts = Counter[Goal]()

    def __getitem__(self, goal: Goal) -> int:
        return self._counts.get(goal, 0)

    def at_each(self, goals: Iterable[Goal]) -> list[int]:
        return list(map(self._counts.get, goals, repeat(0)))

    def note(self, *goals: Goal) -> None:
        self._counts.update(goals)

    def fewer_than(self, limit: int, goal: Goal) -> bool:
        return self[goal] < limit
