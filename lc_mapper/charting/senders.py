"""Transmitters that are no landmarks, and would bend a chart if they were taken for ones."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.charting.drives import Drives, Heard, Poses
from lc_mapper.charting.fields import fit_field
from lc_navigation.places.atlas import CELL, Values

# The words of `landmark_complex_msgs/Suspect`. An atlas stores a kind as its place in this list.
RIDES_ALONG, TWO_BEACONS, PHONE = KINDS = "rides along", "two beacons", "phone"

_FEWEST_KEYFRAMES = 40  # of one robot, about 15 m, over which a fixed beacon's level must change
_ALWAYS = 0.7  # share of a robot's keyframes in which something on board is heard
_EVEN = 0.35  # share of the others' usual change with place, below which a level is the same everywhere
_DOUBLED = 1.6, 2.5  # factors on the usual packet rate between which an address may have two senders
_SAME_RATE = 0.4  # share within which all other senders must have the usual rate, for that to mean anything
_ODD_LAW = 1.1  # factor on the usual misfit of one point source, from which such an address is two
_PEAK_SCALES = 2.0, 1.0  # metres of smoothing; coarse, so that only a real peak stands out
_PEAKS_APART = 4.0  # metres between two peaks of one address; a single beacon's is never so wide
# Percentile of the senders' peaks that one on this floor reaches; most Wi-Fi comes from farther away.
_CLOSELY_PASSED = 80
_PEAKS_ALIKE = 3.5  # dB within which both must reach the usual peak of a beacon
_BESIDE_DRIVING = 0.8  # metres from a keyframe within which a level is known
_DIP = 9.0  # dB by which the level must fall between them
_PRIVATE = range(0x40, 0x80)  # first octets of the addresses that Bluetooth devices change now and then
_FEWEST_PHONES = 3  # vanished private addresses, since one may be a maker's own address and a flat battery
_AS_NEAR = 4.0  # dB within which a fixed beacon must be as loud again, to show that the place is the same
_SUDDEN = 6.0  # dB below its loudest within which an address comes or goes at once; a beacon fades instead
_FEWEST_MISSES = 10  # moments at that place in which the address must be missing


def riders(drives: Drives) -> set[Landmark]:
    """The senders that some robot hears loudly, and equally so wherever it goes."""
    found = set()
    for robot, count in enumerate(np.bincount(drives.robots).tolist()):
        own = [one.levels[drives.robots[one.keyframes] == robot] for one in drives.heard]
        often = [number for number, levels in enumerate(own) if len(levels) >= _FEWEST_KEYFRAMES]
        if len(often) < 3:
            continue
        changes, means = np.array([(_lasting_change(own[number]), own[number].mean()) for number in often]).T
        for number, change, mean in zip(often, changes, means, strict=True):
            always = len(own[number]) > _ALWAYS * count
            if always and change < _EVEN * np.median(changes) and mean >= np.median(means):
                found.add(drives.landmarks[number])
    return found


def doubled(drives: Drives) -> set[Landmark]:
    """The few senders that are heard about twice as often as the rest. They may merely be quicker."""
    ticks = np.bincount(drives.owners)
    rates = np.array(
        [np.median((one.packets / ticks[one.keyframes])[_louder_half(one)]) for one in drives.heard]
    )
    twice = (rates > _DOUBLED[0] * np.median(rates)) & (rates < _DOUBLED[1] * np.median(rates))
    alike = abs(rates[~twice] / np.median(rates) - 1).max() < _SAME_RATE
    few = alike and len(rates) >= 4 and twice.sum() <= max(len(rates) // 10, 1)
    return {drives.landmarks[number] for number in np.flatnonzero(twice & few)}


def twins(drives: Drives, poses: Poses, serials: np.ndarray, suspects: set[Landmark]) -> set[Landmark]:
    """The addresses that have two peaks, and those among the `suspects` that no one point can explain."""
    fields = [fit_field(heard.without_sides, poses, _PEAK_SCALES) for heard in drives.heard]
    smooth = [field.level.take(field.cells) for field in fields]
    peak, found = float(np.percentile([one.max() for one in smooth], _CLOSELY_PASSED)), set()
    for landmark, heard, field, levels in zip(drives.landmarks, drives.heard, fields, smooth, strict=True):
        places = poses.places[heard.keyframes]
        loud = levels > max(peak, levels.max() - _PEAKS_ALIKE) - _PEAKS_ALIKE
        far = abs(places - places[levels.argmax()]) > _PEAKS_APART
        if (loud & far).any():
            line = (
                np.linspace(places[levels.argmax()], places[np.where(far, levels, -999).argmax()], 20) / CELL
            )
            driven = abs(line[:, None] * CELL - poses.places).min(axis=1) < _BESIDE_DRIVING
            line = line[driven]  # elsewhere a field is only a guess
            between = field.level[
                tuple(np.rint([(line - field.corner).imag, (line - field.corner).real]).astype(int))
            ]
            here, there = (serials[heard.keyframes[loud & side]] for side in (~far, far))
            # A beacon that was moved has been at one peak only before it was at the other.
            at_once = len(here) and here.min() < there.max() and there.min() < here.max()
            if at_once and between.min() < levels[loud & far].max() - _DIP:
                found.add(landmark)
    if suspects:
        misfits = np.array(
            [
                _point_misfit(poses.places[one.keyframes], its)
                for one, its in zip(drives.heard, smooth, strict=True)
            ]
        )
        odd = np.flatnonzero(misfits > _ODD_LAW * np.median(misfits))
        found |= suspects & {drives.landmarks[number] for number in odd}
    return found


@dataclass
class _Life:
    """When a private address was heard, and beside which fixed beacon it was loudest."""

    first: int
    last: int = 0
    level: float = -np.inf
    companion: tuple[Landmark, float] = 0, 0.0
    first_level: float = -np.inf
    last_level: float = -np.inf
    misses_before: int = 0
    misses_after: int = 0

    @property
    def began(self) -> bool:
        sudden = self.first_level > self.level - _SUDDEN and self.first >= _FEWEST_MISSES
        return sudden or self.misses_before >= _FEWEST_MISSES

    def ended(self, last_moment: int) -> bool:
        sudden = self.last_level > self.level - _SUDDEN and last_moment - self.last >= _FEWEST_MISSES
        return sudden or self.misses_after >= _FEWEST_MISSES


def phones(moments: Callable[[], Iterable[Mapping[Landmark, float]]]) -> set[Landmark]:
    """The private addresses that came and went at once, or while the place stayed the same.

    `moments` gives the levels that were heard together, in the order of time. It is called twice.
    """
    if len(lives := _lives(moments())) < _FEWEST_PHONES:
        return set()
    beside = defaultdict[Landmark, list[_Life]](list)
    for life in lives.values():
        beside[life.companion[0]].append(life)
    number = 0
    for number, levels in enumerate(moments()):
        for companion in beside.keys() & levels.keys():
            beside[companion] = [one for one in beside[companion] if one.misses_after < _FEWEST_MISSES]
            for life in beside[companion]:
                if levels[companion] > life.companion[1] - _AS_NEAR:
                    life.misses_before += number < life.first
                    life.misses_after += number > life.last
    vanished = {one for one, life in lives.items() if life.ended(number)}
    if len(vanished) < max(_FEWEST_PHONES, len(lives) / 2):
        return set()
    return vanished | {one for one, life in lives.items() if life.began}


def _lives(moments: Iterable[Mapping[Landmark, float]]) -> dict[Landmark, _Life]:
    lives: dict[Landmark, _Life] = {}
    for number, levels in enumerate(moments):
        for landmark in filter(is_private, levels):
            life = lives.setdefault(landmark, _Life(number, first_level=levels[landmark]))
            life.last, life.last_level = number, levels[landmark]
            if levels[landmark] > life.level:
                life.level = levels[landmark]
                if fixed := [one for one in levels if not is_private(one)]:
                    companion = max(fixed, key=levels.__getitem__)
                    life.companion = companion, levels[companion]
    return lives


def is_private(landmark: Landmark) -> bool:
    return landmark >> 40 in _PRIVATE


def _lasting_change(levels: Values) -> float:
    """dB by which a level changes over a drive, without the noise between one keyframe and the next."""
    return float(np.sqrt(max(levels.var() - np.mean(np.diff(levels) ** 2) / 2, 0)))


def _louder_half(heard: Heard) -> np.ndarray:
    return np.asarray(heard.levels >= np.median(heard.levels))


def _point_misfit(places: np.ndarray, levels: Values) -> float:
    """The share of a field's spread that falling off from its loudest place does not explain."""
    correlation = np.corrcoef(np.log(np.hypot(abs(places - places[levels.argmax()]), 1)), levels)[0, 1]
    return float(np.sqrt(1 - correlation**2)) if np.isfinite(correlation) else 0.0
