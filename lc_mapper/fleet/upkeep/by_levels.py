"""Judging beacons by their levels, against what the atlas expects where the robot believes it is."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.fleet.upkeep.ailments import MOVED, SILENT, WEAK, WELL
from lc_navigation.places.atlas import Atlas
from lc_navigation.protocol import Belief
from lc_sensing.percept import Levels

# Metres of doubt above which a robot's levels are no evidence, since it may be somewhere else.
_MOST_DOUBT = 0.7
# Beacons judged at a place, of the loudest heard and of the loudest expected; faint ones come and go by
# chance.
_LOUDEST = 5
_MARGIN = 10.0  # dB above the faintest level heard, from which a beacon cannot just have been missed
# Keyframes in a row, about 9 m of driving, that make a beacon silent; a passing shadow is shorter.
_MISSES = 25
# Keyframes behind a verdict on levels; radio's errors last for about five, so this averages a dozen of them.
_WINDOW = 80
# dB of median level against the atlas below which a beacon is weak; beyond what receivers and visits differ
# by.
_WEAK = -7.0
# The median must be nearer to 0 than these dB for a beacon to be well again; the gap keeps verdicts from
# flickering.
_WELL = -4.0
# dB of median level above the atlas that mean a beacon has moved; over twice the spread of one keyframe.
_TOO_LOUD = 10.0
# dB spanned by the middle 80% of a window's errors, above which a beacon has moved; 8 to 14 is usual.
_MOVED_SPREAD = 16.0
# dB spanned by the middle 80% of a window's errors, below which a beacon is well again; lower than for moved,
# so that verdicts do not flicker.
_IN_PLACE_SPREAD = 11.0
_STANDS_OUT = 1.6  # factor on the other beacons' spread that a moved one exceeds; a poor map spreads them all
_FITS = 3.0  # dB within which most beacons must fit, or else it is the robot that is elsewhere


class LevelWatch:
    """Finds silent, weak and moved beacons from the levels in keyframes."""

    def __init__(self) -> None:
        self._misses: Counter[Landmark] = Counter()
        self._surpluses = defaultdict[Landmark, deque[float]](lambda: deque(maxlen=_WINDOW))

    def forget(self, landmark: Landmark) -> None:
        self._surpluses.pop(landmark, None)
        del self._misses[landmark]

    def judge(self, atlas: Atlas, belief: Belief, levels: Levels) -> Iterator[tuple[Landmark, str]]:
        """Take one keyframe's levels, and give the verdicts that they complete."""
        heard = {atlas.index[one]: reading.level for one, reading in levels.items() if one in atlas.index}
        if belief.doubt > _MOST_DOUBT or len(heard) < 3:
            return
        place = np.array([belief.place])
        expected = atlas.expected(np.arange(len(atlas.landmarks)), place)[0][0]
        surpluses = np.array([level - expected[number] for number, level in heard.items()])
        expected += (gain := np.median(surpluses))
        if np.median(abs(surpluses - gain)) > _FITS:
            return
        faintest, loudest = min(heard.values()), sorted(heard, key=heard.__getitem__)[-_LOUDEST:]
        for number in {*np.argsort(expected)[-_LOUDEST:].tolist(), *loudest}:
            landmark = int(atlas.landmarks[number])
            if number in heard:
                del self._misses[landmark]
                yield from self._weigh(landmark, heard[number] - expected[number])
            elif expected[number] > faintest + _MARGIN:
                self._misses[landmark] += 1
                if self._misses[landmark] >= _MISSES:
                    yield landmark, SILENT

    def _weigh(self, landmark: Landmark, surplus: float) -> Iterator[tuple[Landmark, str]]:
        (window := self._surpluses[landmark]).append(float(surplus))
        if len(window) == _WINDOW:
            ordered = sorted(window)
            low, median, high = (ordered[_WINDOW * tenths // 10] for tenths in (1, 5, 9))
            scattered = high - low > _MOVED_SPREAD and high - low > _STANDS_OUT * self._usual_spread(landmark)
            if scattered or median > _TOO_LOUD:
                yield landmark, MOVED
            elif median < _WEAK:
                yield landmark, WEAK
            elif abs(median) < -_WELL and high - low < _IN_PLACE_SPREAD:
                yield landmark, WELL

    def _usual_spread(self, besides: Landmark) -> float:
        others = [
            sorted(its) for one, its in self._surpluses.items() if one != besides and len(its) >= _WINDOW / 4
        ]
        return float(np.median([its[len(its) * 9 // 10] - its[len(its) // 10] for its in others] or [0]))
