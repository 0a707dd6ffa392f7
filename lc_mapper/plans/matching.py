"""Working out, from a drive, which beacon hangs at which mark of a plan.

With the right pairs, the levels of each moment fit some place of the floor. That needs no layout, which a
short drive may not give. Expectation-maximisation finds places and pairs in turn, from many first guesses.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse, special
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.charting.drives import Drives
from lc_navigation.places.atlas import CELL, Atlas, Indices, Points, Values

_POOLED = 3  # keyframes, about a metre, whose levels are averaged into one moment
_MOST_MOMENTS, _MOST_PLACES = 300, 1000  # that are compared; more take longer, and say the same
_LEVEL_ERROR = 4.5  # dB by which a moment's level misses the plan's prediction
_EXPLAINED = 0.85  # share of the levels' spread that the plan predicts; the rest is that error
_OWN_POWER = 0.67  # share of a beacon's mean misfit that is put down to its being louder or fainter
_NEIGHBOURS = 4  # of each beacon, in the first guess at how they lie to each other
_DETOUR = 3.0  # factor on the gap between beacons that are not neighbours, so that paths prefer those
_LOUDNESS = 15.0  # dB that make a beacon count ten times as much in that guess
_TURNS = 24  # of each guess that are tried, also with its mirror image
_TEMPERATURES = 8.0, 6.0, 4.0, 3.0, 2.0, 2.0, 1.5, 1.0, 1.0  # of the rounds; a hot one lets wrong pairs part
_SHAKES, _SHAKE = 40, 2.5  # further guesses, which move each beacon of the best so far by about these metres
_OVERRULING = 1e9  # in a cost or a fit: more than any evidence
_ALIKE = 4.0  # moments that count as one, since their errors last
# Log-likelihoods by which a pair must beat each solution without it: if a robot came near, and if none did.
_SURE, _SURE_FROM_AFAR = 5.0, 15.0
_PASSED = 8.0  # dB below the others' loudest levels that a beacon's must reach; else no robot came near


class Pairing(NamedTuple):
    """The beacon that suits a mark best."""

    heard: Landmark
    sure: bool


class _Solution(NamedTuple):
    fit: float  # log-likelihood
    marks: Indices  # of each beacon; those from the plan's count on mean none


class _Comparison:
    """The levels of moments against those that the plan predicts at places, both apart from a gain."""

    def __init__(self, drives: Drives, planned: Atlas) -> None:
        each = np.arange(drives.count)
        pooling = sparse.csr_matrix((np.ones(drives.count), (each // _POOLED, each)))
        pooling = pooling[:: pooling.shape[0] // _MOST_MOMENTS + 1]
        counts = (pooling @ drives.matrix([np.ones(len(one.levels)) for one in drives.heard])).toarray()
        levels = (pooling @ drives.matrix([one.levels for one in drives.heard])).toarray() / counts.clip(1)
        places = np.random.default_rng(0).permutation(np.argwhere(planned.open_cells) @ [1j, 1] * CELL)
        predicted = planned.expected(np.arange(len(planned.index)), places[:_MOST_PLACES])[0]
        usual = max(int(np.median((counts > 0).sum(axis=1))), 2)
        loud = np.sort(np.where(counts, levels, -np.inf), axis=1)[:, -usual:]
        loud, loud_on_plan = loud[np.isfinite(loud)], np.sort(predicted, axis=1)[:, -usual:]
        self._known = np.equal.outer(drives.landmarks, planned.landmarks)  # the pairs that are listed already
        self.heard: Values = np.minimum(counts, 1)
        self.levels: Values = (levels - loud.mean()) * self.heard
        self._predicted = (
            (predicted - loud_on_plan.mean()) * _EXPLAINED * loud.std() / (loud_on_plan.std() + 1e-9)
        )

    def improved(self, marks: Indices) -> _Solution:
        for temperature in _TEMPERATURES:
            marks = _assigned(self._costs(special.softmax(self._fits(marks) / temperature, axis=1)))
        return self.solution(marks)

    def solution(self, marks: Indices) -> _Solution:
        beacons, known = np.nonzero(self._known)
        fit = special.logsumexp(self._fits(marks), axis=1).sum() / _ALIKE
        return _Solution(float(fit - _OVERRULING * np.count_nonzero(marks[beacons] != known)), marks)

    def _costs(self, chances: Values) -> Values:
        """The misfit of each beacon at each mark, less that at none, given where each moment may be."""
        means, squares = chances @ self._predicted, chances @ self._predicted**2
        louder = self.levels.sum(axis=0)[:, None] - self.heard.T @ means
        misfit = (self.levels**2).sum(axis=0)[:, None] - 2 * self.levels.T @ means + self.heard.T @ squares
        misfit -= _OWN_POWER * louder**2 / (self.heard.sum(axis=0)[:, None] + 1)
        return np.asarray(misfit - self._unmarked[:, None] - _OVERRULING * self._known)

    @property
    def _unmarked(self) -> Values:
        """The misfit of each beacon if it is not on the plan, and so sounds alike everywhere."""
        return np.asarray(
            (self.levels**2).sum(axis=0) - self.levels.sum(axis=0) ** 2 / self.heard.sum(axis=0).clip(1)
        )

    def _fits(self, marks: Indices) -> Values:
        """The log-likelihood of each moment at each place."""
        marked = marks < self._predicted.shape[1]
        levels = self.levels[:, marked]
        heard = self.heard[:, marked]
        predicted = self._predicted[:, marks[marked]].T
        squares = (levels**2).sum(axis=1)[:, None] - 2 * levels @ predicted + heard @ predicted**2
        return np.asarray(-(squares + self._unmarked[~marked].sum() / len(levels)) / (2 * _LEVEL_ERROR**2))


def pair_with_marks(drives: Drives, planned: Atlas, learnt: Atlas | None = None) -> dict[Landmark, Pairing]:
    """By the id of each mark that some beacon suits. A `learnt` atlas gives further first guesses.

    A mark whose own id was heard keeps it. One such mark settles a floor that looks alike from two sides.
    """
    comparison, places = _Comparison(drives, planned), planned.spots
    shapes = [_rough_shape(comparison)]
    if learnt and learnt.index.keys() >= set(drives.landmarks):
        shapes.append(learnt.spots[[learnt.index[one] for one in drives.landmarks]])
    guesses = (guess for shape in shapes for guess in _laid_on(shape, places))
    solutions = [comparison.improved(_assigned(abs(guess[:, None] - places) ** 2)) for guess in guesses]
    for noise in np.random.default_rng(0).normal(0, _SHAKE, (_SHAKES, len(drives.landmarks), 2)) @ [1, 1j]:
        guess = places.take(_best(solutions).marks, mode="clip") + noise
        solutions.append(comparison.improved(_assigned(abs(guess[:, None] - places) ** 2)))
    while True:
        best = _best(solutions)
        solutions += map(comparison.solution, _swaps(best.marks, places))
        if _best(solutions) is best:
            break
    peaks = np.array([np.sort(one.levels)[-3:].mean() for one in drives.heard])
    fits, marks = np.array([one.fit for one in solutions]), np.array([one.marks for one in solutions])
    leads = best.fit - np.where(marks != best.marks, fits[:, None], -np.inf).max(axis=0)
    passed = peaks > np.percentile(peaks[best.marks < len(places)], 75) - _PASSED
    sure = leads > np.where(passed, _SURE, _SURE_FROM_AFAR)
    return {
        int(planned.landmarks[mark]): Pairing(beacon, certain)
        for beacon, mark, certain in zip(drives.landmarks, best.marks, sure.tolist(), strict=True)
        if mark < len(places)
    }


def _best(solutions: list[_Solution]) -> _Solution:
    return max(solutions, key=lambda one: one.fit)


def _assigned(costs: "NDArray[np.floating[Any]]") -> Indices:
    """The column of each row for the least sum. Rows that are left over get the number of columns."""
    marks = np.full(len(costs), costs.shape[1])
    rows, columns = optimize.linear_sum_assignment(costs)
    marks[rows] = columns
    return marks


def _swaps(marks: Indices, places: Points) -> Iterator[Indices]:
    """The same pairs, except that one beacon has a neighbouring mark, and that mark's beacon has its own."""
    for beacon in np.flatnonzero(marks < len(places)):
        for other in np.argsort(abs(places - places[marks[beacon]]))[1 : _NEIGHBOURS + 1]:
            swapped = np.where(marks == other, marks[beacon], marks)
            swapped[beacon] = other
            yield swapped


