import pytest

from lc_mapper.assignment import assign
from lc_mapper.frontiers import Frontier, next_frontier, voronoi_partition
from lc_mapper.graph import Graph
from lc_mapper.holes import HoleKind, classify
from lc_mapper.routes import Planner
from lc_mapper.site_map import Label
from lc_navigation.outcomes import Code, RequestError
from lc_navigation.protocol import Leg, Observation, Report, RouteRequest, Visit
from support.sites import site_of

CHAIN = [(n, n + 1) for n in range(1, 8)]
SQUARE = [(1, 2), (2, 4), (1, 3), (3, 4)]


def path(site, *request):
    return Planner(site).route(RouteRequest(*request)).path


def test_costs_fall_along_the_path_and_only_the_nearby_part_is_given():
    route = Planner(site_of(*CHAIN)).route(RouteRequest(8, (1, 2)))
    assert route.path == [2, 3, 4, 5, 6, 7, 8]
    assert sorted(route.costs, key=route.costs.get) == [5, 4, 3, 2, 1]


@pytest.mark.parametrize(
    ("views", "goal", "start", "code"),
    [
        ([], 1, (1,), Code.EMPTY_MAP),
        (CHAIN, 99, (1,), Code.UNKNOWN_LANDMARK),
        (CHAIN, 1, (99,), Code.LOST),
        ([(1, 2), (3,)], 3, (1,), Code.UNREACHABLE),
    ],
)
def test_each_refusal_has_its_code(views, goal, start, code):
    with pytest.raises(RequestError) as raised:
        path(site_of(*views), goal, start)
    assert raised.value.outcome.code is code


def test_one_stray_observation_makes_no_shortcut():
    site = site_of(*CHAIN, times=100)
    site.record(Report((), [Observation((1, 8))]))
    assert path(site, 8, (1,)) == [1, 2, 3, 4, 5, 6, 7, 8]
    assert path(site, 8, (1,), (), True) == [1, 8]


@pytest.mark.parametrize("good", [2, 3])
def test_experience_decides_between_equal_ways(good):
    bad = 5 - good
    assert path(site_of(*SQUARE), 4, (1,), ((1, bad),)) == [1, good, 4]
    for report in (Report((), legs=[Leg(1, bad, driven=False)]), Report((), visits=[Visit(1, (1, good))])):
        site = site_of(*SQUARE)
        site.record(report)
        assert path(site, 4, (1,)) == [1, good, 4]


def test_a_new_edge_is_used_at_once_if_there_was_no_way():
    site = site_of(range(1, 20), (30,))
    planner = Planner(site)
    site.record(Report((), [Observation((19, 30))]))
    assert planner.route(RouteRequest(30, (1,))).path == [1, 19, 30]


def test_voronoi_cells():
    owners, hops = voronoi_partition(Graph(site_of(*CHAIN, (20,))), [(1,), (6, 7)])
    assert owners.tolist() == [0, 0, 0, 1, 1, 1, 1, 1, -1]
    assert hops.tolist() == [0, 1, 2, 2, 1, 0, 0, 1, float("inf")]


def test_the_frontier_is_the_least_observed_landmark_of_the_robots_own_cell():
    planner, views = Planner(site_of(*CHAIN, (1,), (1,), (2,), (4,))), {"a": (1,), "b": (8,)}
    assert next_frontier(planner, views, "a") == Frontier(3, hops=2, observations=2)
    assert next_frontier(planner, views, "b") == Frontier(8, hops=0, observations=1)


def test_the_assignment_is_optimal_where_greed_is_not():
    graph = Graph(site_of(*CHAIN, (20,)))
    assert assign(graph, [(4,), (6,), (20,)], [(5,), (1,)]) == {0: 1, 1: 0}


def test_holes_are_classed_by_flags_or_else_by_experience():
    cycle, long = (1, 2, 4, 3), range(1, 9)
    assert classify(site_of(*SQUARE), cycle) is HoleKind.UNKNOWN
    site = site_of(*SQUARE, times=100)
    assert classify(site, cycle) is HoleKind.UNKNOWN  # no robot has been there
    site.record(Report((), visits=[Visit(one, ()) for one in cycle]))
    assert classify(site, cycle) is HoleKind.FALSE
    site.record(Report((), [Observation(edge, bumped=True, times=3) for edge in SQUARE]))
    assert classify(site, cycle) is HoleKind.OBSTACLE
    site = site_of(*CHAIN, (1, 8))
    for flag, kind in ((True, HoleKind.OBSTACLE), (False, HoleKind.FALSE)):
        site.labels = dict.fromkeys(long, Label(near_obstacle=flag))
        assert classify(site, long) is kind
