"""Fitting one frame to another, and so carrying a place over between atlases that differ a little."""

import cmath
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lc_navigation.places.atlas import Atlas
from lc_navigation.protocol import Belief, LocalMap

# Metres at which a landmark's weight halves; atlases agree locally, so near ones count most.
_NEIGHBOURHOOD = 3.0
_LOCAL_LANDMARKS = 6  # landmarks that describe a place; enough that it is still found after a few are removed
# Landmarks that both atlases must have; with fewer, one misplaced landmark would decide the turn.
_FEWEST_SHARED = 3
DRAWING_FRAME = "landmark_complex"  # the name of a frame that has no unit, or may be mirrored
_MIRROR_MARGIN = 1.05  # factor by which a mirror image must fit better, since points in a row fit both ways


class Frame(NamedTuple):
    """A turn, scaling and shift, after a mirroring if need be. A point p becomes `p * factor + shift`."""

    factor: complex
    shift: complex
    mirrored: bool = False

    def of(self, places: Any) -> Any:
        """Convert a point, or an array of them."""
        return self.factor * (places.conjugate() if self.mirrored else places) + self.shift

    @property
    def inverse(self) -> "Frame":
        factor, shift = 1 / self.factor, -self.shift / self.factor
        return Frame(factor.conjugate(), shift.conjugate(), True) if self.mirrored else Frame(factor, shift)

    def of_belief(self, belief: Belief) -> Belief:
        place = self.of(belief.place)
        heading = cmath.phase(
            self.factor * cmath.rect(1, -belief.heading if self.mirrored else belief.heading)
        )
        return Belief(place.real, place.imag, heading, belief.doubt * abs(self.factor))


def fit_frame(
    sources: ArrayLike,
    targets: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    shift: bool = True,
    scale: bool = False,
    mirror: bool = False,
) -> Frame:
    """Return the frame that takes points x + iy closest to their targets (Procrustes analysis).

    It may always turn, and the flags say what else it may do.

    >>> fit_frame([0, 1], [2, 2 + 3j], scale=True)
    Frame(factor=3j, shift=(2+0j), mirrored=False)
    """
    source, target = np.asarray(sources, complex), np.asarray(targets, complex)
    shares = np.ones(len(source)) if weights is None else np.asarray(weights, float)
    origin, goal = (complex(shares @ one / shares.sum()) if shift else 0j for one in (source, target))
    source, pulls = source - origin, shares * (target - goal)
    plain, flipped = complex(pulls @ source.conj()), complex(pulls @ source)
    mirrored = mirror and abs(flipped) > _MIRROR_MARGIN * abs(plain)
    best, spread = flipped if mirrored else plain, float(shares @ abs(source) ** 2)
    factor = best / spread if scale and spread > 1e-9 else cmath.rect(1, cmath.phase(best))
    return Frame(factor, goal - factor * (origin.conjugate() if mirrored else origin), mirrored)


def map_frame(atlas: Atlas) -> Frame:
    """From an atlas to the map's frame, in which people give and read coordinates."""
    return Frame(*atlas.placement.tolist())


def frame_name(wanted: str, atlas: Atlas | None) -> str:
    """In ROS, `map` promises metres and a right-handed frame (REP 103 and 105)."""
    return DRAWING_FRAME if wanted == "map" and (not atlas or atlas.mirrored) else wanted


def frame_between(old: Atlas, new: Atlas, place: complex) -> Frame | None:
    """How the landmarks around a place of the old atlas have moved."""
    if old.shares_grid(new):
        return Frame(1, 0)
    _, before, after = np.intersect1d(old.landmarks, new.landmarks, return_indices=True)
    if len(before) < _FEWEST_SHARED:
        return None
    was, now = old.spots[before], new.spots[after]
    weights = (0.05 + (old.reached[before] & new.reached[after])) / (
        1 + (abs(was - place) / _NEIGHBOURHOOD) ** 4
    )
    return fit_frame(was, now, weights)


def local_map_at(atlas: Atlas, place: complex, heading: float | None = None) -> LocalMap:
    """Describe a place by the landmarks around it. The nearest that a robot has been at comes first."""
    nearest = np.lexsort([abs(atlas.spots - place), ~atlas.reached])[:_LOCAL_LANDMARKS]
    offsets = tuple((atlas.spots[nearest] - place).tolist())
    return LocalMap(tuple(atlas.landmarks[nearest].tolist()), offsets, heading=heading)


def place_of(atlas: Atlas, local_map: LocalMap) -> complex | None:
    """Find a local map's place in an atlas. Return None if the atlas has too few of its landmarks."""
    frame = frame_into(atlas, local_map)
    return frame.shift if frame else None


def frame_into(atlas: Atlas, local_map: LocalMap) -> Frame | None:
    """From a local map to an atlas."""
    known = [(atlas.index[one], at) for one, at in zip(*local_map[:2], strict=True) if one in atlas.index]
    if local_map.way or len(known) < min(_FEWEST_SHARED, len(local_map.landmarks)) or not known:
        return None
    numbers, was = map(np.array, zip(*known, strict=True))
    return fit_frame(was, atlas.spots[numbers], 1 / (1 + (abs(was) / _NEIGHBOURHOOD) ** 4))


def carried_over(belief: Belief, old: Atlas, new: Atlas) -> Belief | None:
    frame = frame_between(old, new, belief.place)
    return frame.of_belief(belief) if frame else None
