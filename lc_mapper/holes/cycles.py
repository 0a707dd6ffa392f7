"""One short cycle for each hole."""

from collections.abc import Iterator

from lc_core.landmarks import Landmark
from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.holes.homology import Homology

Cycle = tuple[Landmark, ...]

# Most rounds of searching for shorter cycles; each costs searches from every cycle, for ever less gain.
_TIGHTENINGS = 4


def short_cycles(homology: Homology) -> list[Cycle]:
    """Independent simple cycles, as many as there are holes, the shortest first.

    Candidates come from breadth-first trees, as in Horton's algorithm, but only from a few roots
    near each hole. The cycles are therefore short, though not always the shortest possible.

    >>> from lc_mapper.map.complex import LandmarkComplex
    >>> ring = LandmarkComplex([(1, 2, 5), (2, 3), (3, 4), (1, 4)])
    >>> [sorted(cycle) for cycle in short_cycles(Homology(ring))]
    [[1, 2, 3, 4]]
    """
    best: dict[int, Cycle] = {}
    for bit, root in enumerate(homology.births):
        found = BitBasis()
        for classes in _search(homology, root, best):
            for mask in classes:
                found.add(mask)
            if bit in found.pivots:
                break
    searched: set[Landmark] = set()
    for _ in range(_TIGHTENINGS):
        basis = _shortest_basis(best)
        for cycle in basis:
            for root in {cycle[len(cycle) // 4], cycle[len(cycle) // 2]} - searched if len(cycle) > 4 else ():
                searched.add(root)
                for _ in zip(range(len(cycle) // 2), _search(homology, root, best), strict=False):
                    pass
        if sum(map(len, _shortest_basis(best))) == sum(map(len, basis)):
            break
    return _shortest_basis(best)


def _shortest_basis(best: dict[int, Cycle]) -> list[Cycle]:
    basis = BitBasis()
    return [
        best[mask] for mask in sorted(best, key=lambda mask: (len(best[mask]), best[mask])) if basis.add(mask)
    ]


def _search(homology: Homology, root: Landmark, best: dict[int, Cycle]) -> Iterator[set[int]]:
    """Grow a tree one level at a time. Keep better cycles in `best`; yield each level's new classes."""
    parents, classes = {root: root}, {root: 0}
    level, met = [root], {0}
    while level:
        following, new = [], set()
        for a in level:
            here = classes[a]
            for b, annotation in homology.annotations[a].items():
                there = classes.get(b)
                if there is None:
                    parents[b], classes[b] = a, here ^ annotation
                    following.append(b)
                elif (mask := here ^ annotation ^ there) not in met:
                    new.add(mask)
                    cycle = _close(parents, a, b)
                    if mask not in best or len(cycle) < len(best[mask]):
                        best[mask] = cycle
        met |= new
        yield new
        level = following


def _close(parents: dict[Landmark, Landmark], a: Landmark, b: Landmark) -> Cycle:
    """The cycle made by the edge (a, b) and the tree, from the ends' nearest common ancestor."""
    up = [a]
    while parents[up[-1]] != up[-1]:
        up.append(parents[up[-1]])
    down, ancestors = [b], set(up)
    while down[-1] not in ancestors:
        down.append(parents[down[-1]])
    return (*up[up.index(down[-1]) :: -1], *down[:-1])
