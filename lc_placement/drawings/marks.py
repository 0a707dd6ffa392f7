"""Finding the marks that stand for nothing on the floor: letters, dashes and specks."""

import numpy as np
from scipy import ndimage

from lc_placement.drawings.shapes import outline_of, smallest_box
from lc_placement.floor import Mask
from lc_placement.masks import counts, grown, pieces

_SPECK = 0.2  # metres below which a mark is a speck, since no column is smaller
_TALLEST_LETTER = 0.9  # metres on the floor that a letter may be tall; 4.5 mm on paper at 1:200
_FULL = 0.72  # share of its box that an object's outline fills; a circle fills 0.79, and a word less
_STOUT = 0.6  # share of its length that a solid column is wide, at least; a bold I is narrower
_INKED = 0.3  # share of its box that a word inks, at least; a wall's outline inks less
_LETTER_GAP = 0.15  # metres between small marks that join them into a word; columns stand much farther apart


def find_marks(mask: Mask, broad: Mask, pixel: float) -> Mask:
    """Of the pieces that touch nothing else, the small and ragged ones, and the small ones beside those."""
    labels, boxes = pieces(mask)
    ragged, small = np.zeros((2, len(boxes) + 1), bool)
    specks = np.zeros_like(ragged)
    solid = counts(labels, broad) > 0.7 * counts(labels, mask)
    for label, box in enumerate(boxes, 1):
        if max(side.stop - side.start for side in box) * pixel < _SPECK:
            specks[label] = True
            continue
        piece = labels[box] == label
        width, length, _ = smallest_box(outline_of(piece))
        if width * pixel <= _TALLEST_LETTER:
            is_column = solid[label] and width > _STOUT * length and piece.sum() > _FULL * width * length
            small[label] = length * pixel <= _TALLEST_LETTER and not is_column
            if small[label] or (not solid[label] and piece.sum() > _INKED * width * length):
                ragged[label] = ndimage.binary_fill_holes(piece).sum() < _FULL * width * length
    # An O or an l looks like a column or a bit of wall, but for its company.
    words, _ = pieces(grown((ragged | small)[labels], _LETTER_GAP / 2 / pixel + 1))
    word_of = np.zeros(len(small), int)
    word_of[labels[mask]] = words[mask]
    ragged |= small & (np.bincount(word_of[ragged | small], minlength=words.max() + 1)[word_of] > 1)
    return np.asarray((ragged | specks)[labels])
