"""Finding the long straight strokes of a picture, so that what merely touches a wall can be told from it."""

import math

import numpy as np
from scipy import ndimage

from lc_placement.floor import Mask
from lc_placement.masks import grown, shifted

_SAMPLE = 20_000  # pixels of outline that tell the directions as well as all do
_MOST_DIRECTIONS = 4  # a building's two, and those of a slanting wing
_NOTABLE = 0.1  # share of the commonest direction's votes that another one needs


def main_directions(mask: Mask) -> list[float]:
    """The angles, in radians, along which most of a mask's outline lines up."""
    outline = mask & ~(shifted(mask, 1, 0) & shifted(mask, 0, 1))
    cells = np.flatnonzero(outline)
    rows, columns = np.divmod(cells[:: len(cells) // _SAMPLE + 1], mask.shape[1])
    angles, votes = np.radians(np.arange(0, 180, 1)), []
    for angle in angles:
        lines = np.round(rows * math.cos(angle) - columns * math.sin(angle)).astype(int)
        votes.append(np.sum(np.diff(np.bincount(lines - lines.min(initial=0))) ** 2))
    peaks = np.flatnonzero(votes == ndimage.maximum_filter1d(votes, 21, mode="wrap"))
    best = sorted(peaks, key=lambda one: -votes[one])[:_MOST_DIRECTIONS]
    return [float(angles[one]) for one in best if votes[one] >= _NOTABLE * votes[best[0]]]


def straight_strokes(mask: Mask, directions: list[float], length: float) -> Mask:
    """The pixels on unbroken lines of so many pixels that run in one of the directions."""
    found = np.zeros_like(mask)
    for angle in directions:
        slanting = abs(math.sin(2 * angle)) > 1e-6
        line = grown(mask, 1) if slanting else mask  # a slanting line's steps miss a pixel here and there
        steps = [(round(one * math.sin(angle)), round(one * math.cos(angle))) for one in _doublings(length)]
        for rows, columns in steps:
            line = line & shifted(line, rows, columns)
        for rows, columns in steps:
            line = line | shifted(line, -rows, -columns)
        found |= line
    return found & mask


def _doublings(length: float) -> list[float]:
    """Steps that add up to the length, and whose sums leave no gap.

    >>> _doublings(8)
    [4.0, 2.0, 1.0, 0.5]
    """
    return [length / 2**halvings for halvings in range(1, math.ceil(math.log2(max(length, 2))) + 2)]
