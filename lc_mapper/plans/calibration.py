"""Fitting a building's radio law to what robots have heard."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import optimize, special

from lc_core.landmarks import Landmark
from lc_mapper.charting.drives import Drives, Poses
from lc_mapper.plans.propagation import Paths, RadioLaw
from lc_mapper.plans.radio_map import RadioMap
from lc_navigation.places.atlas import Points, Values

# Standard deviations in dB between buildings, for the fields of a RadioLaw from `level` to `faintest`.
_SPREADS = np.array([12.0, 4.0, 4.0, 2.0, 6.0])
_LEAST = np.array([-110.0, 8.0, 0.0, 0.0, -130.0])  # dB; the least that those fields can be
_LEVEL_ERROR = 4.5  # dB by which a keyframe's level misses the law, as in public recordings
_PATCH = 1.5  # metres along a patch of floor, whose readings of one beacon share their error and count as one
_POWER_PATCHES = 5.0  # patches that a beacon's usual power counts as; beacons differ by less than patches do
_MOST_READINGS = 20_000  # in a fit of the law; more change nothing
_CONTRAST_PATCHES = 4.0  # patches that the usual contrast counts as

_MOST_KEYFRAMES = 80  # that a fit without poses uses
_LOUDEST = 16  # beacons of a keyframe that it uses, since fainter ones are often missed
_AROUND = 12.0  # metres from its loudest beacon within which a keyframe's place is sought
_MOST_PLACES = 400  # that are tried for a keyframe
_ALIKE = 3.0  # keyframes in a row that count as one, since their errors last
# The laws that are tried, in dB: slopes, losses in the first wall, and levels around the one that fits on
# average.
_SLOPES, _WALLS, _LEVELS = np.arange(10.0, 36, 5), np.arange(0.0, 13, 2.5), np.arange(-9.0, 10, 1.5)


def law_without_poses(drives: Drives, paths: Mapping[Landmark, Paths], floor: Points) -> RadioLaw:
    """The law under which each keyframe best fits some place of the floor, whichever that is.

    It needs no first guess, so it also finds a law under which a localiser would have been lost.
    """
    usual, known = RadioLaw(), drives.only(paths)
    if not known.landmarks:
        return usual
    rows = known.matrix([one.levels for one in known.heard])[:: -(-known.count // _MOST_KEYFRAMES)]
    tables = [
        _residual_terms([paths[known.landmarks[one]] for one in row.indices], row.data, floor)
        for row in rows
        if row.nnz
    ]
    if not tables:
        return usual
    slopes, walls = (one.ravel() for one in np.meshgrid(_SLOPES, _WALLS))
    factors = np.array([np.ones(len(slopes)), slopes, walls])
    means = [table.mean(axis=1) @ factors for table in tables]  # by place and law: the level at a metre
    scatters = [
        np.square(table @ factors - one[:, None]).sum(axis=1)
        for table, one in zip(tables, means, strict=True)
    ]
    scatters = [one / (2 * _LEVEL_ERROR**2) for one in scatters]
    usual_levels = [
        (special.softmax(-one, axis=0) * mean).sum(axis=0) for one, mean in zip(scatters, means, strict=True)
    ]
    levels = np.add.outer(_LEVELS, np.median(usual_levels, axis=0))
    fits = sum(
        special.logsumexp(
            -scatter - table.shape[1] / 2 * ((mean - levels[:, None]) / _LEVEL_ERROR) ** 2, axis=1
        )
        for table, mean, scatter in zip(tables, means, scatters, strict=True)
    )
    laws = np.array(np.broadcast_arrays(levels, slopes, walls)).reshape(3, -1).T
    alike = max(_ALIKE * len(tables) / known.count, 1)
    chances = special.softmax(
        np.ravel(fits) / alike - (((laws - usual[:3]) / _SPREADS[:3]) ** 2).sum(axis=1) / 2
    )
    level, slope, wall = (chances @ laws).tolist()
    faintest = min(usual.faintest, float(rows.data.min()))
    return usual._replace(
        level=level,
        slope=slope,
        wall=wall,
        further_wall=wall * usual.further_wall / usual.wall,
        faintest=faintest,
    )


def _residual_terms(paths: list[Paths], levels: Values, floor: Points) -> Values:
    """By place and beacon: the level that was heard, and the terms that slope and wall loss multiply."""
    loudest, usual = np.argsort(-levels)[:_LOUDEST], RadioLaw()
    gaps = abs(floor - paths[loudest[0]].beacon)
    places = floor[gaps <= max(_AROUND, gaps.min())]
    places = places[np.random.default_rng(0).permutation(len(places))[:_MOST_PLACES]]
    terms = np.array([paths[one].terms(places)[0] for one in loudest]).T
    walls = terms[:, 1] + terms[:, 2] * usual.further_wall / usual.wall
    return np.stack(np.broadcast_arrays(levels[loudest], terms[:, 0], walls), axis=2)


def patch_shares(places: Points) -> Values:
    """Weights for readings at these places, such that each patch of floor counts as at most one."""
    patches = np.unique(np.rint(places / _PATCH), return_inverse=True)[1]
    return np.asarray(1 / (np.bincount(patches)[patches] + 1))


def refitted(radio: RadioMap, drives: Drives, poses: Poses, trust: Values) -> RadioMap:
    """Fit the law and each beacon's power, given where keyframes were made and how far that is trusted."""
    columns = []
    for number, (landmark, heard) in enumerate(zip(drives.landmarks, drives.heard, strict=True)):
        places, paths = poses.places[heard.keyframes], radio.paths[landmark]
        terms, toward = paths.terms(places)
        sides = (toward * -1j * np.exp(-1j * poses.headings[heard.keyframes])).real * (heard.pairs > 0)
        weights = patch_shares(places) * trust[heard.keyframes] * paths.covers(places)
        columns.append(
            [*terms, heard.levels, sides, heard.differences, weights, np.full(len(places), number)]
        )
    table = np.hstack(columns)
    terms, (levels, sides, differences, weights, owners) = table[:3], table[3:]
    owners = owners.astype(np.intp)
    law = radio.law
    some = slice(None, None, -(-len(levels) // _MOST_READINGS))
    powers = np.array([radio.powers.get(one, 0.0) for one in drives.landmarks])
    for _ in range(2):
        law = _fitted_law(law, terms[:, some], (levels - powers[owners])[some], weights[some] * some.step)
        missing = levels - law.levels(terms)
        robust = weights / (1 + ((missing - powers[owners]) / (2 * _LEVEL_ERROR)) ** 2)
        powers = np.bincount(owners, robust * missing) / (np.bincount(owners, robust) + _POWER_PATCHES)
    design, usual = np.array([sides * (1 - terms[1]), sides * terms[1]]), np.array(RadioLaw()[5:])
    normal = design * weights @ design.T + _CONTRAST_PATCHES * np.eye(2)
    contrast, hidden = np.linalg.solve(normal, design @ (weights * differences) + _CONTRAST_PATCHES * usual)
    law = law._replace(contrast=max(float(contrast), 0.0), hidden_contrast=max(float(hidden), 0.0))
    return replace(radio, law=law, powers=dict(zip(drives.landmarks, powers.tolist(), strict=True)))


def _fitted_law(law: RadioLaw, terms: Values, levels: Values, weights: Values) -> RadioLaw:
    usual = np.array(RadioLaw()[:5])

    def residuals(values: Values) -> Values:
        errors = (RadioLaw(*values).levels(terms) - levels) / _LEVEL_ERROR
        softened = errors / (1 + errors**2 / 4) ** 0.25  # so that a misplaced beacon does not bend the law
        return np.concatenate([np.sqrt(weights) * softened, (values - usual) / _SPREADS])

    start = np.maximum(law[:5], _LEAST + 0.01)
    found = optimize.least_squares(residuals, start, bounds=(_LEAST, np.inf), ftol=1e-4, max_nfev=15).x
    return RadioLaw._make([*found.tolist(), *law[5:]])
