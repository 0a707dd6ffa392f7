"""What robots have lately touched where the atlas has free floor. It is shared, and fades."""

from lc_navigation.places.atlas import Atlas
from lc_navigation.places.frames import frame_between
from lc_navigation.protocol import MOST_OBSTACLES, Obstacle

_SAME = 0.25  # metres within which two contacts are with the same part of a thing
_FIRST_WEIGHT = 0.7  # of a contact, against 1 for the robot that made it; the thing may have been a person
# Keyframes of the fleet's driving over which a weight halves: about half an hour of one robot's. Robots keep
# off a known obstacle, so only fading lets them find that it has gone.
_HALF_LIFE = 900.0
# Metres within which a robot that is sure of its place shows an obstacle to be gone. A heavy one reaches
# farther, by the root of its weight, and robots pass it farther off.
_DRIVEN_OVER = 0.18
_LEFT_BY_A_PASS = 0.4  # share of the weight that stays then, since the robot's place is not exact
_FORGOTTEN = 0.15  # weight below which an obstacle is dropped


class Obstacles:
    """Places in the present atlas, each with a weight in contacts."""

    def __init__(self) -> None:
        self.all: tuple[Obstacle, ...] = ()

    def touch(self, place: complex) -> None:
        same = [one for one in self.all if abs(one.place - place) < _SAME]
        weight = _FIRST_WEIGHT + sum(one.weight for one in same)
        middle = (place * _FIRST_WEIGHT + sum(one.place * one.weight for one in same)) / weight
        self._keep([*(one for one in self.all if one not in same), Obstacle(middle, weight)])

    def drive(self, keyframes: int, place: complex | None) -> None:
        """Take some driving, and where it ended if that is sure and nothing was touched."""
        kept = 0.5 ** (keyframes / _HALF_LIFE)
        passed = [
            place is not None and abs(one.place - place) < _DRIVEN_OVER * max(one.weight, 1) ** 0.5
            for one in self.all
        ]
        self._keep(
            [
                Obstacle(one.place, one.weight * kept * (_LEFT_BY_A_PASS if over else 1))
                for one, over in zip(self.all, passed, strict=True)
            ]
        )

    def carry_over(self, old: Atlas | None, new: Atlas | None) -> None:
        frames = [frame_between(old, new, one.place) if old and new else None for one in self.all]
        pairs = zip(self.all, frames, strict=True)
        self.all = tuple(Obstacle(frame.of(one.place), one.weight) for one, frame in pairs if frame)

    def _keep(self, obstacles: list[Obstacle]) -> None:
        heaviest = sorted(obstacles, key=lambda one: -one.weight)[:MOST_OBSTACLES]
        self.all = tuple(one for one in heaviest if one.weight >= _FORGOTTEN)
