import numpy as np
import pytest
from scipy.spatial import procrustes

from lc_mapper.complex import LandmarkComplex
from lc_mapper.drawing.immersion import immerse
from lc_mapper.graph import Graph
from lc_mapper.routes import Planner
from lc_mapper.site_map import Label
from lc_mapper.suspects import suspects
from lc_mapper.trust import trusted
from lc_navigation.protocol import Hearing, Leg, Observation, Report, RouteRequest
from support.sites import site_of

CORRIDOR = [tuple(range(n, n + 4)) for n in range(1, 58)]


def squares(width, height):
    return [
        {100 * (x + dx) + y + dy + 1 for dx in (0, 1) for dy in (0, 1)}
        for x in range(width)
        for y in range(height)
    ]


def test_a_stray_edge_is_not_trusted_unless_it_is_the_only_one():
    site = site_of(*CORRIDOR, times=20)
    site.record(Report((), [Observation((1, 2, 60)), Observation((30, 99))]))
    assert set(site.complex.edges) - set(trusted(site.complex).edges) == {(1, 60), (2, 60)}


def test_an_edge_heard_through_a_wall_loses_against_driven_ones():
    site = site_of((1, 2), (2, 3), (3, 4), (1, 4), times=50)
    site.record(Report((), legs=[Leg(n, n + 1, True) for n in (1, 2, 3)] * 3, hearing=Hearing.RADIO))
    assert Planner(site).route(RouteRequest(4, (1,))).path == [1, 2, 3, 4]
    assert Planner(site).route(RouteRequest(1, (4,))).path == [4, 3, 2, 1]


def test_a_carried_beacon_is_noticed_and_is_no_shortcut():
    site = site_of(*CORRIDOR, *((*view, 99) for view in CORRIDOR), times=10)
    assert 99 not in Planner(site).route(RouteRequest(60, (1, 99))).path
    assert suspects(site, Graph(site)) == {99: "heard all over: carried about?"}


def test_dead_and_weak_beacons_are_suspects():
    site = site_of(*CORRIDOR, times=10)
    site.labels[77] = Label("spare")
    site.record(
        Report(
            (),
            [Observation(tuple(set(view) - {10}), times=10) for view in CORRIDOR]
            + [Observation((59, 60, 70))],
        )
    )
    reasons = {one: reason.split(":")[0] for one, reason in suspects(site, Graph(site)).items()}
    assert reasons == {77: "never heard", 10: "fell silent", 70: "weak"}


def test_a_grid_is_drawn_as_a_grid():
    layout = immerse(LandmarkComplex(squares(20, 10)))
    assert procrustes([divmod(one - 1, 100) for one in layout], list(layout.values()))[2] < 0.01


def test_the_drawing_holds_still_as_the_map_grows():
    before = {one: (-y + 50, x) for one, (x, y) in immerse(LandmarkComplex(squares(10, 11))).items()}
    after = immerse(LandmarkComplex(squares(12, 11)), before)
    assert max(np.hypot(*np.subtract(after[one], before[one])) for one in before) < 1


@pytest.mark.parametrize(
    "views", [[(1,)], [(1, 2), (3,), (4, 5, 6), (7,)], [*squares(4, 4), (9001, 9002, 9003), (9004,)]]
)
def test_pieces_lie_apart(views):
    layout = immerse(complex_ := LandmarkComplex(views))
    assert np.isfinite(list(layout.values())).all()
    for a in layout:
        for b in layout:
            if a < b and (a, b) not in complex_.edges:
                assert np.hypot(*np.subtract(layout[a], layout[b])) > 1
