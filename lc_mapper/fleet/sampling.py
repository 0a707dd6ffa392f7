"""Whose drives a large fleet adds to its map."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lc_navigation.protocol import Keyframe

# Robots whose drives are kept at one time. More would only replace each other's before they were charted.
MOST_RECORDING = 32
_TURN = 400  # keyframes in a robot's turn, about 150 m; enough to calibrate it, and to show its faults
_IDLE = 20  # keyframes of every other robot, on average, after which one that has sent none loses its turn
_RUN_UP = 16  # keyframes that are kept from before a cliff, so that the drive to it can be placed


@dataclass
class _Turn:
    left: int = _TURN  # keyframes
    last_used: int = 0  # by the count of all robots' keyframes


class DriveSampler:
    """Lets robots take turns at adding keyframes. `ended` is told of each robot whose turn is over."""

    def __init__(self, ended: Callable[[str], None]) -> None:
        self._ended = ended
        self._turns: dict[str, _Turn] = {}
        self._passed_over = defaultdict[str, deque[Keyframe]](lambda: deque(maxlen=_RUN_UP))
        self._offered = 0

    def kept(self, robot: str, keyframes: Sequence[Keyframe], wanted: bool) -> Sequence[Keyframe]:
        """Return the keyframes to add to the map now. Those that are `wanted` need no turn."""
        self._offered += len(keyframes)
        at_cliff = any(step.cliff for one in keyframes for step in one.steps)
        if robot not in self._turns and self._make_room():
            self._turns[robot] = _Turn()
        if turn := self._turns.get(robot):
            turn.left, turn.last_used = turn.left - len(keyframes), self._offered
        elif not (wanted or at_cliff):
            self._passed_over[robot].extend(keyframes)
            return ()
        return [*self._passed_over.pop(robot, ()), *keyframes]

    def forget(self, robot: str) -> None:
        self._turns.pop(robot, None)
        self._passed_over.pop(robot, None)

    def _make_room(self) -> bool:
        if len(self._turns) < MOST_RECORDING:
            return True
        idle_before = self._offered - _IDLE * (len(self._turns) + len(self._passed_over))
        for robot, turn in self._turns.items():
            if turn.left <= 0 or turn.last_used < idle_before:
                del self._turns[robot]
                self._ended(robot)
                return True
        return False
