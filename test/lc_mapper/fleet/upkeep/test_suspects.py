from lc_mapper.fleet.upkeep.suspects import suspects
from lc_mapper.map.site_map import Label
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Observation, Report
from support.maps import CORRIDOR
from support.sites import site_of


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
