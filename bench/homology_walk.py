"""Whether HIW closes holes sooner than ISW would. Both go on from the same map, for as many observations."""

import os
from copy import deepcopy
from random import Random

from common import SEEDS, show
from lc_core.settings import settings_of
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.holes.homology import Homology
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.lcca import HomologyWalk, InformedWalk
from lc_placement.planning import flagged
from lc_sensing.settings import Footprint
from lc_sim.paper_settings import FOR_EXPLORING
from lc_sim.scenario import Scenario
from recall import paper_site

BEFORE, AFTER = 100_000, 40_000  # observations; the paper switches at about 100,000
FLOOR, BEACONS, TRUTH = paper_site(os.environ.get("FLOOR", "second"))
GIVEN = FOR_EXPLORING | {"range": 2.0, "fov": 60.0, "switch_growth": 0.0, "stop_growth": 0.0}
SCENARIO = Scenario(FLOOR, flagged(BEACONS, FLOOR, Footprint(2, 60)), GIVEN)


def figures(site):
    return {"holes": Homology(site.complex).betti[1], "triangles": len(site.complex.triangles)}


show("true complex", holes=Homology(TRUTH.complex).betti[1], triangles=len(TRUTH.complex.triangles))
for seed in SEEDS:
    start = SCENARIO.explore("paper", seed, BEFORE).to_the_end()
    show(f"seed {seed}, at the switch", **figures(start))
    for stage in (InformedWalk, HomologyWalk):
        simulation, coordinator = SCENARIO.for_trips("default", seed), Coordinator(deepcopy(start))
        mission = stage(coordinator, settings_of(ExplorationSettings, GIVEN), AFTER)
        for _ in simulation.explore(coordinator, mission, simulation.world.scatter(4, Random(seed))):
            pass
        show(f"seed {seed}, {stage.__name__}", **figures(coordinator.site))
