"""Carrying a place over from one atlas to the next, whose frame and shape differ a little."""

import cmath
from typing import NamedTuple

import numpy as np

from lc_navigation.hearing.radio_places.atlas import Atlas
from lc_navigation.protocol import Belief

_NEIGHBOURHOOD = 3.0  # metres within which landmarks show best where a place has gone
_FEWEST = 3  # landmarks that both atlases must have


class Move(NamedTuple):
    """A place p becomes `p * turn + shift`."""

    turn: complex
    shift: complex


def move_between(old: Atlas, new: Atlas, place: complex) -> Move | None:
    """How the landmarks around a place of the old atlas have moved."""
    _, before, after = np.intersect1d(old.landmarks, new.landmarks, return_indices=True)
    if len(before) < _FEWEST:
        return None
    was, now = old.spots[before], new.spots[after]
    weights = (0.05 + (old.reached[before] & new.reached[after])) / (
        1 + (abs(was - place) / _NEIGHBOURHOOD) ** 4
    )
    origin, target = complex(np.average(was, weights=weights)), complex(np.average(now, weights=weights))
    turn = cmath.rect(1, cmath.phase(weights @ ((now - target) * (was - origin).conj())))
    return Move(turn, target - origin * turn)


def carried_over(belief: Belief, old: Atlas, new: Atlas) -> Belief | None:
    place = complex(belief.x, belief.y)
    if not (move := move_between(old, new, place)):
        return None
    place = place * move.turn + move.shift
    return Belief(place.real, place.imag, belief.heading + cmath.phase(move.turn), belief.doubt)
