from lc_mapper.missions.policies.assignment import assign
from lc_mapper.routes.graph import Graph
from support.maps import CHAIN
from support.sites import site_of


def test_the_assignment_is_optimal_where_greed_is_not():
    graph = Graph(site_of(*CHAIN, (20,)))
    assert assign(graph, [(4,), (6,), (20,)], [(5,), (1,)]) == {0: 1, 1: 0}


def test_nearness_is_in_hops_however_well_the_edges_are_known():
    graph = Graph(site_of(*[(1, 2), (2, 3), (3, 4)] * 100, (1, 5), (5, 6), *[(1,), (5,), (6,)] * 100))
    assert assign(graph, [(1,)], [(4,), (6,)]) == {0: 1}
