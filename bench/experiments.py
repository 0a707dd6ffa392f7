"""The paper's experiments on one of its floors, drawn to results/experiments.png."""

import os
from random import Random

import numpy as np
from matplotlib.figure import Figure

from common import RESULTS, SEEDS, show
from lc_core.settings import settings_of
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.map.site_map import Label, SiteMap
from lc_mapper.missions.policies import POLICIES
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.lcca import Lcca
from lc_navigation.settings import MotionSettings
from lc_placement.certificate import near_obstacle
from lc_sensing.settings import Footprint
from lc_sim.paper_settings import FOR_EXPLORING
from lc_sim.sensors import IdealSensor
from lc_sim.swarm import Simulation
from lc_sim.world import World
from recall import observations_to, paper_site, recall

GOAL, LIMIT, FOOTPRINT = 0.85, 300_000, Footprint(2, 60)
NAME = os.environ.get("FLOOR", "second")  # the first is the one that both policies were tuned on
FLOOR, BEACONS, TRUTH = paper_site(NAME)
SENSOR, FLAGS = IdealSensor(FLOOR, BEACONS, FOOTPRINT), near_obstacle(FLOOR, FOOTPRINT, TRUTH.points)


class SwitchOnCue(Lcca):
    """The paper's experiment switches at a share of the true triangles, which no real robot knows."""

    cue = False

    def _time_to_switch(self):
        return self.cue


def curve(policy, seed, robots=4, until=GOAL, limit=LIMIT, switch_at=1, **settings):
    site, world = SiteMap(), World(FLOOR)
    site.labels = {beacon.id: Label(near_obstacle=flag) for beacon, flag in zip(BEACONS, FLAGS, strict=True)}
    coordinator = Coordinator(site)
    given = (FOR_EXPLORING if issubclass(policy, Lcca) else {}) | {"stop_growth": 0} | settings
    mission = policy(coordinator, settings_of(ExplorationSettings, given), limit)
    steps = Simulation(world, SENSOR, FOOTPRINT, settings_of(MotionSettings, given), seed).explore(
        coordinator, mission, world.scatter(robots, Random(seed))
    )
    shares = []
    for share in recall(NAME, (step.heard for step in steps)):
        shares.append(share)
        mission.cue = share >= switch_at
        if share >= until:
            break
    return shares


def sweep(axes, label, values, run):
    needed = np.array([[observations_to(GOAL, run(value, seed)) for seed in SEEDS] for value in values])
    (line,) = axes.plot(values, np.median(needed, axis=1), "-", label=label)
    axes.plot(values, needed, "o", color=line.get_color(), ms=3)
    axes.set_ylabel(f"observations to {GOAL:.0%} of the triangles")
    show(label, **{str(value): row.tolist() for value, row in zip(values, needed, strict=True)})


figure = Figure((11, 8), layout="tight")
(policies, share), (growth, fleet) = figure.subplots(2, 2)
for name, policy in POLICIES.items():
    shares = curve(policy, 0, until=1, limit=200_000)
    policies.plot(np.arange(0, len(shares), 200), shares[::200], label=name)
    show(name, **{str(count): shares[count - 1] for count in (60_000, 120_000, 180_000)})
policies.set(xlabel="observations", ylabel="share of the true triangles", xticks=range(0, 200_001, 50_000))
sweep(
    share,
    "share of HIW",
    [0, 0.03, 0.07, 0.15],
    lambda value, seed: curve(SwitchOnCue, seed, switch_at=GOAL - value),
)
share.set(xlabel="share of the triangles left to HIW", ylim=(0, LIMIT))
sweep(
    growth, "switch", [0.001, 0.004, 0.016, 0.064], lambda value, seed: curve(Lcca, seed, switch_growth=value)
)
growth.set(xlabel="growth at the switch to HIW", xscale="log", ylim=(0, LIMIT))
for name in ("default", "paper"):
    sweep(
        fleet,
        name,
        [1, 2, 4, 8, 16, 32],
        lambda value, seed, name=name: curve(POLICIES[name], seed, robots=value),
    )
fleet.set_xscale("log", base=2)
fleet.set(xlabel="robots", ylim=(0, LIMIT))
policies.legend()
fleet.legend()
figure.savefig(RESULTS / "experiments.png", dpi=90)
