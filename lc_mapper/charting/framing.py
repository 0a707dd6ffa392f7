"""Keeping a learnt map's frame in place from one chart to the next."""

import cmath
import math

import numpy as np

from lc_navigation.places.atlas import Atlas, Points
from lc_navigation.places.frames import fit_frame, map_frame

_SPOT_JITTER = 0.3  # metres by which a spot usually moves between charts; one that moves more loses weight
_REFITS = 3  # in which that happens
_RESHAPED = 0.6  # metres by which the median spot must miss its old place, for the old frame to mean little


def placement_of(atlas: Atlas, previous: Atlas | None) -> Points:
    """Lay an atlas on the previous one, by the spots that both are surest of.

    While a young map still changes its shape, the frame is also turned to lie along the walls.
    """
    if not previous or not (shared := [one for one in atlas.index if one in previous.index]):
        return atlas.placement
    now, before = ([each.index[one] for one in shared] for each in (atlas, previous))
    sources, targets = atlas.spots[now], map_frame(previous).of(previous.spots[before])
    weights = 0.05 + (atlas.reached[now] & previous.reached[before])
    matched = not math.isclose(abs(map_frame(previous).factor), 1)  # to a plan, whose frame must stay
    frame = fit_frame(sources, targets, weights, scale=matched)
    for _ in range(_REFITS):
        steadiness = 1 / (1 + (abs(frame.of(sources) - targets) / _SPOT_JITTER) ** 2)
        frame = fit_frame(sources, targets, weights * steadiness, scale=matched)
    if not matched and np.median(abs(frame.of(sources) - targets)) > _RESHAPED:
        turn = 1j ** round(cmath.phase(frame.factor) / (math.pi / 2))
        return np.array([turn, frame.of(sources.mean()) - turn * sources.mean()], complex)
    return np.array(frame[:2], complex)
