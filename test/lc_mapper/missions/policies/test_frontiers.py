import pytest

from lc_mapper.missions.policies.frontiers import Frontier, next_frontier, voronoi_partition
from lc_mapper.routes import Planner
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Code, RequestError
from support.maps import CHAIN
from support.sites import site_of


def test_voronoi_cells():
    owners, hops = voronoi_partition(Graph(site_of(*CHAIN, (20,))), [(1,), (6, 7)])
    assert owners.tolist() == [0, 0, 0, 1, 1, 1, 1, 1, -1]
    assert hops.tolist() == [0, 1, 2, 2, 1, 0, 0, 1, float("inf")]


def test_the_frontier_is_the_least_observed_landmark_of_the_robots_own_cell():
    planner, views = Planner(site_of(*CHAIN, (1,), (1,), (2,), (4,))), {"a": (1,), "b": (8,)}
    assert next_frontier(planner, views, "a") == Frontier(3, hops=2, observations=2)
    assert next_frontier(planner, views, "b") == Frontier(8, hops=0, observations=1)


def test_a_landmark_in_two_views_goes_to_the_last_and_with_no_view_nobody_owns_any():
    graph = Graph(site_of((1, 2), (2, 3)))
    assert voronoi_partition(graph, [(1, 2), (2,)])[0].tolist() == [0, 1, 1]
    assert [part.tolist() for part in voronoi_partition(graph, [(), (9,)])] == [[-1] * 3, [float("inf")] * 3]


def test_of_equally_rare_landmarks_the_nearest_is_the_frontier_also_beside_another_robot():
    views = {"a": (6,), "b": (6,)}
    assert [next_frontier(Planner(site_of(*CHAIN)), views, one) for one in views] == [Frontier(8, 2, 1)] * 2


@pytest.mark.parametrize(("views", "code"), [([], Code.EMPTY_MAP), (CHAIN, Code.LOST)])
def test_a_robot_that_is_not_on_the_map_has_no_frontier(views, code):
    with pytest.raises(RequestError) as refusal:
        next_frontier(Planner(site_of(*views)), {"a": (99,), "b": (1,)}, "a")
    assert refusal.value.outcome.code is code
