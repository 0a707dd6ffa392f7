"""The close test and the exact fit of a door swing's arc, for the few places that pass the rough one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from lc_placement.drawings.ink import Ink
from lc_placement.floor import Points, values_at

# Degrees along the arc at which it is tested; nearer to its ends, it runs into the leaf and the wall.
_DEGREES = np.arange(12, 79, 3)
# Metres to each side of the rough arc in which the line's middle is sought, since the fit is coarse.
_SEARCH = 0.05
# Metres from the line's middle at which the paper must be blank, which rules out broad and double lines.
_CLEAR = (0.07, 0.11)
# Radians by which the line's direction may miss the circle's; a pixelated line's slope is no more exact.
_MOST_TURNED = np.radians(13)
_FOLLOWED = 0.6  # share of the arc that must pass all tests; labels and other lines hide the rest
_UNBROKEN = 0.9  # share of the arc that must be inked, which rules out chance rows of marks
_COARSEST = 0.045  # metres per pixel beyond which an arc has too few pixels to tell its centre
_FITS = 2  # rounds of fitting; the second finds the line where the rough arc had lost it
_ROUND = 0.012  # metres by which the line may stray from the fitted circle; else it is some other curve
_MOST_MOVED = 0.3  # share of the radius by which a fit may move the hinge


class Swing(NamedTuple):
    """In pixels. The arc runs anticlockwise from the first of its ends to the second."""

    hinge: Points
    radius: float
    ends: Points  # two unit vectors from the hinge

    def at(self, radii: ArrayLike, degrees: ArrayLike) -> Points:
        """The points at each of the angles, from the first end, and at each of the radii in pixels."""
        turns = np.radians(degrees)
        directions = np.column_stack([np.cos(turns), np.sin(turns)]) @ self.ends
        return np.asarray(self.hinge + directions[:, None] * np.reshape(radii, (-1, 1)))


def fitted(swing: Swing, ink: Ink, wall_directions: list[float]) -> Swing:
    """With the hinge at the arc's true centre, and square to the walls if it nearly is.

    The search draws a hinge towards any heavy line, such as the wall that the leaf opens against.
    """
    if ink.pixel > _COARSEST:
        return swing
    fit = swing
    for _ in range(_FITS):
        middles = _line_middles(fit, ink)
        middles = middles[values_at(ink.mask, middles) & ~values_at(ink.broad, middles)] - swing.hinge
        if len(middles) < _FOLLOWED * len(_DEGREES):
            return swing
        # On a circle, x² + y² is linear in x and y.
        terms = np.column_stack([2 * middles, np.ones(len(middles))])
        centre = np.linalg.lstsq(terms, (middles**2).sum(axis=1), rcond=None)[0][:2]
        radii = np.hypot(*(middles - centre).T)
        fit = Swing(swing.hinge + centre, float(radii.mean()), swing.ends)
    if radii.std() * ink.pixel > _ROUND or np.hypot(*centre) > _MOST_MOVED * swing.radius:
        fit = swing
    first = np.arctan2(swing.ends[0, 1], swing.ends[0, 0])
    turns = (np.array(wall_directions) - first + np.pi / 4) % (np.pi / 2) - np.pi / 4
    if (near := turns[abs(turns) < _MOST_TURNED]).size:
        angles = first + near[0] + np.array([0, np.pi / 2])
        fit = fit._replace(ends=np.column_stack([np.cos(angles), np.sin(angles)]))
    return fit


def _line_middles(swing: Swing, ink: Ink) -> Points:
    """At each of the tested angles, the darkest point near the arc."""
    search = max(_SEARCH / ink.pixel, 1.25)
    offsets = np.linspace(-search, search, 11)
    points = swing.at(swing.radius + offsets, _DEGREES)
    cover = ndimage.map_coordinates(ink.cover, np.moveaxis(points, -1, 0)[::-1], order=1)
    darkest = (cover * (1 - 0.2 * (offsets / search) ** 2)).argmax(axis=1)
    return np.asarray(points[np.arange(len(points)), darkest])


def is_drawn(swing: Swing, ink: Ink, hatching: NDArray[np.bool_]) -> bool:
    """Whether one fine line follows the arc, turning as it does, with blank paper on both sides."""
    middles = _line_middles(swing, ink)
    outward = (middles - swing.hinge) / np.hypot(*(middles - swing.hinge).T)[:, None]
    turned = values_at(ink.normals, middles) - np.arctan2(outward[:, 1], outward[:, 0])
    aside = np.maximum(np.divide(_CLEAR, ink.pixel), (2, 2.7))
    beside = middles[:, None] + outward[:, None] * np.concatenate([aside, -aside])[:, None]
    clear = ~(values_at(ink.mask, beside) & ~values_at(hatching, beside)).any(axis=1)
    inked = values_at(ink.mask, middles)
    follows = inked & clear & (abs(np.sin(turned)) < np.sin(_MOST_TURNED))
    return bool(inked.mean() >= _UNBROKEN and follows.mean() >= _FOLLOWED)
