"""Finding the beacons that do not hang where a plan says."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.charting.drives import Drives, Heard
from lc_mapper.charting.layout import Layout, trust_of
from lc_mapper.charting.plan_fit import PlanFit
from lc_mapper.plans.calibration import patch_shares
from lc_mapper.plans.ground import Ground
from lc_mapper.plans.propagation import Paths, RadioLaw, direct_terms, paths_from
from lc_mapper.plans.radio_map import RadioMap
from lc_navigation.places.atlas import CELL

_LEVEL_ERROR = 4.0  # dB by which a patch of floor misses the law
_POWER_PATCHES = 2.0  # patches that a beacon's usual power counts as; few, since it may just be weak
_MOST_READINGS = 150  # of one beacon that are used
_SUSPECT = 0.62  # mean loss for each patch from which a beacon is sought elsewhere
_SOUGHT_WITHIN, _SOUGHT_EVERY = 4.5, 0.6  # metres around its loudest readings, and between the places tried
_LEAD = 14.0  # log-likelihood by which another place must fit better than the mark
_LEAD_A_PATCH = 0.35  # the same for each patch, since the law's errors do not average out in full
_SWAP_SHARE = 0.55  # of those two that a swap needs
_EXPLAINED = 0.6  # share of two beacons' leads that their swap must give; with less, one is somewhere else
_ELSEWHERE = 2.0  # metres from its mark from which a beacon is reported; nearer, the fields make up for it
_AT_A_MARK = 3.0  # log-likelihood by which another's mark may fit worse than the best place, and be chosen
_USUAL_HEIGHT = 1.0  # metres, for a beacon that the plan lacks
_NEAR_ENOUGH = 12.0  # dB below the law's level at a metre that such a beacon must reach, to be on this floor
_PASSED, _PASSES = 2.5, 8  # metres from its mark, and keyframes there, after which a beacon should be heard


class Findings(NamedTuple):
    """`paths` lead from where the beacons really hang, for those that are at no mark of their own."""

    paths: Mapping[Landmark, Paths] = {}
    swapped: Mapping[Landmark, Landmark] = {}
    unheard: tuple[Landmark, ...] = ()

    def as_fit(self, ground: Ground, law: RadioLaw, scale: float) -> PlanFit:
        moved = {
            one: complex(ground.frame.of(paths.beacon))
            for one, paths in self.paths.items()
            if one not in self.swapped and one in ground.landmarks
        }
        return PlanFit(law.level, law.slope, law.wall, scale, self.swapped, moved, self.unheard)


class _Readings:
    """Some readings of one beacon, which say how well it fits each place."""

    def __init__(self, ground: Ground, law: RadioLaw, heard: Heard, layout: Layout) -> None:
        some = slice(None, None, -(-len(heard.keyframes) // _MOST_READINGS))
        keyframes, self.levels = heard.keyframes[some], heard.levels[some]
        self._ground, self._law, self._places = ground, law, layout.keyframes.places[keyframes]
        self._weights = patch_shares(self._places) * trust_of(layout.misfits)[keyframes] ** 0.25
        self.patches = float(self._weights.sum())

    def loss(self, beacon: complex, height: float) -> float:
        """The negative log-likelihood that the beacon hangs there."""
        missing = self.levels - self._law.levels(direct_terms(self._ground, beacon, height, self._places))
        power = self._weights @ missing / (self.patches + _POWER_PATCHES)
        losses = 2.5 * np.log1p(((missing - power) / _LEVEL_ERROR) ** 2 / 4)  # Student's t
        return float(self._weights @ losses + _POWER_PATCHES * (power / _LEVEL_ERROR) ** 2 / 2)

    def loss_at(self, mark: Paths) -> float:
        return self.loss(mark.beacon, mark.height)

    def convince(self, lead: float) -> bool:
        """Whether the law's own errors would not give another place such a lead."""
        return lead > max(_LEAD, _LEAD_A_PATCH * self.patches)

    def best_place(self, height: float) -> tuple[complex, float]:
        loudest = np.average(self._places, weights=np.exp((self.levels - self.levels.max()) / 2))
        steps = np.arange(-_SOUGHT_WITHIN, _SOUGHT_WITHIN + CELL, _SOUGHT_EVERY)
        places = (loudest + np.add.outer(steps, 1j * steps)).ravel()
        places = np.append(places[self._ground.is_free(places)], loudest)
        losses = [self.loss(one, height) for one in places.tolist()]
        return complex(places[np.argmin(losses)]), min(losses)


