"""The complex's edges as a weighted graph, frozen at one moment."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lc_mapper.complex import Edge, LandmarkComplex
from lc_mapper.site_map import SiteMap
from lc_sensing.landmarks import Landmark

Indices = NDArray[np.intp]

_EDGE_COST = 0.2
_RARITY_COST = 0.1  # makes a stray edge ever dearer as the observations without it mount
_UNSIGHTED_COST = 4.0
_BLOCKED_COST = 4.0


class Graph:
    """Landmarks are numbered in the order of their ids.

    An edge is cheap if its ends are usually heard together, which means that they are close. It is
    dear if robots at one end did not hear the other, or set out along it and gave up.
    """

    def __init__(self, site: SiteMap) -> None:
        complex_ = site.complex
        self.observations, self.edge_count = complex_.observations, len(complex_.edges)
        self.landmarks: list[Landmark] = sorted(complex_.landmarks)
        self.index = {landmark: number for number, landmark in enumerate(self.landmarks)}
        self._ids = np.array(self.landmarks, np.int64)
        heard = np.array([complex_.landmarks[landmark] for landmark in self.landmarks], float)
        self.weights = edge_matrix(complex_, self.landmarks)  # [origin, target]
        origins = np.repeat(np.arange(len(heard)), np.diff(self.weights.indptr))
        self._keys = origins * len(heard) + self.weights.indices
        overlap = self.weights.data / np.sqrt(heard[origins] * heard[self.weights.indices])
        self.weights.data = (
            _EDGE_COST - np.log(overlap) + _RARITY_COST / overlap + self._surcharges(site, origins)
        )

    @cached_property
    def reversed_weights(self) -> sparse.csr_matrix:
        return self.weights.T.tocsr()

    def numbers(self, landmarks: Iterable[Landmark]) -> list[int]:
        """The numbers of those landmarks that the graph has."""
        return [self.index[landmark] for landmark in landmarks if landmark in self.index]

    def on_edges(self, counts: Mapping[Edge, int]) -> NDArray[np.float64]:
        """Counts for directed edges, in the order of `weights.data`. Other pairs are dropped."""
        values = np.zeros(len(self._keys))
        if counts and len(values):
            ends, amounts = _numbered(counts, self._ids)
            keys = ends[:, 0] * len(self.landmarks) + ends[:, 1]
            places = np.searchsorted(self._keys, keys) % len(values)
            exists = self._keys[places] == keys
            values[places[exists]] = amounts[exists]
        return values

    def _surcharges(self, site: SiteMap, origins: Indices) -> NDArray[np.float64]:
        visits = np.array([site.evidence.sightings.get((one, one), 0) for one in self.landmarks], float)[
            origins
        ]
        unsighted = 1 - (self.on_edges(site.evidence.sightings) + 0.1) / (visits + 0.2)
        driven, blocked = (
            self.on_edges(
                {leg[:2]: count for leg, count in site.evidence.legs.items() if leg.driven == wanted}
            )
            for wanted in (True, False)
        )
        doubt = _UNSIGHTED_COST * unsighted**2 if site.evidence.sightings else 0.0
        return np.asarray(doubt + _BLOCKED_COST * blocked / (1 + 2 * driven))


def edge_matrix(complex_: LandmarkComplex, landmarks: list[Landmark]) -> sparse.csr_matrix:
    """How often each two of the sorted landmarks were heard together, in both directions."""
    ends, amounts = _numbered(complex_.edges, np.array(landmarks, np.int64))
    upper = sparse.csr_matrix((amounts, tuple(ends.T)), (len(landmarks),) * 2)
    return (upper + upper.T).tocsr().sorted_indices()


def _numbered(counts: Mapping[Edge, int], ids: NDArray[np.int64]) -> tuple[Indices, NDArray[np.float64]]:
    """The pairs whose ends are both among the sorted ids, as places there, and their counts."""
    pairs = np.fromiter(chain.from_iterable(counts), np.int64, 2 * len(counts)).reshape(-1, 2)
    ends = np.searchsorted(ids, pairs) % max(len(ids), 1)
    known = (ids[ends] == pairs).all(axis=1)
    return ends[known], np.fromiter(counts.values(), float, len(counts))[known]
