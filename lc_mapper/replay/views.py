"""Which of the beacons that are heard at a moment make its view."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_mapper.replay.log_reading import ReplaySettings
from lc_navigation.protocol import View

Heard = Mapping[Landmark, float]  # dBm

_FEW = 50  # beacons; with no more, most are heard everywhere and all have the same neighbours
_SMALL_VIEW = 4  # landmarks, among few beacons; more would join everything in a flat
_LARGE_VIEW = 8  # landmarks, among many; fewer leave parts of a floor hinged on a single edge
_HANDICAP = 0.4  # share of a peak level; the rest of a high peak is put down to a close pass
_SHORTLIST = 2  # views' worth of the loudest beacons; the faint ones may be on other floors
_NEAR_PEAK = 4.0  # dB below its peak at which a moment counts 1/e for a beacon; a level's usual noise
_LOUDNESS = 30.0  # dB for a factor e in a fingerprint; so gentle that who is heard matters most
_SLOTS = 512  # numbers in a fingerprint; further beacons share them, which bounds memory


def views_of(
    moments: Callable[[], Iterable[Heard]], peaks: Heard, settings: ReplaySettings
) -> Iterator[View]:
    """A view for each moment. The moments may be asked for twice, and `peaks` has every beacon's top level.

    A loud beacon need not be near: it may be a strong one, or lie across an atrium. So among many beacons
    the view takes those whose usual neighbours are heard too. Among few, or if a handicap is given, it takes
    the loudest.
    """
    by_neighbours = settings.handicap < 0 and len(peaks) > _FEW
    size = settings.view_size or (_LARGE_VIEW if by_neighbours else _SMALL_VIEW)
    handicap = _HANDICAP if settings.handicap < 0 else settings.handicap
    usual = _UsualFingerprints(moments(), peaks) if by_neighbours else None
    for levels in moments():
        if usual and len(levels) > size:
            scores = usual.likeness(levels, _largest(levels, _SHORTLIST * size))
        else:
            scores = {one: level - handicap * peaks[one] for one, level in levels.items()}
        yield tuple(sorted(_largest(scores, size)))


def _largest(scores: Mapping[Landmark, float], count: int) -> list[Landmark]:
    return heapq.nlargest(count, scores, scores.__getitem__)


class _UsualFingerprints:
    """For each beacon, the mean fingerprint of the moments at which it is near its own peak.

    Only differences of levels count, so a receiver's gain does not.
    """

    def __init__(self, moments: Iterable[Heard], peaks: Heard) -> None:
        self._numbers = {landmark: number for number, landmark in enumerate(peaks)}
        self._usual = np.zeros((len(peaks), _SLOTS), np.float32)
        for levels in filter(None, moments):
            nearness = np.exp([(level - peaks[one]) / _NEAR_PEAK for one, level in levels.items()])
            self._usual[self._rows(levels)] += np.outer(nearness, self._fingerprint(levels))
        self._usual /= np.sqrt(np.einsum("ij,ij->i", self._usual, self._usual))[:, None]

    def likeness(self, levels: Heard, candidates: list[Landmark]) -> dict[Landmark, float]:
        """From 0 to 1 for each candidate: how much the levels resemble those near it."""
        cosines = self._usual[self._rows(candidates)] @ self._fingerprint(levels)
        return dict(zip(candidates, cosines.tolist(), strict=True))

    def _rows(self, landmarks: Iterable[Landmark]) -> NDArray[np.intp]:
        return np.array([self._numbers[one] for one in landmarks], np.intp)

    def _fingerprint(self, levels: Heard) -> NDArray[np.float64]:
        loudness = np.exp(np.array(list(levels.values())) / _LOUDNESS)
        slots = np.bincount(self._rows(levels) % _SLOTS, loudness, _SLOTS)
        return np.asarray(slots / np.linalg.norm(slots))
