"""Finding lettering of any weight and at any angle, also where it touches a wall."""

import numpy as np

from lc_placement.drawings.glyphs import Glyph, find_glyphs
from lc_placement.drawings.straight import main_directions, straight_strokes
from lc_placement.drawings.words import height_of, lines_of, turns_in
from lc_placement.floor import Mask
from lc_placement.masks import counts, grown, pieces

_TALLEST = 1.7  # metres on the floor that a line of text may be tall
_USUAL = 0.7  # metres that a label is taken to be tall at most, if no other on the plan tells its size
_SURE_TURNS = 3  # notches and holes that make a free line a word; a bracket or two chairs have fewer
# The same for a line that touches a wall, as furniture does too: if the plan has other words, and if not.
_ATTACHED_TURNS = (3, 6)
_TALLER = 1.3  # times as tall as a plan's free words that another may be
_WALL = 1.6  # times the letters' height from which a straight stroke is a wall
_DOT = 0.4  # share of the letters' height below which a piece beside them is a dot, a dash or an accent
_SMALLEST_DOT = 3  # pixels that a dot may have beside the smallest letters
_COVERED = 0.75  # share of a piece that must be letters at another threshold; one of them may be missed
_SOFT_EDGE = 2.5  # pixels by which a letter's faint edge may reach beyond its core


def find_lettering(ink: Mask, pixel: float, *other_cuts: Mask) -> Mask:
    """The other cuts are the same ink at other thresholds.

    Heavy letters come apart at a dark threshold, and light ones hold together at a faint one.
    """
    loose, large = find_glyphs(ink, _TALLEST / pixel)
    words = _free_words(loose)
    found = _mask_of(words, ink)
    for cut in other_cuts:
        if not np.array_equal(cut, ink):
            more = _free_words(find_glyphs(cut, _TALLEST / pixel)[0])
            found |= _pieces_covered(ink, grown(_mask_of(more, ink), _SOFT_EDGE))
            words += [word for word in more if (found[word[0].box] & word[0].mask).any()]
    large = large & ~found
    tallest = _TALLER * np.percentile([height_of(word) for word in words], 75) if words else _USUAL / pixel
    walls = straight_strokes(large, main_directions(large), _WALL * tallest) if large.any() else large
    attached = _attached_words(large & ~walls, loose, float(tallest), _ATTACHED_TURNS[not words])
    found |= _mask_of(attached, ink)
    return found | _dots(ink & ~found & ~walls, words + attached) if found.any() else found


def _pieces_covered(ink: Mask, letters: Mask) -> Mask:
    """Whole pieces only, since a wall's line may break up into the likeness of letters at some threshold."""
    labels, _ = pieces(ink)
    return np.asarray((counts(labels, letters) > _COVERED * counts(labels, ink))[labels])


def _free_words(glyphs: list[Glyph]) -> list[list[Glyph]]:
    """On a plan that has words, a line of their size needs less to show that it is one too."""
    lines = lines_of(glyphs)
    heights = [
        height_of(line)
        for line in lines
        if turns_in(line) >= _SURE_TURNS and max(glyph.turns for glyph in line) > 1
    ]
    return [line for line in lines if height_of(line) <= max(heights, default=0) * 1.1]


def _attached_words(ink: Mask, loose: list[Glyph], tallest: float, fewest_turns: int) -> list[list[Glyph]]:
    """`ink` is what is left beside the walls. Some letters of such a word may stand free."""
    glyphs, _ = find_glyphs(ink, tallest)
    lines = lines_of(glyphs + [one for one in loose if one.height <= tallest]) if glyphs else []
    return [line for line in lines if turns_in(line) >= fewest_turns and height_of(line) >= tallest / 3]


def _mask_of(words: list[list[Glyph]], like: Mask) -> Mask:
    mask = np.zeros_like(like)
    for word in words:
        for glyph in word:
            mask[glyph.box] |= glyph.mask
    return mask


def _dots(ink: Mask, words: list[list[Glyph]]) -> Mask:
    """The small pieces beside words."""
    largest = np.zeros(ink.shape, np.float32)  # that a dot may be at each pixel
    for word in words:
        size = max(_DOT * height_of(word), _SMALLEST_DOT)
        for glyph in word:
            around = tuple(slice(max(side.start - int(size), 0), side.stop + int(size)) for side in glyph.box)
            largest[around] = np.maximum(largest[around], size)
    labels, boxes = pieces(ink)
    is_dot = [False, *(max(labels[box].shape) <= largest[box].max() for box in boxes)]
    return np.asarray(np.array(is_dot)[labels])
