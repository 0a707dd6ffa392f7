"""Which glyphs stand in a line, as the letters of a word do."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from lc_placement.drawings.glyphs import Glyph
from lc_placement.drawings.shapes import smallest_box

Line = list[Glyph]

# Shares of their height that neighbours may be apart. The widest spans a space. The others are tried too,
# since they keep a word apart from the next line and from furniture.
_GAPS = (0.9, 0.45, 0.25, 0.12)
_UNEQUAL = 1.8  # times as tall or as heavy as its neighbour that a letter may be
_LINE = 1.5  # times its tallest letter that a line may be tall, with its ascenders and descenders
_LEAST_INK = 0.09  # share of its box that a line of the lightest letters inks
_ALIKE = 0.06  # share by which the sizes of pieces may differ that are all one symbol, such as chairs


def lines_of(glyphs: list[Glyph]) -> list[Line]:
    """The rows of like glyphs that may be writing. A glyph may be in several."""
    if not glyphs:
        return []
    first, second, gaps = _neighbours(glyphs)
    rows: set[tuple[int, ...]] = set()
    for widest in _GAPS:
        near = gaps <= widest
        links = sparse.coo_matrix((near[near], (first[near], second[near])), (len(glyphs), len(glyphs)))
        count, groups = csgraph.connected_components(links, directed=False)
        rows |= {tuple(np.flatnonzero(groups == group)) for group in range(count)}
    lines = ([glyphs[number] for number in row] for row in sorted(rows))
    return [line for line in lines if _is_line(line)]


def turns_in(line: Line) -> int:
    return sum(glyph.turns for glyph in line)


def height_of(line: Line) -> float:
    return max(glyph.height for glyph in line)


def stroke_of(line: Line) -> float:
    return float(np.median([glyph.shape.stroke for glyph in line]))


def curved_letters_in(line: Line) -> int:
    """Furniture and partitions may have the shapes of L, T, U and H, but seldom those of other letters."""
    return sum(min(glyph.letters, glyph.turns) for glyph in line if glyph.shape.is_curved)


def _neighbours(glyphs: list[Glyph]) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
    """Pairs of like height and weight, with the gap between them as a share of their height."""
    middles = np.array([glyph.shape.outline.mean(axis=0) for glyph in glyphs])
    reaches = [glyph.shape.length + _GAPS[0] * glyph.height for glyph in glyphs]
    pairs = []
    for first, near in enumerate(cKDTree(middles).query_ball_point(middles, reaches)):
        for second in near:
            one, other = glyphs[first], glyphs[second]
            lower, taller = sorted((one.height, other.height))
            lighter, heavier = sorted((one.shape.stroke, other.shape.stroke))
            if first != second and taller <= _UNEQUAL * lower and heavier <= _UNEQUAL * lighter + 2:
                gap = cdist(one.shape.outline, other.shape.outline).min() - 1
                pairs.append((first, second, gap / taller))
    firsts, seconds, gaps = np.reshape(pairs, (-1, 3)).T
    return firsts.astype(np.intp), seconds.astype(np.intp), gaps


def _is_line(glyphs: list[Glyph]) -> bool:
    letters = sum(glyph.letters for glyph in glyphs)
    if letters < 2 or turns_in(glyphs) < max(2, 0.5 * letters):
        return False
    sizes = np.array([(one.shape.width, one.shape.length, one.mask.sum()) for one in glyphs])
    if len(glyphs) > 1 and (np.ptp(sizes, axis=0) <= _ALIKE * sizes.max(axis=0) + 1).all():
        return False
    width, length, _ = smallest_box(np.concatenate([glyph.shape.outline for glyph in glyphs]))
    is_level = 0.6 * height_of(glyphs) <= width <= _LINE * height_of(glyphs)
    return bool(is_level and sizes[:, 2].sum() >= _LEAST_INK * width * length)
