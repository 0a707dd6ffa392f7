"""Finding door swings: quarter circles with a straight leaf from the centre to one end."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from lc_placement.drawings.arcs import Swing, is_drawn
from lc_placement.drawings.ink import Ink
from lc_placement.floor import Mask, values_at
from lc_placement.masks import grown

# Least and most metres of a door's leaf; from half of a narrow double door to one that is not drawn to scale.
_LEAVES = (0.5, 2.0)
_FEWEST_PIXELS = 6  # least radius in pixels; a smaller quarter circle cannot be told from a corner
# Metres by which a drawn arc may miss a true one; also the search's step, so less is slower.
_TOLERANCE = 0.04
_STEPS = 72  # points tested round a circle, 5 degrees apart; a multiple of 4, so that a quarter is whole
_QUARTER = _STEPS // 4  # steps in a quarter circle, the sweep of a door
_BINS = 12  # directions of a line that are told apart; one bit each, so that they fit 16 bits
_ARC_SEEN = 0.7  # share of an arc that must be seen; labels and other lines hide the rest
_LEAF_SEEN = 0.85  # share of the leaf that must be seen; high, since an arc with no leaf is no door
# Share of the swept area that may be inked; a door needs free floor, but a label may lie there.
_CLUTTER = 0.3
_BATCH = 20_000  # hinges tried at once, to bound memory
_ANGLES = np.arange(_STEPS) * 2 * np.pi / _STEPS  # radians at each step round the circle
_ROUND = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])  # the unit vector at each step
# The bit for the direction that is square to the circle at each step.
_BITS = (1 << np.round(_ANGLES / np.pi * _BINS).astype(int) % _BINS).astype(np.uint16)


def find_swings(ink: Ink, strokes: Mask) -> list[Swing]:
    """`strokes` is the ink without hatching."""
    tolerance = max(_TOLERANCE / ink.pixel, 1)
    normals = _normals_near(ink, ink.mask & ~ink.broad, tolerance)
    # A leaf may be broad, or lie against a wall.
    edges = normals | _normals_near(ink, ink.broad & grown(~ink.broad, 1.5), tolerance)
    edges *= (near := grown(strokes, tolerance))
    stride = max(int(tolerance + 0.5), 1)
    hinges = np.argwhere((grown(near, tolerance) & ~_buried(ink))[::stride, ::stride])[:, ::-1] * stride
    radii = np.arange(max(_LEAVES[0] / ink.pixel, _FEWEST_PIXELS), _LEAVES[1] / ink.pixel, stride)
    smooth = ndimage.gaussian_filter(np.where(ink.broad, np.float32(0.3), ink.cover), 0.7 * tolerance)
    margin = math.ceil(_LEAVES[1] / ink.pixel) + 1
    padded = np.pad(normals, margin)
    found: list[tuple[float, Swing]] = []
    for first in range(0, len(hinges), _BATCH):
        for radius in radii:
            arcs = _arcs(padded, margin, hinges[first : first + _BATCH], radius)
            found += _with_leaves(*arcs, radius, edges, strokes, normals, smooth)
    return _best_of_each(found, ink, ink.mask & ~strokes)


def _buried(ink: Ink) -> Mask:
    """The pixels so deep inside a wall that no hinge can lie there."""
    return np.asarray(~grown(~ink.broad, max(0.2 / ink.pixel, 2)))


def _normals_near(ink: Ink, strokes: Mask, tolerance: float) -> NDArray[np.uint16]:
    """For each pixel, one bit for each direction that a line nearby is about square to."""
    normals = np.zeros(ink.mask.shape, np.uint16)
    below = (ink.normals[strokes] / np.pi * _BINS).astype(int)
    normals[strokes] = 1 << below % _BINS | 1 << (below + 1) % _BINS
    return grown(normals, tolerance)


def _arcs(padded: NDArray[Any], margin: int, hinges: NDArray[Any], radius: float) -> tuple[Any, Any, Any]:
    """The hinges of the quarter circles of this radius, the step at which each begins, and the share seen."""
    offsets = np.round(_ROUND * radius).astype(int) @ (1, padded.shape[1])
    centres = (hinges + margin) @ (1, padded.shape[1])
    # Every sixth step first, which rules out nearly all hinges.
    rough = padded.take(offsets[::6, None] + centres) & _BITS[::6, None] > 0
    likely = (rough & np.roll(rough, 1, axis=0)).any(axis=0)
    seen = padded.take(centres[likely, None] + offsets) & _BITS > 0
    total = np.cumsum(np.tile(seen, 2), axis=1, dtype=np.int16)
    shares = (total[:, _QUARTER - 1 : _QUARTER - 1 + _STEPS] - total[:, :_STEPS]) / (_QUARTER - 1)
    not_a_circle = seen.mean(axis=1, keepdims=True) < _ARC_SEEN
    which, starts = np.nonzero((shares >= _ARC_SEEN) & not_a_circle)
    return hinges[likely][which], starts, shares[which, starts]


def _with_leaves(
    hinges: Any, starts: Any, shares: Any, radius: float, edges: Any, strokes: Mask, normals: Any, smooth: Any
) -> Iterator[tuple[float, Swing]]:
    """Those arcs that have a leaf and stand clear, each with a score for how well it fits."""
    steps = (starts[:, None] + np.arange(_QUARTER + 1)) % _STEPS

    def sample(grid: Any, turns: Any, parts: ArrayLike) -> Any:
        offsets = _ROUND[steps[:, turns]][:, :, None] * np.reshape(parts, (-1, 1)) * radius
        return values_at(grid, hinges[:, None, None] + offsets)

    ends, middle, leaf = [0, _QUARTER], slice(3, -3), np.linspace(0.15, 0.95, 9)
    along = sample(edges, ends, leaf) & _BITS[(steps[:, ends, None] + _QUARTER) % _STEPS] > 0
    inked = sample(edges, ends, leaf) > 0
    has_leaf = (inked.mean(axis=2) >= _LEAF_SEEN) & (along.mean(axis=2) > 0.5)
    good = has_leaf.any(axis=1)
    hinges, steps, shares = hinges[good], steps[good], shares[good]
    good = sample(strokes, middle, (0.4, 0.55, 0.7)).mean(axis=(1, 2)) <= _CLUTTER
    # A second arc beside it makes it the bend of a wall or of a sofa.
    beside = sample(normals, middle, (0.55, 0.7, 1.3)) & _BITS[steps[:, middle], None] > 0
    good &= beside.mean(axis=1).max(axis=1) < _ARC_SEEN
    scores = shares + sample(smooth, slice(1, -1), 1).mean(axis=(1, 2))
    scores += 0.5 * sample(smooth, ends, leaf).mean(axis=2).max(axis=1)
    scores += 0.3 * np.log(radius)  # a smaller circle also fits a part of the arc
    for one in np.flatnonzero(good):
        yield scores[one], Swing(hinges[one].astype(float), radius, _ROUND[steps[one, ends]])


def _best_of_each(found: list[tuple[float, Swing]], ink: Ink, hatching: Mask) -> list[Swing]:
    """Many fits find the same arc. Their middles lie together, and they bulge the same way."""
    swings = [swing for _, swing in sorted(found, key=lambda one: -one[0])]
    bulges = np.reshape([swing.ends.sum(axis=0) / math.sqrt(2) for swing in swings], (-1, 2))
    middles = np.reshape(
        [one.hinge + one.radius * bulge for one, bulge in zip(swings, bulges, strict=True)], (-1, 2)
    )
    left, best = np.arange(len(swings)), []
    while len(left):
        first, left = left[0], left[1:]
        if not is_drawn(swings[first], ink, hatching):
            continue
        best.append(swings[first])
        close = np.hypot(*(middles[left] - middles[first]).T) < 0.6 * best[-1].radius
        left = left[~(close & (bulges[left] @ bulges[first] > 0.6))]
    return best
