"""A small flat whose places robots learn by the measured radio."""

from random import Random
from typing import NamedTuple

import numpy as np

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.policies.exploration import ExplorationSettings
from lc_mapper.policies.survey import Survey
from lc_mapper.site.site_map import SiteMap
from lc_placement.planning import plan_beacons
from lc_sensing.settings import Footprint
from lc_sim.sensors import Sensor
from support.sites import hall, simulation

LOWER_DOOR, UPPER_DOOR = (4.4, 0.6, 4.6, 1.5), (4.4, 3.9, 4.6, 4.8)


def flat(*closed):
    """Two rooms, with a door at each end of the wall between them."""
    return hall(9, 5.4, (4.4, 0, 4.6, 0.6), (4.4, 1.5, 4.6, 3.9), (4.4, 4.8, 4.6, 5.4), *closed)


class Learnt(NamedTuple):
    beacons: list
    site: SiteMap
    outcome: tuple
    last_poses: dict

    def beacon_near(self, x, y):
        return min(self.beacons, key=lambda one: np.hypot(one.x - x, one.y - y))


def learn_flat():
    beacons = plan_beacons(flat(), Footprint(), "measured")
    sim, coordinator = simulation(flat(), beacons, sensor="measured"), Coordinator(SiteMap())
    mission, last = Survey(coordinator, ExplorationSettings(), 30_000), {}
    for step in sim.explore(coordinator, mission, sim.world.scatter(3, Random(0))):
        last[step.robot] = sim.world.pose(step.body)
    return Learnt(beacons, coordinator.site, mission.outcome, last)


class Altered(Sensor):
    """Another sensor, whose percepts pass through a function."""

    def __init__(self, sensor, alter):
        self._sensor, self._alter, self.wheels = sensor, alter, sensor.wheels

    def sense(self, body, random):
        return self._alter(self._sensor.sense(body, random))


def sides_only(sensor):
    return Altered(sensor, lambda percept: percept._replace(levels={}))


def without_levels(sim):
    sim.sensor = sides_only(sim.sensor)
    return sim


def fitted(places, truth):
    """Complex places after the shift, turn and scaling that suit the truth best. Never mirrored."""
    places, truth = np.asarray(places) - np.mean(places), np.asarray(truth)
    return places * np.vdot(places, truth) / np.vdot(places, places) + truth.mean()