def _laid_on(shape: Points, places: Points) -> Iterator[Points]:
    """A shape in each orientation, stretched over the marks."""
    shape = shape - shape.mean()
    for turn in np.exp(1j * math.tau * np.arange(_TURNS) / _TURNS):
        for turned in (shape * turn, shape.conj() * turn):
            x, y = (
                part(turned) * part(places).std() / (part(turned).std() + 1e-9) for part in (np.real, np.imag)
            )
            yield x + 1j * y + places.mean()


def _rough_shape(comparison: _Comparison) -> Points:
    """How the beacons lie to each other, by Isomap: those that are loud together are neighbours."""
    loud = comparison.heard * 10 ** (comparison.levels / _LOUDNESS)
    loud /= np.linalg.norm(loud, axis=0) + 1e-9
    gaps = np.sqrt(-np.log(np.clip(loud.T @ loud, 1e-6, 1 - 1e-6)))
    near = gaps <= np.sort(gaps, axis=1)[:, min(_NEIGHBOURS, len(gaps) - 1), None]
    squares = csgraph.shortest_path(np.where(near, gaps, _DETOUR * gaps), directed=False) ** 2
    centred = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()
    values, vectors = np.linalg.eigh(centred)
    return np.asarray(vectors[:, -2:] * np.sqrt(abs(values[-2:])) @ [1j, 1])
