import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lc_core.errors import InputError
from lc_mapper.holes.homology import Homology
from lc_mapper.map.complex import LandmarkComplex
from support.complexes import VIEWS


def test_counts_and_maximal_simplices():
    complex_ = LandmarkComplex([(3, 1, 2), (1, 2), (), (2, 4, 4)])
    assert (complex_.observations, complex_.landmarks[2], complex_.edges[1, 2]) == (4, 3, 2)
    assert complex_.maximal_simplices() == [(1, 2, 3), (2, 4)]


def test_a_large_view_costs_its_square_and_leaves_no_hole():
    complex_ = LandmarkComplex([range(1, 201)])
    assert complex_.size == (200, 19900, 19701)
    assert Homology(complex_).betti == (1, 0)
    complex_.remove(1)
    assert Homology(complex_).betti == (1, 0)
    with pytest.raises(InputError, match="the limit is 256"):
        complex_.observe(range(1, 258))


@given(VIEWS, st.integers(1, 14))
def test_removing_a_landmark_is_as_if_it_was_never_heard(views, landmark):
    complex_ = LandmarkComplex(views)
    complex_.remove(landmark)
    assert vars(complex_) == vars(LandmarkComplex(view - {landmark} for view in views))


@given(VIEWS, st.integers(1, 14), st.integers(1, 16))
def test_an_heir_takes_a_landmarks_place_as_if_it_had_been_heard_instead(views, landmark, heir):
    assume(heir != landmark)
    complex_ = LandmarkComplex(views * 2)
    complex_.remove(landmark, heir)
    instead = LandmarkComplex({heir if one == landmark else one for one in view} for view in views * 2)
    assert vars(complex_) == vars(instead)


def test_a_view_heard_many_times_counts_as_so_many_single_ones():
    (complex_ := LandmarkComplex()).observe((2, 1, 3), times=3)
    assert vars(complex_) == vars(LandmarkComplex([(1, 2, 3)] * 3))


@pytest.mark.parametrize(
    ("size", "triangles"), [(24, math.comb(24, 3)), (25, math.comb(24, 2)), (256, math.comb(255, 2))]
)
def test_triangles_are_exact_up_to_24_landmarks_and_beyond_that_meet_at_the_first(size, triangles):
    complex_ = LandmarkComplex([range(1, size + 1)])
    assert (len(complex_.triangles), {(1, 2, 3), (1, 23, 24)} <= complex_.triangles) == (triangles, True)
