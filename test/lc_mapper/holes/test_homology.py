from itertools import combinations
from random import Random

import pytest
from hypothesis import example, given

from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.holes.cycles import short_cycles
from lc_mapper.holes.homology import Homology, cycle_edges
from lc_mapper.map.complex import LandmarkComplex
from support.complexes import VIEWS, grid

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


def test_each_hole_gets_its_own_tight_cycle():
    big = {(x, y) for x in (8, 9, 10) for y in (8, 9, 10)}
    cycles = short_cycles(Homology(LandmarkComplex(grid(14, {(2, 2), (4, 2), (2, 11)} | big))))
    assert list(map(len, cycles)) == [4, 4, 4, 12]
    assert {203, 204, 303, 304} in map(set, cycles)


@pytest.mark.parametrize("seed", range(10))
def test_holes_that_later_landmarks_close_leave_no_trace_in_the_classes(seed):
    random = Random(seed)
    views = [set(random.sample(range(1, 13), 3)) for _ in range(30 + 5 * seed)]
    homology, classes = Homology(LandmarkComplex(views)), BitBasis()
    assert homology.betti == gudhi_betti(views)
    assert {homology.cycle_class(view) for view in views} == {0}
    assert all(classes.add(homology.cycle_class(cycle)) for cycle in short_cycles(homology))
    assert sorted(classes.pivots) == list(range(homology.betti[1]))
