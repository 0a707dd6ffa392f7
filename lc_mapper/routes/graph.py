"""The complex's edges as a weighted graph, frozen at one moment."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lc_core.landmarks import Landmark
from lc_mapper.charting.chart import Chart
from lc_mapper.charting.walks import LONGEST_WALK
from lc_mapper.map.complex import Edge, LandmarkComplex
from lc_mapper.map.site_map import SiteMap
from lc_mapper.routes.barring import Barring
from lc_navigation.protocol import Barriers

_Indices = NDArray[np.intp]

_EDGE_COST = 0.2  # cost that every edge has, so that of two like routes the one with fewer hops wins
# Cost, divided by the share of the time that an edge's ends are heard together; a stray edge costs ever more
# as observations without it mount.
_RARITY_COST = 0.1
# Cost of an edge whose far end was never heard on visits to its near end, so that a robot there has nothing
# to steer at; worth a detour of several edges.
_UNSIGHTED_COST = 4.0
# By radio: cost for each unit of the odds that an edge cannot be driven. An untried edge has odds of 2, so
# routes keep to driven ones.
_UNDRIVEN_COST = 5.0
# Cost of an edge at a beacon that is carried about; so high that routes use it only if they must.
_CARRIED_COST = 100.0
# Times as many neighbours as its neighbours have, from which a beacon counts as carried about; less would
# catch fixed ones in open halls.
_CARRIED_DEGREE = 2.5
# Cost for each failed attempt to drive an edge, which successes shrink; one failure is worth a detour of
# several edges.
_BLOCKED_COST = 4.0
# Hearing ranges driven between two landmarks that are hardly ever heard together; they can be at most 2
# apart.
_LONGEST_EDGE = 1.7
# Cost for each metre by which the drive along an edge exceeds the straight line, so that direct edges win.
_DETOUR_COST = 1.0
# Further cost for each metre of an edge's detour, in routes only, so that they name the landmarks on the way
# round a wall.
_WALL_COST = 3.0


class Graph:
    """The edges with their costs. Landmarks are numbered in the order of their ids.

    An edge costs little if its ends are usually heard together, which means that they are close. It
    costs more if robots at one end did not hear the other, or set out along it and gave up.
    """

    def __init__(self, site: SiteMap) -> None:
        complex_ = site.complex
        self.observations, self.edge_count = complex_.observations, len(complex_.edges)
        self.chart, self.closures, self.spots = site.places.chart, site.closures, site.spots
        self.landmarks: list[Landmark] = sorted(complex_.landmarks)
        self.index = {landmark: number for number, landmark in enumerate(self.landmarks)}
        self.weights = overlaps(complex_, self.landmarks)  # [origin, target]
        self._overlap = overlap = self.weights.data
        origins = np.repeat(np.arange(len(self.landmarks)), np.diff(self.weights.indptr))
        self._keys = origins * len(self.landmarks) + self.weights.indices
        surcharges = self._doubts(site) if site.by_radio else self._surcharges(site, origins)
        detours = np.zeros(len(overlap))  # metres, where places show them
        if site.by_radio and site.places.chart:
            surcharges, detours = self._walked(site.places.chart, surcharges, site.placeless)
        self.carried = carried = self._carried(origins)
        surcharges += _CARRIED_COST * (carried[origins] | carried[self.weights.indices])
        self.weights.data = _EDGE_COST - np.log(overlap) + _RARITY_COST / overlap + surcharges
        # A robot that knows places just drives the detour, but a route should name the landmarks on it.
        self.efforts = self.weights
        if detours.any():
            self.efforts = self.weights.copy()
            self.weights.data += _WALL_COST * detours
        self.barriers = Barriers()
        if site.closures and self.landmarks:
            barring = Barring(site, self.landmarks, self.weights)
            self.barriers = barring.barriers
            self._keep(~barring.edges)

    @cached_property
    def reversed_weights(self) -> sparse.csr_matrix:
        return self.weights.T.tocsr()

    @cached_property
    def walks(self) -> sparse.csr_matrix:
        """The chart's metres of driving between neighbouring landmarks, both ways."""
        ends, metres = _numbered(self.chart.walks if self.chart else {}, self.index)
        one_way = sparse.csr_matrix((metres, tuple(ends.T)), (len(self.landmarks),) * 2)
        return one_way + one_way.T

    def numbers(self, landmarks: Iterable[Landmark]) -> list[int]:
        """The numbers of those landmarks that the graph has."""
        return [self.index[landmark] for landmark in landmarks if landmark in self.index]

    def closest(self, landmark: Landmark, count: int) -> list[Landmark]:
        """The neighbours that a landmark is most often heard with."""
        row = slice(*self.weights.indptr[self.index[landmark] :][:2])
        numbers = self.weights.indices[row][np.argsort(-self._overlap[row], kind="stable")[:count]]
        return [self.landmarks[number] for number in numbers]

    def length(self, path: list[int]) -> float:
        """Estimate a path's length in hearing ranges. Landmarks seldom heard together are far apart."""
        keys = np.multiply(path[:-1], len(self.landmarks)) + path[1:]
        return float(_LONGEST_EDGE * (1 - self._overlap[np.searchsorted(self._keys, keys)]).sum())

    def on_edges(self, counts: Mapping[Edge, float]) -> NDArray[np.float64]:
        """Counts for directed edges, in the order of `weights.data`. Other pairs are dropped."""
        values = np.zeros(len(self._keys))
        if counts and len(values):
            ends, amounts = _numbered(counts, self.index)
            keys = ends[:, 0] * len(self.landmarks) + ends[:, 1]
            places = np.searchsorted(self._keys, keys) % len(values)
            exists = self._keys[places] == keys
            values[places[exists]] = amounts[exists]
        return values

    def _keep(self, edges: NDArray[np.bool_]) -> None:
        self._overlap, self._keys = self._overlap[edges], self._keys[edges]
        ends, shape = np.divmod(self._keys, len(self.landmarks)), self.weights.shape
        self.weights, self.efforts = (
            sparse.csr_matrix((costs.data[edges], ends), shape) for costs in (self.weights, self.efforts)
        )

    def _carried(self, origins: _Indices) -> NDArray[np.bool_]:
        """A beacon that someone carries about is heard with far more landmarks than any of those is."""
        degrees = np.diff(self.weights.indptr)
        around = np.bincount(origins, degrees[self.weights.indices], len(degrees)) / np.maximum(degrees, 1)
        return np.asarray(degrees > _CARRIED_DEGREE * np.maximum(around, 4))

    def _doubts(self, site: SiteMap) -> NDArray[np.float64]:
        """Return each edge's extra cost by radio, where it probably crosses a wall until it is driven."""
        driven, blocked = self._legs(site)
        driven_back, blocked_back = self._legs(site, backward=True)
        odds_against = (blocked + blocked_back / 2 + 0.5) / (driven + driven_back / 2 + 0.25)
        return np.asarray(_UNDRIVEN_COST * odds_against)

    def _walked(
        self, chart: Chart, doubts: NDArray[np.float64], partial: bool
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Where places are known, an edge costs the drive between its ends. Also return the detours."""
        atlas = chart.atlas
        spots = np.array([np.nan if (spot := atlas.spot_of(one)) is None else spot for one in self.landmarks])
        origins, targets = np.divmod(self._keys, len(self.landmarks))
        straight = abs(spots[origins] - spots[targets])
        walks = np.asarray(self.walks[origins, targets]).ravel() if len(origins) else np.zeros(0)
        known = np.isfinite(straight) & ((walks > 0) | (not partial))
        walks[walks == 0] = LONGEST_WALK
        detours = np.fmax(walks - straight, 0) * known
        return np.where(known, walks + _DETOUR_COST * detours, doubts), detours

    def _legs(self, site: SiteMap, backward: bool = False) -> list[NDArray[np.float64]]:
        """For each edge, the attempts that succeeded and those that failed."""
        counts: list[dict[Edge, int]] = [{}, {}]
        for (origin, target, driven), count in site.evidence.legs.items():
            counts[not driven][(target, origin) if backward else (origin, target)] = count
        return list(map(self.on_edges, counts))

    def _surcharges(self, site: SiteMap, origins: _Indices) -> NDArray[np.float64]:
        visits = np.array([site.evidence.sightings.get((one, one), 0) for one in self.landmarks], float)[
            origins
        ]
        unsighted = 1 - (self.on_edges(site.evidence.sightings) + 0.1) / (visits + 0.2)
        driven, blocked = self._legs(site)
        doubt = _UNSIGHTED_COST * unsighted**2 if site.evidence.sightings else 0.0
        return np.asarray(doubt + _BLOCKED_COST * blocked / (1 + 2 * driven))


def overlaps(complex_: LandmarkComplex, landmarks: list[Landmark]) -> sparse.csr_matrix:
    """For each two of the sorted landmarks, from 0 to 1: how much of the time they are heard together."""
    ends, amounts = _numbered(complex_.edges, dict(zip(landmarks, range(len(landmarks)), strict=True)))
    heard = np.array([complex_.landmarks[landmark] for landmark in landmarks], float)
    upper = sparse.csr_matrix(
        (amounts / np.sqrt(heard[ends[:, 0]] * heard[ends[:, 1]]), tuple(ends.T)), (len(landmarks),) * 2
    )
    return (upper + upper.T).tocsr().sorted_indices()


def _numbered(
    counts: Mapping[Edge, float], index: Mapping[Landmark, int]
) -> tuple[_Indices, NDArray[np.float64]]:
    """The pairs whose ends both have a number in the index, as those numbers, and their counts."""
    numbers = map(index.get, chain.from_iterable(counts), repeat(-1))
    ends = np.fromiter(numbers, np.intp, 2 * len(counts)).reshape(-1, 2)
    amounts = np.fromiter(counts.values(), float, len(counts))
    known = np.minimum(*ends.T) >= 0
    return (ends, amounts) if known.all() else (ends[known], amounts[known])
