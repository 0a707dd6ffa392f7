"""Which landmarks and edges a map's closures take away from its routes.

A long edge stands for a chain of short ones. So it is barred too if that chain passes something closed.
"""

import zlib
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.map.closed_discs import Disc, closed_discs
from lc_mapper.map.keep_out import describe_ends
from lc_mapper.map.site_map import SiteMap
from lc_navigation.places.frames import local_map_at
from lc_navigation.protocol import Barriers, Zone

_Mask = NDArray[np.bool_]


class Barring:
    """Finds the closed edges. `edges` marks them among the entries of `weights`, which has both ways."""

    def __init__(self, site: SiteMap, landmarks: Sequence[Landmark], weights: sparse.csr_matrix) -> None:
        self._site, self._landmarks = site, landmarks
        # Squared, so that several short edges are shorter than a long one.
        self._lengths = ((weights + weights.T) / 2).power(2).tocsr().sorted_indices()
        self._origins = np.repeat(np.arange(len(landmarks)), np.diff(weights.indptr))
        self._targets = weights.indices
        self._closed, self.edges = np.zeros(len(landmarks), bool), np.zeros(weights.nnz, bool)
        self._discs: list[tuple[Disc, str]] = []  # each with the name of its closure
        for ends, radius, _ in site.closures:
            if discs := closed_discs(site, ends, radius):
                self._bar_discs(discs, describe_ends(site, ends))
            elif all(beside := [site.landmark_at(end) for end in ends]):
                self._bar_landmarks(np.searchsorted(landmarks, beside).tolist())
        self.edges |= self._closed[self._origins] | self._closed[self._targets]
        self.edges |= self._shortcuts()

    @property
    def barriers(self) -> Barriers:
        ids, atlas = np.array(self._landmarks), self._site.places.atlas
        between_open = self.edges & ~(self._closed[self._origins] | self._closed[self._targets])
        ends = np.column_stack([self._origins, self._targets])[between_open & (self._origins < self._targets)]
        closed, steps = ids[self._closed].tolist(), list(map(tuple, ids[ends].tolist()))
        zones = tuple(
            Zone(local_map_at(atlas, centre), radius, name) for (centre, radius), name in self._discs if atlas
        )
        version = zlib.crc32(repr((closed, steps, zones)).encode()) or 1
        return Barriers(version, frozenset(closed), frozenset(steps), zones)

    def _bar_discs(self, discs: list[Disc], name: str) -> None:
        atlas = self._site.places.atlas
        assert atlas  # since there are discs
        self._discs += [(disc, name) for disc in discs]
        spots = np.array(
            [atlas.spots[atlas.index[one]] if one in atlas.index else np.nan for one in self._landmarks]
        )
        starts, spans = spots[self._origins], spots[self._targets] - spots[self._origins] + 1e-9
        with np.errstate(invalid="ignore"):
            for centre, radius in discs:
                along = np.clip(((centre - starts) / spans).real, 0, 1)
                self.edges |= abs(starts + along * spans - centre) < radius
                self._closed |= abs(spots - centre) < radius

    def _bar_landmarks(self, ends: list[int]) -> None:
        if len(set(ends)) == 1:
            self._closed[ends[0]] = True
            return
        if self._lengths[ends[0], ends[1]]:
            self._bar_across(*ends)
            return
        _, following = csgraph.dijkstra(self._lengths, indices=ends[1], return_predecessors=True)
        chain = ends[:1]
        while following[chain[-1]] >= 0:
            chain.append(int(following[chain[-1]]))
        self._closed[chain[1:-1]] = True
        for first, second in pairwise(chain):
            self._bar_across(first, second)

    def _bar_across(self, first: int, second: int) -> None:
        """Bar an edge, and those beside it that would lead through the same door."""
        to_first, to_second = csgraph.dijkstra(self._lengths, indices=[first, second])
        direct = self._lengths[[first, second]].toarray()
        side, origins, targets = to_first < to_second, self._origins, self._targets
        # One that is nearer to an end by way of others lies elsewhere, and is only just heard with both.
        adjoining = np.where(side, direct[0], direct[1]) <= np.minimum(to_first, to_second) * (1 + 1e-9)
        beside = direct.all(axis=0) & adjoining
        beside[[first, second]] = True
        self.edges |= beside[origins] & beside[targets] & (side[origins] != side[targets])

    def _shortcuts(self) -> _Mask:
        """Find edges that pass the same place as a barred one. Each must form a triangle with it."""
        if not self.edges.any():
            return self.edges
        cut = self._lengths.copy()
        cut.data = self.edges.astype(float)
        beside = (cut @ self._lengths + self._lengths @ cut).tocsr()
        edges = np.flatnonzero(np.asarray(beside[self._origins, self._targets]).ravel())
        if not len(edges):
            return self.edges
        sources = np.unique(np.r_[self._origins[edges], self._origins[self.edges]])
        remaining = self._lengths.copy()
        remaining.data[self.edges] = 0
        remaining.eliminate_zeros()
        rows, columns = (np.searchsorted(sources, ends[edges]) for ends in (self._origins, self._targets))
        before, after = (
            csgraph.dijkstra(lengths[sources][:, sources])[rows, columns]
            for lengths in (self._lengths, remaining)
        )
        barred = np.zeros_like(self.edges)
        barred[edges] = after > before * (1 + 1e-9)
        return barred
