from lc_mapper.fleet.upkeep.suspects import suspects
from lc_mapper.routes import Planner
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Hearing, Leg, Report, RouteRequest
from support.maps import CORRIDOR
from support.sites import site_of


def test_an_edge_heard_through_a_wall_loses_against_driven_ones():
    site = site_of((1, 2), (2, 3), (3, 4), (1, 4), times=50)
    site.record(Report((), legs=[Leg(n, n + 1, True) for n in (1, 2, 3)] * 3, hearing=Hearing.RADIO))
    assert Planner(site).route(RouteRequest(4, (1,))).path == [1, 2, 3, 4]
    assert Planner(site).route(RouteRequest(1, (4,))).path == [4, 3, 2, 1]


def test_a_carried_beacon_is_noticed_and_is_no_shortcut():
    site = site_of(*CORRIDOR, *((*view, 99) for view in CORRIDOR), times=10)
    assert 99 not in Planner(site).route(RouteRequest(60, (1, 99))).path
    assert suspects(site, Graph(site)) == {99: "heard all over: carried about?"}
