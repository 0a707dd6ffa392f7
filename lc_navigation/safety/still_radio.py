"""Noticing that the radio has stopped changing although the robot is told to drive on."""

import math
from collections import deque
from functools import reduce
from itertools import islice

from lc_navigation.motion.dead_reckoning import DeadReckoning
from lc_navigation.motion.step import MotionStep
from lc_sensing.percept import Levels, pooled

# Metres of driving whose first third is compared with their last. The shorter ones are quicker, and the
# longest serves a radio with few packets.
_SPANS = 1.2, 1.7, 2.4, 4.8
_SHORTEST_WITH_SENSORS = 2.0  # metres; odometry or a gyro notices most stalls sooner, and with fewer mistakes
_MOST_TICKS = 240  # that are kept; a slow robot's longest span needs about as many
_TEST_LENGTH = 0.19  # metres between two tests
_STRAIGHT = 0.5  # share of a span that must lie between its ends, since a robot that circles hears no change
_FIRST_CHANGE = 11.0  # dB² until the usual change is learnt; a radio that gives less is no use for navigating
_FIRST_WEIGHT, _SAMPLES_KEPT = 5, 300  # samples that this counts as, and over which the usual is averaged
_LARGEST_CHANGE = 100.0  # dB² that one beacon counts for, since a passer-by may shadow it
_PLACE_VARIANCE = 0.1  # of the logarithm of the change, from place to place; few beacons add to it
# Standard deviations by which the logarithm must lie below the usual: to count as a stall, for which a free
# robot is then stopped about once in 500 m; the same with sensors; and to put an arrival off.
_STALL, _STALL_WITH_SENSORS, _SUSPICIOUS = 3.0, 3.8, 2.2
# Metres for which it may stay suspicious, and twice that with sensors. A held robot that creeps hears a
# little change.
_LONGEST_SUSPICION = 1.2
_AWAY = _SPANS[0]  # metres whose usual change is more than a held robot makes by turning and backing off
_PLACE_TICKS = 8  # whose levels stand for the place where the robot is
_FEWEST_BEACONS = 3  # with fewer, the levels may agree by chance


class StillRadio:
    """Call `follow` at every tick. It learns how much the levels usually change over each span."""

    def __init__(self) -> None:
        self.suspicious = False  # whether the last metre may not have been driven
        self._ticks: deque[tuple[float, complex, Levels]] = deque(maxlen=_MOST_TICKS)  # with metres and place
        self._usual = dict.fromkeys(_SPANS, (math.log(_FIRST_CHANGE), _FIRST_WEIGHT))  # with their samples
        self._reckoning, self._tested_at, self._last_moved = DeadReckoning(), 0.0, 0.0
        self._latest: deque[Levels] = deque(maxlen=_PLACE_TICKS)
        self._marked: Levels = {}

    def clear(self) -> None:
        self._ticks.clear()
        self.suspicious = False

    def mark_place(self) -> None:
        self._marked = reduce(pooled, self._latest, {})

    @property
    def has_left_mark(self) -> bool:
        """Whether the levels have changed since `mark_place` as much as they do in some metres of driving."""
        changes = _changes(self._marked, reduce(pooled, self._latest, {}))
        usual = math.exp(self._usual[_AWAY][0])
        return len(changes) >= _FEWEST_BEACONS and sum(changes) / len(changes) > usual

    def follow(self, step: MotionStep, levels: Levels, wary: bool = False) -> float | None:
        """Return None, or else the metres that were counted although the robot did not make them.

        `wary` says that the robot has not got away from its last stall yet, so that another is likely.
        """
        measured = bool(step.source) and not wary
        reckoning = self._reckoning
        self._latest.append(levels)
        if step.bumped or step.advance < 0:
            self.clear()
        elif step.advance:
            self._ticks.append((reckoning.driven, reckoning.place, levels))
        reckoning.move(step.advance, step.turn)
        if not self._ticks or reckoning.driven - self._tested_at < _TEST_LENGTH:
            return None
        if not self.suspicious:
            self._last_moved = reckoning.driven
        self._tested_at, self.suspicious = reckoning.driven, False
        for span in _SPANS:
            driven_so_far = reckoning.driven - self._ticks[0][0] >= span - 1e-6
            if not driven_so_far or (measured and span < _SHORTEST_WITH_SENSORS):
                continue
            stillness = self._stillness(span, learn=not wary)
            self.suspicious |= stillness > _SUSPICIOUS
            if stillness > (_SUSPICIOUS if wary else _STALL_WITH_SENSORS if measured else _STALL):
                self.clear()
                return span
        doubted = reckoning.driven - self._last_moved
        if self.suspicious and doubted > _LONGEST_SUSPICION * (1 + measured):
            self.clear()
            return doubted + _SPANS[0]
        return None

    def _stillness(self, span: float, learn: bool) -> float:
        """The standard deviations by which the levels have changed less than usual over a span."""
        ticks = [one for one in self._ticks if self._reckoning.driven - one[0] <= span + 1e-6]
        if not ticks or abs(self._reckoning.place - ticks[0][1]) < _STRAIGHT * span:
            return 0.0
        third = max(len(ticks) // 3, 1)
        first, last = (
            reduce(pooled, (one[2] for one in islice(end, third))) for end in (ticks, reversed(ticks))
        )
        changes = _changes(first, last)
        if len(changes) < _FEWEST_BEACONS:
            return 0.0
        change, (usual, samples) = math.log(sum(changes) / len(changes) + 1e-3), self._usual[span]
        stillness = (usual - change) / math.sqrt(2 / len(changes) + _PLACE_VARIANCE)
        if learn and stillness < _SUSPICIOUS:
            self._usual[span] = usual + (change - usual) / (samples + 1), min(samples + 1, _SAMPLES_KEPT)
        return stillness


def _changes(first: Levels, last: Levels) -> list[float]:
    return [min((first[one].level - last[one].level) ** 2, _LARGEST_CHANGE) for one in first if one in last]
