"""Which keyframes the map can do without, so that it stops growing and follows a changing building."""

import numpy as np

from lc_mapper.charting.drives import Drives
from lc_mapper.charting.layout import Layout
from lc_navigation.places.atlas import Indices

_STRETCH = 64  # keyframes that are kept or dropped together; a layout needs unbroken stretches
_CELL = 0.8  # metres along the cells in which passes are counted; drives this close teach much the same
_NEWEST = 12  # newest stretches that each cell keeps; about what an exploration leaves
# Newest stretches with contact that each cell keeps; counted apart, since trips seldom touch walls.
_NEWEST_CONTACTS = 5
# Share of a stretch's cells that must want it for it to be kept; near 0, hardly any would be dropped.
_WANTED_SHARE = 0.3
# A stretch is also kept if it is among this many newest in two cells, so that rarely driven floor stays
# mapped.
_RARE = 3


def superseded(drives: Drives, layout: Layout, serials: Indices) -> list[int]:
    """The serial numbers of the stretches that newer ones have covered nearly everywhere."""
    firsts = drives.window_starts(_STRETCH)
    stretches, ages = np.cumsum(firsts) - 1, -serials[firsts]
    grid = layout.keyframes.places / _CELL
    cells = grid.imag.astype(np.int64) * 2**20 + grid.real.astype(np.int64)
    touched = np.bincount(drives.owners, drives.bumped) > 0
    kinds = np.r_[2 * cells, 2 * cells[touched] + 1]
    owners = np.r_[stretches, stretches[touched]]
    # In order of cell, and within a cell of age.
    kinds, _, owners = np.unique([kinds, ages[owners], owners], axis=1)
    rank = np.arange(len(kinds)) - np.searchsorted(kinds, kinds)
    wanted = np.bincount(owners, rank < np.where(kinds % 2, _NEWEST_CONTACTS, _NEWEST)) / np.bincount(owners)
    kept = (wanted >= _WANTED_SHARE) | (np.bincount(owners, (rank < _RARE) & (kinds % 2 == 0)) >= 2)
    # Robots keep off a known drop, so no newer stretch would tell of it.
    at_cliff = drives.owners[drives.at_cliff]
    at_cliff = at_cliff[np.argsort(-serials[at_cliff])]
    kept[stretches[at_cliff[np.unique(cells[at_cliff], return_index=True)[1]]]] = True
    return list(serials[~kept[stretches]].tolist())
