"""Keeping away from drops in the floor. Points are complex: metres ahead, plus i times metres to the left."""

from collections import deque
from collections.abc import Iterable

from lc_navigation.motion.dead_reckoning import DeadReckoning

# Metres from a robot's centre to a drop that its sensor has just seen; just beyond a small robot's rim.
SENSOR_AHEAD = 0.2
# Metres from a known drop within which a robot drives only away from it; more would close passages beside
# stairs.
KEEP_OFF = 0.5
_REMEMBERED_DISTANCE = 15.0  # metres driven, after which commands no longer tell where a drop is
_MOST_CLIFFS = 64  # drops remembered, which bounds the work of each tick; a long edge takes about two a metre


def forbid_advance(cliffs: Iterable[complex]) -> bool:
    """Whether a drop is close ahead. Only the nearest counts, so that there is always a way out."""
    nearest = min(cliffs, key=abs, default=None)
    return nearest is not None and abs(nearest) < KEEP_OFF and nearest.real > 0


class RecentCliffs:
    """The drops that this robot has met, placed by its own commands."""

    def __init__(self) -> None:
        self._reckoning = DeadReckoning()
        self._met: deque[tuple[complex, float]] = deque(maxlen=_MOST_CLIFFS)

    def move(self, advance: float, turn: float) -> None:
        self._reckoning.move(advance, turn)
        while self._met and self._reckoning.driven - self._met[0][1] > _REMEMBERED_DISTANCE:
            self._met.popleft()

    def meet(self) -> None:
        self._met.append((self._reckoning.at(SENSOR_AHEAD), self._reckoning.driven))

    def around(self) -> list[complex]:
        return [self._reckoning.seen(place) for place, _ in self._met]
