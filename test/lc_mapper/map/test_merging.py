import itertools

from lc_mapper.map.merging import merge
from lc_mapper.map.site_map import Label
from support.maps import content
from support.sites import site_of


def test_merging_in_any_order_gives_the_same_map():
    sites = [site_of((1, 2), (2, 3)), site_of((2, 3), (3, 4, 5)), site_of((5, 6))]
    sites[0].labels = {1: Label("a"), 2: Label("c")}
    sites[1].labels = {2: Label("b", True), 3: Label("A")}
    sites[2].banned = {4}
    results = [merge(order) for order in itertools.permutations(sites)]
    merged, notes = results[0]
    assert all((content(site), told) == (content(merged), notes) for site, told in results)
    assert merged.complex.views == {(1, 2): 1, (2, 3): 2, (3, 5): 1, (5, 6): 1}
    assert merged.labels == {1: Label("a"), 2: Label("b", True), 3: Label("A (00:00:00:00:00:03)")}
    assert len(notes) == 2
