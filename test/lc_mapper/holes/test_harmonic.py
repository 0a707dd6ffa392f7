from itertools import chain

import numpy as np
import pytest
from hypothesis import given
from scipy.linalg import null_space

from lc_mapper.holes.harmonic import (
    HarmonicSettings,
    boundary_matrices,
    hole_boundaries,
    laplacian_flow,
    tighten,
)
from lc_mapper.map.complex import LandmarkComplex
from support.complexes import VIEWS, grid
from support.sites import site_of


def settings(threshold=2.0):
    return HarmonicSettings(harmonic_vectors=2, subgradient_steps=500, threshold=threshold)


@given(VIEWS)
def test_the_boundary_of_a_boundary_is_zero(views):
    b1, b2 = boundary_matrices(complex_ := LandmarkComplex(views))
    assert (b1.shape[0], *b2.shape) == complex_.size
    assert not (b1 @ b2).toarray().any()


def test_the_flow_ends_at_a_harmonic_cycle_which_tightening_shortens():
    b1, b2 = boundary_matrices(LandmarkComplex(grid(8, {(3, 3)})))
    harmonic = laplacian_flow(b1, b2, np.random.default_rng(0).normal(size=b1.shape[1]))
    assert np.abs(harmonic).max() > 0.01
    assert max(np.abs(b1 @ harmonic).max(), np.abs(b2.T @ harmonic).max()) < 1e-7
    tight = tighten(b2, harmonic, 500)
    assert np.abs(b1 @ tight).max() < 1e-7
    assert np.abs(tight).sum() < np.abs(harmonic).sum() / 2


def test_the_papers_finder_surrounds_each_hole_and_invents_none():
    groups = hole_boundaries(site_of(*grid(14, {(2, 2), (11, 11)})), settings(), seed=0)
    for hole in ({203, 204, 303, 304}, {1112, 1113, 1212, 1213}):
        assert any(hole <= set(group) for group in groups)
    assert sum(map(len, groups)) < 50  # of 225
    assert hole_boundaries(site_of(*grid(5, ())), settings(), seed=0) == []


def test_the_flows_limit_is_the_projection_onto_the_laplacians_kernel():
    b1, b2 = boundary_matrices(LandmarkComplex(grid(5, {(1, 1), (3, 3)})))
    start, kernel = (
        np.random.default_rng(1).normal(size=b1.shape[1]),
        null_space((b1.T @ b1 + b2 @ b2.T).toarray()),
    )
    assert (kernel.shape[1], laplacian_flow(b1, b2, start)) == (
        2,
        pytest.approx(kernel @ kernel.T @ start, abs=1e-8),
    )


def test_a_higher_zeta_keeps_fewer_landmarks_around_a_hole():
    site = site_of(*grid(7, {(3, 3)}))
    wide, tight, none = (
        list(chain(*hole_boundaries(site, settings(threshold=zeta), seed=0))) for zeta in (0.01, 4, 100)
    )
    assert (set(wide) > set(tight), tight, none) == (True, [304, 305, 404, 405], [])
