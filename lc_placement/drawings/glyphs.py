"""The pieces of ink that may be letters. Columns are solid, furniture is boxes, and letters are strokes."""

import math
from typing import NamedTuple

import numpy as np

from lc_placement.drawings.shapes import Shape, outline_of, shape_of, smallest_box
from lc_placement.floor import Mask
from lc_placement.masks import pieces

_HEAVIEST = 0.34  # metres that the stroke of a letter may be wide; most solid furniture is wider
_LONGEST_WORD = 8  # times the tallest letter that a word may be long, if its letters run together
_FEWEST_PIXELS = 4  # along a letter; a smaller piece has no shape to go by
_MOST_PIECES = 4000  # pieces that are measured, which bounds the time that a noisy picture takes
_LEAST_INK = 0.1  # share of its box that the lightest letter inks; a door swing inks less
_HEAVY = 0.35  # share of their box that letters ink, at least, if they are heavy enough to run together
_SQUARE = 0.92  # share of its box that a rectangle fills, and neither an O nor a D does
_OUTLINED = 0.78  # share of its box that a chair's outline fills, and a light letter with a notch does not


class Glyph(NamedTuple):
    """A piece of ink that may be one letter, or several that run together."""

    box: tuple[slice, slice]
    mask: Mask
    shape: Shape
    height: float  # pixels

    @property
    def letters(self) -> int:
        """About how many it holds."""
        return math.ceil(self.shape.length / self.height)

    @property
    def turns(self) -> int:
        """How much it looks like writing. An O or an l has none, and counts only by its company."""
        is_outline = self.shape.filled > _OUTLINED and self.shape.inked < 0.6 * self.shape.filled
        return 0 if is_outline or not self.shape.notches else self.shape.notches + self.shape.holes


def find_glyphs(ink: Mask, tallest: float, pixel: float) -> tuple[list[Glyph], Mask]:
    """Those of at most so many pixels' height, and the ink of the pieces that are larger."""
    if not ink.any():
        return [], ink
    labels, boxes = pieces(ink)
    sides = np.array([max(labels[box].shape) for box in boxes])
    glyphs, rest = [], ink.copy()
    candidates = np.flatnonzero((sides >= _FEWEST_PIXELS) & (sides <= _LONGEST_WORD * tallest))
    for number in candidates[:_MOST_PIECES]:
        box = boxes[number]
        piece = labels[box] == number + 1
        if smallest_box(outline_of(piece))[0] > tallest:
            continue
        shape = shape_of(piece, (box[1].start, box[0].start))
        if _is_run_together(shape) and shape.stroke * pixel < _HEAVIEST:
            glyphs.append(Glyph(box, piece, shape, shape.width))
        elif shape.length > tallest:
            continue
        elif _may_be_a_letter(shape) and shape.stroke * pixel < _HEAVIEST:
            glyphs.append(Glyph(box, piece, shape, shape.length))
        rest[box] &= ~piece
    return glyphs, rest


def _is_run_together(shape: Shape) -> bool:
    letters = shape.length / shape.width
    has_turns = shape.notches >= max(2, 0.7 * letters) and shape.holes <= 1.5 * letters
    is_heavy = shape.inked > _HEAVY and shape.stroke < 0.7 * shape.width
    return letters > 1.3 and has_turns and is_heavy and not shape.has_spine


def _may_be_a_letter(shape: Shape) -> bool:
    is_block = shape.stroke > (0.6 if shape.notches else 0.45) * shape.length
    is_rectangle = shape.length > 3 * shape.width or (shape.filled > _SQUARE and shape.inked < 0.6)
    is_box = shape.holes > 2 or (shape.holes > 0 and is_rectangle)
    return not is_block and not is_box and shape.inked >= _LEAST_INK
