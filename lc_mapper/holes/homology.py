"""Exact first homology of a complex, with coefficients modulo 2.

Each edge gets an annotation: a bit mask with one bit per hole. A cycle's class is the exclusive-or
of its edges' annotations, and is 0 exactly if triangles fill the cycle.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.map.complex import Edge, LandmarkComplex


class Homology:
    """Finds the holes by adding landmarks one by one.

    A landmark whose earlier neighbours fall into several groups opens a hole for each further group. A cycle
    among those neighbours closes one.

    >>> Homology(LandmarkComplex([(1, 2), (2, 3), (1, 3), (3, 4, 5), (9,)])).betti
    (2, 1)
    """

    def __init__(self, complex_: LandmarkComplex) -> None:
        self.annotations: dict[Landmark, dict[Landmark, int]] = {one: {} for one in complex_.landmarks}
        for a, b in complex_.edges:
            self.annotations[a][b] = self.annotations[b][a] = 0
        self._component: dict[Landmark, int] = {}
        self.components = 0
        for root in sorted(self.annotations):
            if root not in self._component:
                self._flood(root)
        rank = {landmark: number for number, landmark in enumerate(self._component)}
        births: list[Landmark] = []
        closed = BitBasis()
        for (landmark, number), link in zip(rank.items(), _lower_links(complex_, list(rank)), strict=True):
            earlier = sorted(one for one in self.annotations[landmark] if rank[one] < number)
            self._attach(landmark, earlier, link, births, closed)
        # For each bit, a landmark on a cycle whose class has that bit as its highest.
        self.births = [landmark for bit, landmark in enumerate(births) if bit not in closed.pivots]
        self._renumber(len(births), closed)

    @property
    def betti(self) -> tuple[int, int]:
        """The numbers of pieces and of holes."""
        return self.components, len(self.births)

    def cycle_class(self, cycle: Iterable[Landmark]) -> int:
        mask = 0
        for a, b in cycle_edges(cycle):
            mask ^= self.annotations[a][b]
        return mask

    def cone(
        self, link: Iterable[Edge], members: Iterable[Landmark]
    ) -> tuple[list[dict[Landmark, int]], set[int]]:
        """What a new landmark that spans triangles with the edges of `link` would do.

        Returns the groups that `members` fall into, each with the classes of paths from its first
        member, and the classes of the cycles that the new triangles would fill.
        """
        neighbours: dict[Landmark, list[Landmark]] = {one: [] for one in members}
        for a, b in link:
            neighbours[a].append(b)
            neighbours[b].append(a)
        groups: list[dict[Landmark, int]] = []
        filled = set()
        for first in neighbours:
            if any(first in group for group in groups):
                continue
            group, queue = {first: 0}, [first]
            for a in queue:
                here, annotations = group[a], self.annotations[a]
                for b in neighbours[a]:
                    mask = here ^ annotations[b]
                    if b not in group:
                        group[b] = mask
                        queue.append(b)
                    elif group[b] != mask:
                        filled.add(group[b] ^ mask)
            groups.append(group)
        return groups, filled

    def _flood(self, root: Landmark) -> None:
        self._component[root] = self.components
        queue = [root]
        for landmark in queue:
            for other in sorted(one for one in self.annotations[landmark] if one not in self._component):
                self._component[other] = self.components
                queue.append(other)
        self.components += 1

    def _attach(
        self,
        landmark: Landmark,
        earlier: list[Landmark],
        link: Iterable[Edge],
        births: list[Landmark],
        closed: BitBasis,
    ) -> None:
        groups, filled = self.cone(link, earlier)
        for mask in filled:
            closed.add(mask)
        for number, group in enumerate(sorted(groups, key=len, reverse=True)):
            opened = 1 << len(births) if number else 0
            if number:
                births.append(landmark)
            for other, mask in group.items():
                self.annotations[landmark][other] = self.annotations[other][landmark] = mask ^ opened

    def _renumber(self, bits: int, closed: BitBasis) -> None:
        """Express every annotation in the holes that stayed open."""
        values: list[int] = []
        known = {0: 0}

        def value(mask: int) -> int:
            if mask not in known:
                known[mask] = 0
                for bit in _bits(mask):
                    known[mask] ^= values[bit]
            return known[mask]

        holes = 0
        for bit in range(bits):
            if bit in closed.pivots:
                values.append(value(closed.pivots[bit] ^ (1 << bit)))
            else:
                values.append(1 << holes)
                holes += 1
        for annotations in self.annotations.values():
            for other, mask in annotations.items():
                if mask:
                    annotations[other] = value(mask)


def cycle_edges(cycle: Iterable[Landmark]) -> list[Edge]:
    """Each landmark of a cycle with the next, and the last with the first."""
    landmarks = list(cycle)
    return list(zip(landmarks, landmarks[1:] + landmarks[:1], strict=True))


def _lower_links(complex_: LandmarkComplex, order: list[Landmark]) -> Iterator[Iterable[Edge]]:
    """For each landmark in turn, the far sides of the triangles in which it comes last."""
    ids = np.array(order, np.int64)
    by_id = ids.argsort()
    corners = np.fromiter(chain.from_iterable(complex_.triangles), np.int64).reshape(-1, 3)
    ranks = np.sort(by_id[np.searchsorted(ids[by_id], corners)], axis=1)
    ranks = ranks[ranks[:, 2].argsort()]
    for first, last in pairwise(np.searchsorted(ranks[:, 2], np.arange(len(order) + 1)).tolist()):
        yield zip(*ids[ranks[first:last, :2]].T.tolist(), strict=True)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (bit := mask.bit_length() - 1)
        mask ^= 1 << bit
