"""What people have closed, in the terms that robots steer by."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from lc_core.landmarks import Landmark, edge_between
from lc_navigation.protocol.local_maps import LocalMap


class Zone(NamedTuple):
    """A closed disc among the learnt places."""

    centre: LocalMap
    radius: float  # metres
    name: str = ""  # of its closure, for people


class Barriers(NamedTuple):
    """All that is closed to robots: landmarks, steps between landmarks, and discs."""

    version: int = 0  # 0 if nothing is closed
    landmarks: frozenset[Landmark] = frozenset()
    steps: frozenset[tuple[Landmark, Landmark]] = frozenset()  # ascending pairs that no robot drives between
    zones: tuple[Zone, ...] = ()

    def part(self, first: Landmark, second: Landmark) -> bool:
        return edge_between(first, second) in self.steps

    def open_of(self, heard: Iterable[Landmark]) -> list[Landmark]:
        return [one for one in heard if one not in self.landmarks]

    def among(self, heard: Collection[Landmark]) -> bool:
        """Whether something closed lies within a robot's hearing."""
        return bool(self.version) and (
            not self.landmarks.isdisjoint(heard)
            or any((first, second) in self.steps for first in heard for second in heard)
        )
