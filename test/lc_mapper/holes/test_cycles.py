from itertools import product
from random import Random

import pytest

from lc_mapper.holes.cycles import short_cycles
from lc_mapper.holes.homology import Homology
from lc_mapper.map.complex import LandmarkComplex
from support.complexes import grid


def renamed(views, seed):
    """The order of the ids decides where each hole is first met."""
    landmarks = sorted(set().union(*views))
    names = dict(zip(landmarks, Random(seed).sample(landmarks, len(landmarks)), strict=True))
    return [[names[one] for one in view] for view in views]


@pytest.mark.parametrize("seed", range(8))
def test_cycles_hug_their_holes_however_the_landmarks_are_numbered(seed):
    missing = {*product(range(2, 6), range(2, 5)), *product(range(8, 10), range(7, 12)), (3, 10)}
    cycles = short_cycles(Homology(LandmarkComplex(renamed(grid(14, missing), seed))))
    assert list(map(len, cycles)) == [4, 14, 14]
