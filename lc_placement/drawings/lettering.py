"""Finding lettering of any weight and at any angle, also where it touches a wall."""

import numpy as np

from lc_placement.drawings.glyphs import Glyph, find_glyphs
from lc_placement.drawings.straight import main_directions, straight_strokes
from lc_placement.drawings.words import Line, curved_letters_in, height_of, lines_of, stroke_of, turns_in
from lc_placement.floor import Mask
from lc_placement.masks import counts, grown, pieces

_TALLEST = 1.7  # metres on the floor that a line of text may be tall
_USUAL = 0.7  # metres that a label is taken to be tall at most, if no other on the plan tells its size
_LIKE_FURNITURE = 1.0  # metres of height from which a line of glyphs may well be furniture
_SURE_TURNS = 3  # notches and holes that make a free line a word; a bracket or two chairs have fewer
_DOUBTED_TURNS = 6  # the same for a line that is as large as furniture, or touches a wall as that does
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
    loose, large = find_glyphs(ink, _TALLEST / pixel, pixel)
    words = _free_words(loose, pixel)
    found = _mask_of(words, ink)
    for cut in other_cuts:
        if not np.array_equal(cut, ink):
            more = _free_words(find_glyphs(cut, _TALLEST / pixel, pixel)[0], pixel)
            found |= _pieces_covered(ink, grown(_mask_of(more, ink), _SOFT_EDGE))
            words += [word for word in more if (found[word[0].box] & word[0].mask).any()]
    large = large & ~found
    tallest = _TALLER * np.percentile([height_of(word) for word in words], 75) if words else _USUAL / pixel
    walls = straight_strokes(large, main_directions(large), _WALL * tallest) if large.any() else large
    attached = _attached_words(large & ~walls, loose, float(tallest), words, pixel)
    found |= _mask_of(attached, ink)
    return found | _dots(ink & ~found & ~walls, words + attached) if found.any() else found


def _pieces_covered(ink: Mask, letters: Mask) -> Mask:
    """Whole pieces only, since a wall's line may break up into the likeness of letters at some threshold."""
    labels, _ = pieces(ink)
    return np.asarray((counts(labels, letters) > _COVERED * counts(labels, ink))[labels])


def _free_words(glyphs: list[Glyph], pixel: float) -> list[Line]:
    lines = lines_of(glyphs)
    small = [line for line in lines if height_of(line) * pixel < _LIKE_FURNITURE]
    sure = [line for line in small if _is_sure(line, _SURE_TURNS)]
    sure += [line for line in lines if _is_sure(line, _DOUBTED_TURNS)]
    return [line for line in lines if _is_set_like(line, sure)]


def _attached_words(
    ink: Mask, loose: list[Glyph], tallest: float, words: list[Line], pixel: float
) -> list[Line]:
    """`ink` is what is left beside the walls. Some letters of such a word may stand free."""
    glyphs, _ = find_glyphs(ink, tallest, pixel)
    lines = lines_of(glyphs + [one for one in loose if one.height <= tallest]) if glyphs else []
    lines = [line for line in lines if turns_in(line) >= _SURE_TURNS]
    return [line for line in lines if _is_set_like(line, words) or _is_sure(line, _DOUBTED_TURNS)]


def _is_sure(line: Line, fewest_turns: int) -> bool:
    """Whether it is a word, whatever else the plan has."""
    letters = sum(glyph.letters for glyph in line)
    return turns_in(line) >= fewest_turns and curved_letters_in(line) >= max(0.3 * letters, fewest_turns / 3)


def _is_set_like(line: Line, words: list[Line]) -> bool:
    """Whether it has the size and the weight of one of the words."""
    height, stroke = height_of(line), stroke_of(line)
    return any(
        height <= _TALLER * height_of(word) <= _TALLER**3 * height
        and abs(stroke - stroke_of(word)) <= 0.3 * stroke + 1
        for word in words
    )


def _mask_of(words: list[Line], like: Mask) -> Mask:
    mask = np.zeros_like(like)
    for word in words:
        for glyph in word:
            mask[glyph.box] |= glyph.mask
    return mask


def _dots(ink: Mask, words: list[Line]) -> Mask:
    """The small pieces beside words that are no heavier than their letters."""
    longest, widest = np.zeros((2, *ink.shape), np.float32)  # that a dot may be at each pixel
    for word in words:
        size = max(_DOT * height_of(word), _SMALLEST_DOT)
        for glyph in word:
            around = tuple(slice(max(side.start - int(size), 0), side.stop + int(size)) for side in glyph.box)
            longest[around] = np.maximum(longest[around], size)
            widest[around] = np.maximum(widest[around], _TALLER * glyph.shape.stroke + 1)
    labels, boxes = pieces(ink)
    areas, is_dot = counts(labels, ink), np.zeros(len(boxes) + 1, bool)
    for label, box in enumerate(boxes, 1):
        side = max(labels[box].shape)
        is_dot[label] = side <= longest[box].max() and areas[label] / side <= widest[box].max()
    return np.asarray(is_dot[labels])
