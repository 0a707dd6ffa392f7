"""Where on a plan each keyframe was made: first by the robots' own localiser, and then adjusted."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, sparse

from lc_mapper.charting.adjustment import Evidence, Fit, adjusted, sparse_rows
from lc_mapper.charting.drives import NOMINAL, Drives, Poses
from lc_mapper.charting.extending import Recalled
from lc_mapper.charting.layout import Layout, trust_of
from lc_mapper.charting.packing import Packed, unpack
from lc_mapper.charting.radio_evidence import evidence_from, field_evidence
from lc_mapper.charting.receivers import take_out
from lc_mapper.plans.calibration import patch_shares, refitted
from lc_mapper.plans.ground import Ground
from lc_mapper.plans.radio_map import RadioMap
from lc_navigation.motion.calibration import Calibration
from lc_navigation.motion.noise import NOISE
from lc_navigation.places.atlas import CELL, Atlas, Points, Values
from lc_navigation.places.localiser import Localiser

_SURE = 0.9  # metres of doubt up to which the localiser's pose is taken; others come from dead reckoning
_SETTLING = 4.0  # metres that it must have tracked, for its heading to be right too
_RUN_UP = 30  # known keyframes before new ones, about 11 m, over which it finds the robot
# Factor on the usual noise of motion; with more, a drive would bend to any error of the plan.
_MOST_SLIP = 2.0
# For each step of the adjustment: metres within which a contact is drawn to a wall of the plan.
_REACHES = 0.4, 0.3, 0.3, 0.25, 0.2, 0.2, 0.2, 0.15
_LAW_SPACING = 2.5  # metres between the points at which it is estimated how far the law misplaces things
_MISPLACED = np.array([0.35, 0.35, 0.2])  # metres, metres and radians by which it does so
_FIELD_SCALES, _FIELD_SPACING = (2.0, 0.8), 1.5  # metres; of the fields that draw passes of a place together
_TRUST = 0.4  # factor on each of the two kinds of radio evidence, which rest on the same readings
_WALL_ERROR = 0.06  # metres by which a wall of a plan is off
_SLOPE_STEP = 0.07  # metres over which the direction to a wall is measured; more than a plan's cell
_OFFSET_PATCHES = 10.0  # patches of floor that a receiver's offset of 0 counts as


def followed(atlas: Atlas, keyframes: Sequence[Packed], drives: Drives, scale: float) -> tuple[Poses, float]:
    """Follow the drives with the localiser. Where it was not yet sure, its later poses are reckoned back.

    Also return the log-likelihood of the drives, at this scale.
    """
    ends, sure = Poses(np.zeros(drives.count, complex), np.zeros(drives.count)), np.zeros(drives.count, bool)
    random, time, evidence = np.random.default_rng(0), 0.0, np.zeros(drives.count)
    for number, packed in enumerate(keyframes):
        if not drives.joined[number]:
            noise = NOISE[drives.bases[drives.base_of[number]].source]
            localiser, calibration = Localiser(atlas, random, noise), Calibration(scale, noise=noise)
        _, steps, levels = unpack(packed)
        for step in steps:
            localiser.move(calibration.corrected(step._replace(time=(time := time + 1))))
        localiser.hear(time - len(steps) // 2, levels)
        if pose := localiser.best_guess:
            ends.places[number], ends.headings[number] = pose.place, pose.heading
            evidence[number] = localiser.particles.evidence if localiser.particles else 0
            sure[number] = pose.doubt < _SURE and localiser.tracked > _SETTLING * scale
    centres, steps_reckoned = drives.reckon(np.tile([scale, *NOMINAL[1:]], (len(drives.bases), 1)))
    tracks, each = drives.tracks, np.arange(drives.count)
    lasts = np.r_[~drives.joined[1:], True]
    sure |= lasts & (np.bincount(tracks, sure)[tracks] == 0)
    later = np.minimum.accumulate(np.where(sure, each, drives.count - 1)[::-1])[::-1]
    earlier = np.maximum.accumulate(np.where(sure, each, 0))
    anchors = np.where(sure[later] & (tracks[later] == tracks), later, earlier)
    last = drives.last_steps[anchors]
    turned = ends.headings[anchors] - steps_reckoned.headings[last]
    places = ends.places[anchors] + (centres.places - steps_reckoned.places[last]) * np.exp(1j * turned)
    return Poses(places, centres.headings + np.unwrap(turned)), float(evidence[lasts].sum())


def first_poses(
    atlas: Atlas, keyframes: Sequence[Packed], drives: Drives, scale: float, recalled: Recalled | None
) -> Poses:
    """Follow the drives, but not those that are `recalled` from the previous chart."""
    if not recalled:
        return followed(atlas, keyframes, drives, scale)[0]
    (places, headings), known = recalled
    onward = np.flatnonzero(ndimage.maximum_filter1d(~known, _RUN_UP, origin=-(_RUN_UP // 2)))
    chosen, new = [keyframes[one] for one in onward.tolist()], ~known[onward]
    found = followed(atlas, chosen, Drives(chosen), scale)[0]
    places, headings = places.copy(), headings.copy()
    places[onward[new]], headings[onward[new]] = found.places[new], found.headings[new]
    return Poses(places, np.unwrap(headings))


def adjusted_on_plan(
    ground: Ground, radio: RadioMap, drives: Drives, poses: Poses, scale: float, scale_doubt: float
) -> tuple[Layout, RadioMap]:
    """Improve the poses and the radio's law in turn. The robots' offsets are taken out of the readings.

    `scale` is the plan's metres for each one that robots drive, which may be off by the share `scale_doubt`.
    """
    drives.usual = np.array([scale, *NOMINAL[1:]])
    drives.spreads[:, 0], drives.scale_error = scale * scale_doubt, np.inf
    bases = len(drives.bases)
    fit = Fit(poses, np.tile(drives.usual, (bases, 1)), np.full((bases, 2), _MOST_SLIP))
    misfits, receivers = np.ones(drives.count), np.zeros((len(drives.names), 2))
    for number, reach in enumerate(_REACHES):
        if number % 3 == 0:
            radio = refitted(radio, drives, fit.poses, trust_of(misfits))
            receivers += take_out(drives, _offsets(radio, drives, fit.poses))
        lawful, misfits = _law_evidence(radio, drives, fit.poses)
        together = field_evidence(drives, fit.poses, _FIELD_SCALES, _FIELD_SPACING, _TRUST)[0]
        evidence = [lawful, together, _wall_evidence(ground, drives, fit, reach)]
        fit = adjusted(drives, fit, evidence, number % 3 == 2, drives.turning)[0]
        poses = fit.poses._replace(places=_inside(ground, fit.poses.places))
        fit = Fit(poses, fit.calibrations, np.minimum(fit.slips, _MOST_SLIP))
    steps = drives.step_poses(fit.poses, fit.calibrations)
    layout = Layout(fit.poses, steps, misfits, fit.slips, fit.calibrations, receivers)
    return layout, refitted(radio, drives, fit.poses, trust_of(misfits))


def _inside(ground: Ground, places: Points) -> Points:
    rows, columns = ground.shape
    return np.asarray(places.real.clip(0, columns * CELL) + 1j * places.imag.clip(0, rows * CELL))


def _offsets(radio: RadioMap, drives: Drives, poses: Poses) -> Values:
    """By robot: dB by which it hears louder than the law says, and its left than its right."""
    count, shares = len(drives.names), patch_shares(poses.places + 1e4 * drives.robots)
    sums, readings = np.zeros((2, count, 2))
    for landmark, heard in zip(drives.landmarks, drives.heard, strict=True):
        places, law = poses.places[heard.keyframes], radio.law_of(landmark)
        terms, toward = radio.paths[landmark].terms(places)
        lefts, robots = 1j * np.exp(1j * poses.headings[heard.keyframes]), drives.robots[heard.keyframes]
        missing = (
            heard.levels - law.levels(terms),
            heard.differences - law.contrasts(terms) * (toward * lefts.conj()).real,
        )
        for column, weights in enumerate(shares[heard.keyframes] * [np.ones(len(places)), heard.pairs > 0]):
            sums[:, column] += np.bincount(robots, weights * missing[column], count)
            readings[:, column] += np.bincount(robots, weights, count)
    return np.asarray(sums / (readings + _OFFSET_PATCHES))


def _law_evidence(radio: RadioMap, drives: Drives, poses: Poses) -> tuple[Evidence, Values]:
    """The law errs alike at each visit, so it may misplace each room as a whole."""
    fields = (
        radio.lawful_field(landmark, poses.places[heard.keyframes])
        for landmark, heard in zip(drives.landmarks, drives.heard, strict=True)
    )
    (own, shifts, residuals), misfits = evidence_from(fields, drives, poses, _LAW_SPACING, _TRUST)
    count = shifts.shape[1]
    return Evidence(
        sparse.vstack([own, sparse.csr_matrix((count, own.shape[1]))]),
        sparse.vstack([shifts, sparse.diags(np.tile(1 / _MISPLACED, count // 3))]),
        np.r_[residuals, np.zeros(count)],
    ), misfits


def _wall_evidence(ground: Ground, drives: Drives, fit: Fit, reach: float) -> Evidence:
    """A robot that bumped facing a wall was at that wall, and no robot was inside one."""
    places, headings = drives.step_poses(fit.poses, fit.calibrations)
    room = ground.room_at(places)
    slopes = [way * (ground.room_at(places + way * _SLOPE_STEP) - room) for way in (1, 1j, -1, -1j)]
    away = (total := np.sum(slopes, axis=0)) / (abs(total) + _SLOPE_STEP / 4)
    touching = drives.bumped & ~drives.held & ~drives.at_cliff & ((away * np.exp(-1j * headings)).real < 0.2)
    steps = np.flatnonzero(touching | (room < 0))
    keyframes, away, room = drives.owners[steps], away[steps], room[steps]
    # A contact far from any wall was with furniture, and a drive deep in one shows that the plan is wrong.
    weights = (
        1
        / (_WALL_ERROR + reach / 4)
        / (1 + (2 * room / reach) ** 2)
        / np.sqrt(np.bincount(keyframes)[keyframes])
    )
    rows = np.arange(len(steps))
    lever = (1j * (places[steps] - fit.poses.places[keyframes]) * away.conj()).real
    entries = [
        (rows, 3 * keyframes + n, one * weights) for n, one in enumerate((away.real, away.imag, lever))
    ]
    own = sparse_rows(entries, len(rows), 3 * drives.count)
    return Evidence(own, sparse.csr_matrix((len(rows), 0)), -room * weights)
