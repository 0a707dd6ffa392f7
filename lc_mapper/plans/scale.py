"""Finding out that a plan's metres are not the ones that robots drive."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lc_mapper.charting.drives import Drives
from lc_mapper.charting.packing import Packed
from lc_mapper.charting.receivers import even_out_roughly
from lc_mapper.plans.ground import Ground
from lc_mapper.plans.layout import adjusted_on_plan, followed
from lc_mapper.plans.radio_map import RadioMap
from lc_navigation.motion.step import Source
from lc_navigation.places.atlas import CELL, Atlas
from lc_navigation.places.frames import fit_frame
from lc_navigation.places.search import Search

_MOST_KEYFRAMES = 500  # that the scale is judged by; more take longer, and say the same
_PIECE = 20  # keyframes, about 7 m, that are taken as rigid when a drive is compared with the radio
_FEWEST_PIECES = 3  # for a rough scale
_ROUGH_ERROR = 0.3  # share by which a rough scale is off on a right plan
_LEAST_SCALE = 0.1  # that is tried; a plan in inches for metres could not even hold a robot
_OPEN_DOUBT = 0.3  # share by which a fit may change the scale
_SAME = 0.08  # share by which a scale may be off without misleading the localiser
_LEAD = 10.0  # log-likelihood by which another scale must explain the drives better
# Log-likelihood for each keyframe that a scale e times as large gains on any plan, since the localiser then
# takes the radio's errors to be renewed sooner.
_FAVOUR = 0.55
# Keyframes from which a fit alone counts, if it changes the scale by this share; twice as much as on a
# right plan.
_ENOUGH, _PLAINLY_OFF = 200, 0.17
_COLLAPSED = 0.6  # scale below which it does not, since misplaced beacons can make a drive shrink that far
_FEWEST_METRES = 50.0  # of driving, before a scale is reported
# Shares by which a scale must be off to be reported: with odometry, and with only the commands.
_NOTABLE_BY_ODOMETRY, _NOTABLE = 0.1, 0.2


def plan_scale(ground: Ground, radio: RadioMap, atlas: Atlas, keyframes: Sequence[Packed]) -> float:
    """The plan's metres for each metre that robots drive. It is 1 unless another explains the drives better.

    At first a fit is not enough, since a few drives among unplanned furniture can shrink at no cost.
    """
    keyframes = keyframes[-_MOST_KEYFRAMES:]

    def fresh() -> Drives:
        drives = Drives(keyframes).only(radio.paths)
        even_out_roughly(drives)
        return drives

    if not Drives(keyframes).only(radio.paths).landmarks:
        return 1.0
    drives = fresh()
    poses, usual = followed(atlas, keyframes, drives, scale := 1.0)
    if abs(math.log(rough := _rough_scale(atlas, drives))) > _ROUGH_ERROR:
        poses = followed(atlas, keyframes, drives, scale := rough)[0]
    for _ in range(2):
        layout = adjusted_on_plan(ground, radio, fresh(), poses, scale, _OPEN_DOUBT)[0]
        scale = float(np.average(layout.calibrations[drives.base_of, 0], weights=drives.distances + 1e-9))
        if scale < _LEAST_SCALE or abs(math.log(scale)) < _SAME:
            return 1.0
        poses, evidence = followed(atlas, keyframes, drives, scale)
    if drives.count >= _ENOUGH and scale > _COLLAPSED and abs(math.log(scale)) > _PLAINLY_OFF:
        return scale
    return scale if evidence - usual - _FAVOUR * drives.count * math.log(scale) > _LEAD else 1.0


def notable(scale: float, drives: Drives) -> float:
    """A scale that the robots' own errors would not explain, or else 1."""
    measured = np.array([bool(base.source & Source.ODOMETRY) for base in drives.bases])[drives.base_of]
    least = _NOTABLE_BY_ODOMETRY if measured.mean() > 0.5 else _NOTABLE
    return scale if drives.distances.sum() > _FEWEST_METRES and abs(math.log(scale)) > least else 1.0


def _rough_scale(atlas: Atlas, drives: Drives) -> float:
    """Compare the drives with the places that the radio alone gives. Return 1 if there are too few.

    A wrong scale changes all levels alike, so those places do not suffer from it, as a localiser's do.
    """
    numbers, search = np.array([atlas.index[one] for one in drives.landmarks], np.intp), Search(atlas)
    levels = drives.matrix([one.levels for one in drives.heard])
    reckoned = drives.reckon(drives.nominal_calibrations())[0]
    tracks, factors, spreads = drives.tracks, [], []
    firsts = [
        one for one in range(0, drives.count - _PIECE, _PIECE // 2) if tracks[one] == tracks[one + _PIECE]
    ]
    for first in firsts[-8 * _FEWEST_PIECES :]:
        heard = [
            _likely_place(search.fits_of(numbers[row.indices], row.data))
            for row in levels[first : first + _PIECE]
        ]
        driven = reckoned.places[first : first + _PIECE]
        factors.append(abs(fit_frame(driven, heard, scale=True).factor))
        spreads.append(driven.var())
    if len(factors) < _FEWEST_PIECES or not sum(spreads):
        return 1.0
    return max(float(np.average(factors, weights=spreads)), _LEAST_SCALE)


def _likely_place(fits: NDArray[np.float32]) -> complex:
    chances = np.exp(fits - fits.max())
    across, up = (chances.sum(axis=axis) @ np.arange(chances.shape[1 - axis]) for axis in (0, 1))
    return complex(across, up) * CELL / float(chances.sum())
