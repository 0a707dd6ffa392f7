"""A site and a fleet to simulate. `lc explore`, `lc trial`, `lc compare` and the library all run these."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from lc_core.errors import InputError
from lc_core.settings import settings_of
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.map.site_map import Label, SiteMap
from lc_mapper.missions.policies import find_policy
from lc_mapper.missions.policies.exploration import Exploration, ExplorationSettings
from lc_mapper.missions.policies.plugged_in import Policy
from lc_navigation.protocol import Code
from lc_navigation.settings import MotionSettings
from lc_navigation.topological.navigators.plugged_in import Navigator, find_navigator
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor
from lc_sensing.filter import FilterSettings
from lc_sensing.settings import Footprint
from lc_sim.paper_settings import FOR_EXPLORING, FOR_TRIPS, beneath
from lc_sim.physics import make_world
from lc_sim.profiles import make_sensor
from lc_sim.radio import RadioSettings
from lc_sim.sensors import Sensor
from lc_sim.settings import BodySettings, FleetSettings, SensingSettings
from lc_sim.swarm import Simulation, Step
from lc_sim.world import World

# All that a scenario takes its settings for.
SETTINGS = (
    Footprint,
    SensingSettings,
    RadioSettings,
    FilterSettings,
    MotionSettings,
    FleetSettings,
    BodySettings,
    ExplorationSettings,
)


class Expedition(NamedTuple):
    """An exploration that runs as its `steps` are taken."""

    site: SiteMap
    mission: Exploration
    world: World
    steps: Iterator[Step]

    def to_the_end(self) -> SiteMap:
        deque(self.steps, maxlen=0)
        if (outcome := self.mission.outcome) and outcome.code is Code.INTERNAL_ERROR:
            raise InputError(f"the policy failed: {outcome.message}")
        return self.site


@dataclass(frozen=True)
class Scenario:
    """`given` holds only the settings that the user chose, since the paper's methods have other defaults."""

    floor: Floor
    beacons: Sequence[Beacon]
    given: Mapping[str, Any]
    outside_world: Callable[[World, int], Sensor] | None = None  # for a seed, in place of a sensor profile

    def explore(self, policy: str | Policy, seed: int, max_observations: int = 0) -> Expedition:
        """Put the fleet down at random places, with an empty map."""
        if max_observations < 0:
            raise InputError(f"max_observations must not be negative, but is {max_observations}")
        given = beneath(self.given, FOR_EXPLORING) if policy == "paper" else self.given
        make_mission, simulation = find_policy(policy), self._simulation(given, seed)
        site, fleet = SiteMap(), settings_of(FleetSettings, given)
        site.labels = {beacon.id: Label(beacon.name, beacon.near_obstacle) for beacon in self.beacons}
        coordinator = Coordinator(site)
        mission = make_mission(coordinator, settings_of(ExplorationSettings, given), max_observations)
        bodies = simulation.world.scatter(fleet.robots, Random(seed), fleet.together)
        return Expedition(site, mission, simulation.world, simulation.explore(coordinator, mission, bodies))

    def for_trips(self, navigator: str | Navigator, seed: int) -> Simulation:
        """A simulation with no robots yet, whose robots drive to their goals by this navigator."""
        trip = find_navigator(navigator)
        given = beneath(self.given, FOR_TRIPS) if navigator == "paper" else self.given
        simulation = self._simulation(given, seed)
        simulation.navigator = trip
        return simulation

    def _simulation(self, given: Mapping[str, Any], seed: int) -> Simulation:
        bodies, footprint = settings_of(BodySettings, given), settings_of(Footprint, given)
        world = make_world(self.floor, bodies, seed)
        sensing = settings_of(SensingSettings, {**given, "seed": seed})
        if self.outside_world:
            sensor = self.outside_world(world, seed)
        else:
            radio, filtering = settings_of(RadioSettings, given), settings_of(FilterSettings, given)
            sensor = make_sensor(self.floor, self.beacons, footprint, sensing, radio, filtering)
        if not bodies.ideal:
            sensor.suffer(world, self.beacons)
        return Simulation(world, sensor, footprint, settings_of(MotionSettings, given), seed)
