from lc_mapper.views.supported import supported_part
from lc_navigation.protocol import Observation, Report
from support.maps import CORRIDOR
from support.sites import site_of


def test_a_stray_edge_is_not_trusted_unless_it_is_the_only_one():
    site = site_of(*CORRIDOR, times=20)
    site.record(Report((), [Observation((1, 2, 60)), Observation((30, 99))]))
    assert set(site.complex.edges) - set(supported_part(site.complex).edges) == {(1, 60), (2, 60)}


def test_a_long_edge_gives_way_to_two_shorter_ones_however_often_it_is_heard():
    site = site_of(*CORRIDOR, (20, 24, 28), times=20)
    kept = supported_part(site.complex).edges
    assert set(site.complex.edges) - set(kept) <= {(20, 24), (24, 28), (20, 28)}
    assert (20, 28) not in kept


def test_a_long_edge_that_closes_a_loop_stays():
    site = site_of(*CORRIDOR, (1, 60), times=20)
    assert (1, 60) in supported_part(site.complex).edges
