"""Sets of poses, kept small."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

PoseIds = NDArray[np.integer]

# Least mean length of runs, in cells, for packing; shorter runs save little memory, and are slow to unpack.
_SHORTEST_RUNS = 8
# Poses of a narrow view up to which their numbers are kept; listing so few anew costs more than using them.
_MOST_KEPT = 5000


class Arcs(NamedTuple):
    """For each of some cells, the consecutive headings from which a beacon is in view."""

    firsts: NDArray[np.uint8]
    lengths: NDArray[np.uint8]
    headings: int  # in a whole turn


class PoseSet:
    """Cells in rising order, each with an arc of headings unless hearing is all round.

    The cells are kept as runs of consecutive numbers. Those that hear a beacon form about one a row.

    >>> PoseSet(np.r_[3:20, 40:60]).ids[15:19].tolist()
    [18, 19, 40, 41]
    >>> sorted(PoseSet(np.r_[2, 5], Arcs(np.uint8([0, 9]), np.uint8([2, 3]), 10)).ids.tolist())
    [20, 21, 50, 51, 59]
    """

    __slots__ = ("_arcs", "_count", "_kept_ids", "_packed")

    def __init__(self, cells: NDArray[np.integer], arcs: Arcs | None = None) -> None:
        self._count, self._arcs = len(cells), arcs
        self._kept_ids: PoseIds | None = None
        # Within a run, a number stays the same distance ahead of its place in the list.
        leads = cells - np.arange(len(cells), dtype=np.int32)
        lasts = (leads[1:] != leads[:-1]).nonzero()[0]
        if (len(lasts) + 1) * _SHORTEST_RUNS > len(cells):
            self._packed: NDArray[np.integer] = cells.copy()
        else:
            bounds = np.concatenate([[-1], lasts, [len(cells) - 1]])
            self._packed = np.array([leads[bounds[1:]], bounds[1:] - bounds[:-1]], np.intp)

    @property
    def cells(self) -> NDArray[np.integer]:
        if self._packed.ndim == 1:
            return self._packed
        cells: NDArray[np.intp] = self._packed[0].repeat(self._packed[1])
        cells += np.arange(self._count)
        return cells

    @property
    def ids(self) -> PoseIds:
        """The poses' numbers, in no stated order."""
        if self._kept_ids is not None:
            return self._kept_ids
        if self._arcs is None:
            return self.cells
        ids = _along_arcs(self.cells, self._arcs)
        if len(ids) <= _MOST_KEPT:
            self._kept_ids = ids.astype(np.int32)
        return ids

    def cells_shared_with(self, other: "PoseSet") -> NDArray[np.integer]:
        """The cells, in rising order, in which some pose belongs to both sets."""
        cells, other_cells = self.cells, other.cells
        there = np.searchsorted(other_cells, cells)
        here = np.flatnonzero(there < np.searchsorted(other_cells, cells, side="right"))
        if self._arcs is None or other._arcs is None:
            return cells[here]
        mine, theirs, there = self._arcs, other._arcs, there[here]
        turn = theirs.firsts[there].astype(int) - mine.firsts[here]
        my_lengths, their_lengths = mine.lengths[here], theirs.lengths[there]
        overlap = (turn % mine.headings < my_lengths) | (-turn % mine.headings < their_lengths)
        return np.asarray(cells[here[overlap & (my_lengths > 0) & (their_lengths > 0)]])


def _along_arcs(cells: NDArray[np.integer], arcs: Arcs) -> PoseIds:
    """An arc that passes the end of the turn is two runs of numbers, and any other is one."""
    origins = cells * np.intp(arcs.headings)
    before_end = np.minimum(arcs.lengths, arcs.headings - arcs.firsts)
    passing = np.flatnonzero(before_end < arcs.lengths)
    starts = np.concatenate([origins + arcs.firsts, origins[passing]])
    lengths = np.concatenate([before_end, arcs.lengths[passing] - before_end[passing]]).astype(np.intp)
    ids: NDArray[np.intp] = (starts + lengths - lengths.cumsum()).repeat(lengths)
    ids += np.arange(len(ids))
    return ids
