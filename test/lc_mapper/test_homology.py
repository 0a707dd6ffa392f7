from itertools import combinations

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lc_mapper.complex import LandmarkComplex
from lc_mapper.cycles import short_cycles
from lc_mapper.harmonic import HarmonicSettings, boundary_matrices, hole_boundaries, laplacian_flow, tighten
from lc_mapper.homology import Homology, cycle_edges
from lc_sensing.errors import InputError
from support.sites import site_of

VIEWS = st.lists(st.sets(st.integers(1, 14), max_size=4), max_size=40)
PROJECTIVE_PLANE = [
    set(map(int, face)) for face in ["123", "134", "145", "156", "162", "235", "346", "452", "563", "624"]
]
TORUS = [{(i + k) % 7 + 1 for k in face} for i in range(7) for face in ((0, 1, 3), (0, 2, 3))]


def gudhi_betti(views):
    tree = pytest.importorskip("gudhi", reason="GUDHI is missing").SimplexTree()
    for view in filter(None, views):
        tree.insert(list(view))
    tree.compute_persistence(homology_coeff_field=2, persistence_dim_max=True)
    return (*tree.betti_numbers(), 0, 0)[:2]


def grid(size, missing):
    """Filled squares, except those whose lower left corners are `missing`."""
    squares = [(x, y) for x in range(size) for y in range(size) if (x, y) not in missing]
    return [{100 * (x + dx) + y + dy + 1 for dx in (0, 1) for dy in (0, 1)} for x, y in squares]


@given(VIEWS)
@example([])
@example([{1}, {2, 3}, {4, 5}, {5, 6}, {4, 6}])
@example(list(map(set, combinations(range(1, 6), 2))))
@example(PROJECTIVE_PLANE)
@example(TORUS)
def test_cycles_are_a_basis_by_gudhis_count(views):
    complex_ = LandmarkComplex(views)
    homology = Homology(complex_)
    cycles = short_cycles(homology)
    assert homology.betti == gudhi_betti(views) == (homology.components, len(cycles))
    for cycle in cycles:
        assert len(set(cycle)) == len(cycle) >= 3
        assert all(tuple(sorted(edge)) in complex_.edges for edge in cycle_edges(cycle))
    # A cone on each cycle must close every hole, so the cycles are independent.
    cones = [{100 + number, *edge} for number, cycle in enumerate(cycles) for edge in cycle_edges(cycle)]
    assert gudhi_betti(views + cones)[1] == 0


@given(VIEWS)
def test_the_boundary_of_a_boundary_is_zero(views):
    b1, b2 = boundary_matrices(complex_ := LandmarkComplex(views))
    assert (b1.shape[0], *b2.shape) == complex_.size
    assert not (b1 @ b2).toarray().any()


def test_each_hole_gets_its_own_tight_cycle():
    big = {(x, y) for x in (8, 9, 10) for y in (8, 9, 10)}
    cycles = short_cycles(Homology(LandmarkComplex(grid(14, {(2, 2), (4, 2), (2, 11)} | big))))
    assert list(map(len, cycles)) == [4, 4, 4, 12]
    assert {203, 204, 303, 304} in map(set, cycles)


def test_the_flow_ends_at_a_harmonic_cycle_which_tightening_shortens():
    b1, b2 = boundary_matrices(LandmarkComplex(grid(8, {(3, 3)})))
    harmonic = laplacian_flow(b1, b2, np.random.default_rng(0).normal(size=b1.shape[1]))
    assert np.abs(harmonic).max() > 0.01
    assert max(np.abs(b1 @ harmonic).max(), np.abs(b2.T @ harmonic).max()) < 1e-7
    tight = tighten(b2, harmonic, 500)
    assert np.abs(b1 @ tight).max() < 1e-7
    assert np.abs(tight).sum() < np.abs(harmonic).sum() / 2


def test_the_papers_finder_surrounds_each_hole_and_invents_none():
    groups = hole_boundaries(site_of(*grid(14, {(2, 2), (11, 11)})), HarmonicSettings(), seed=0)
    for hole in ({203, 204, 303, 304}, {1112, 1113, 1212, 1213}):
        assert any(hole <= set(group) for group in groups)
    assert sum(map(len, groups)) < 50  # of 225
    assert hole_boundaries(site_of(*grid(5, ())), HarmonicSettings(), seed=0) == []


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