def examine(
    ground: Ground, marked: Mapping[Landmark, Paths], radio: RadioMap, drives: Drives, layout: Layout
) -> Findings:
    """Find where the beacons hang that do not fit their marks, and those that the plan lacks."""
    all_readings = {
        landmark: _Readings(ground, radio.law, heard, layout)
        for landmark, heard in zip(drives.landmarks, drives.heard, strict=True)
    }
    found, leads = dict[Landmark, tuple[_Readings, complex, float]](), dict[Landmark, float]()
    for landmark, readings in all_readings.items():
        if (mark := marked.get(landmark)) is None:
            if np.sort(readings.levels)[-3:].mean() > radio.law.level - _NEAR_ENOUGH:
                found[landmark] = readings, *readings.best_place(_USUAL_HEIGHT)
        elif (at_mark := readings.loss_at(mark)) > _SUSPECT * readings.patches:
            place, loss = readings.best_place(mark.height)
            leads[landmark] = at_mark - loss
            if readings.convince(leads[landmark]) and abs(place - mark.beacon) > _ELSEWHERE:
                found[landmark] = readings, place, loss
    swapped = _swaps(marked, all_readings, leads)
    found = {one: its for one, its in found.items() if one not in swapped}
    unheard = tuple(one for one in marked if one not in drives.landmarks and _passed(marked[one], layout))
    paths = {one: marked[other] for one, other in swapped.items()}
    for landmark, (readings, place, loss) in found.items():
        vacant = [
            one
            for one in (*found, *unheard)
            if one in marked and one != landmark and one not in swapped.values()
        ]
        losses = {one: readings.loss_at(marked[one]) for one in vacant}
        if landmark in marked and losses and min(losses.values()) < loss + _AT_A_MARK:
            swapped[landmark] = min(losses, key=losses.__getitem__)
            paths[landmark] = marked[swapped[landmark]]
        else:
            paths[landmark] = paths_from(
                ground, place, marked[landmark].height if landmark in marked else _USUAL_HEIGHT
            )
    return Findings(paths, swapped, unheard)


def _swaps(
    marked: Mapping[Landmark, Paths], readings: Mapping[Landmark, _Readings], leads: Mapping[Landmark, float]
) -> dict[Landmark, Landmark]:
    """Pairs that fit each other's marks. `leads` say how much better each suspect fits its best place.

    A swap has no place to choose, so it needs less evidence than two beacons that are moved.
    """
    gains = {}
    for one, its in readings.items():
        if leads.get(one, 0) > 0:
            own = its.loss_at(marked[one])
            for other in readings.keys() & marked.keys() - {one}:
                if (gain := own - its.loss_at(marked[other])) > 0:
                    theirs = readings[other]
                    gains[one, other] = gain + theirs.loss_at(marked[other]) - theirs.loss_at(marked[one])
    swapped: dict[Landmark, Landmark] = {}
    for (one, other), gain in sorted(gains.items(), key=lambda item: -item[1]):
        explains = gain > _EXPLAINED * (leads[one] + leads.get(other, 0))
        if explains and readings[one].convince(gain / _SWAP_SHARE) and not swapped.keys() & {one, other}:
            swapped |= {one: other, other: one}
    return swapped


def _passed(paths: Paths, layout: Layout) -> bool:
    return bool(np.count_nonzero(abs(layout.keyframes.places - paths.beacon) < _PASSED) >= _PASSES)
