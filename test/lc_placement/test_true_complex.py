"""The short cuts behind the true complex, each beside the plain way."""

from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

from lc_core.errors import InputError
from lc_mapper.holes.homology import Homology
from lc_mapper.map.complex import LandmarkComplex
from lc_placement import skeleton
from lc_placement.floor import cells_of
from lc_placement.poses import Poses
from lc_placement.true_complex import TrueComplex
from lc_sensing.percept import LARGEST_VIEW
from lc_sensing.settings import Footprint
from support.sites import hall

FLOOR = hall(3, 2, (1.2, 0.8, 1.6, 1.2))
FOOTPRINTS = [Footprint(1.2), Footprint(1.5, 60), Footprint(1, 359)]


def scattered(count, seed=0):
    return np.random.default_rng(seed).permutation(cells_of(FLOOR.free))[:count]


def views_of_each_pose(poses, points):
    views = [() for _ in range(poses.count)]
    for landmark, hearing in enumerate(poses.hearing(points)):
        for pose in hearing.ids.tolist():
            views[pose] += (landmark,)
    return views


@pytest.mark.parametrize("footprint", FOOTPRINTS)
def test_the_views_follow_beacons_that_come_go_change_order_and_share_a_place(footprint):
    points, spare = scattered(10), Poses(FLOOR, footprint, FLOOR.reachable)
    spare.learn(points[:3])
    truth = TrueComplex(FLOOR, footprint, points[:5], spare)
    fresh = Poses(FLOOR, footprint, FLOOR.reachable, truth.poses.headings)
    for numbers in ([0, 1, 2, 3, 4, 5, 6], [5, 4, 3, 2, 1, 0], [9, 0, 2, 9, 7], []):
        truth.update(points[numbers])
        assert set(truth.complex.views) == set(views_of_each_pose(fresh, points[numbers]))


@pytest.mark.parametrize("footprint", [Footprint(0.35), Footprint(0.9, 60)])
def test_a_large_complex_keeps_its_edges_and_holes_as_beacons_come_and_go(footprint, monkeypatch):
    monkeypatch.setattr(skeleton, "_MOST_LISTED", 0)
    points = np.vstack([scattered(60), [[-50, -50]]])  # the last is never heard
    truth, holes = TrueComplex(FLOOR, footprint, points[:30]), set()
    for numbers in (np.r_[:45, 60], np.r_[37:-1:-1], np.r_[:60, 3], np.r_[5:40]):
        truth.update(points[numbers])
        whole = Homology(truth.complex)
        assert truth.homology.betti == whole.betti
        assert {a: set(row) for a, row in truth.homology.annotations.items()} == {
            a: set(row) for a, row in whole.annotations.items()
        }
        holes.add(whole.betti[1])
    assert len(holes) > 1


def test_a_new_beacon_is_linked_to_what_its_poses_hear():
    points = scattered(30)
    truth = TrueComplex(FLOOR, FOOTPRINTS[1], points[1:])
    (poses,), views = truth.poses.hearing(points[:1]), views_of_each_pose(truth.poses, points[1:])
    expected = LandmarkComplex(views[pose] for pose in poses.ids)
    edges, members = truth.growing.link(poses)
    assert members == set(expected.landmarks)
    assert {tuple(sorted(edge)) for edge in edges} <= set(expected.edges)
    assert (
        Homology(LandmarkComplex([*edges, *zip(members)])).components
        == Homology(expected).components
        < len(members)
    )


@pytest.mark.parametrize("footprint", [*FOOTPRINTS, Footprint(2, 10)])
def test_the_cells_in_which_two_beacons_are_heard_together(footprint):
    poses = Poses(FLOOR, footprint, FLOOR.reachable, headings=20)
    for a, b in combinations(poses.hearing(scattered(6)), 2):
        expected = np.unique(np.intersect1d(a.ids, b.ids) // poses.headings)
        assert a.cells_shared_with(b).tolist() == expected.tolist()


@pytest.mark.parametrize("seed", range(8))
def test_a_skeleton_has_the_same_edges_and_holes_but_fewer_triangles(seed):
    random = np.random.default_rng(seed)
    landmarks, listeners = random.random((90, 1, 2)), random.random((150, 2))
    views = sparse.csr_matrix(np.linalg.norm(landmarks - listeners, axis=2).T < 0.13)
    whole, thin = skeleton.whole_complex(views), skeleton.complex_of(skeleton.skeleton(views))
    assert (set(thin.landmarks), set(thin.edges)) == (set(whole.landmarks), set(whole.edges))
    assert thin.triangles < whole.triangles
    assert Homology(thin).betti == Homology(whole).betti
    assert Homology(whole).betti[1] > 0


def test_a_view_that_is_too_large_is_refused():
    with pytest.raises(InputError, match="heard at once"):
        skeleton.skeleton(sparse.csr_matrix(np.ones((3, LARGEST_VIEW + 1), bool)))
