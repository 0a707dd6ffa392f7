"""Which kind of hearing a robot has, and radio on a map that has no places."""

import math
from copy import deepcopy

import pytest

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.survey import Survey
from lc_navigation.brain.pilot import Pilot
from lc_navigation.protocol import Hearing
from lc_navigation.safety.still_radio import StillRadio
from lc_navigation.settings import MotionSettings
from lc_sensing.percept import LEFT, UNKNOWN, Percept, Reading
from lc_sensing.settings import Footprint
from support.places import without_levels
from support.sites import beacons_at, drive, explore, hall, simulation

SIDES, LEVELS = Percept({1: LEFT}), Percept({}, levels={1: Reading(-60, 0, 1, 0)})
FLOOR = hall(7, 5, (3.4, 0, 3.6, 3.3))
BEACONS = beacons_at((2, 1), (2, 2.6), (2.4, 4.1), (4.6, 4.1), (5, 2.6), (5, 1))


@pytest.mark.parametrize(
    ("fov", "percepts", "hearing"),
    [
        (360, [SIDES], Hearing.ALL_ROUND),
        (60, [SIDES], Hearing.NARROW),
        (360, [Percept({1: UNKNOWN}), SIDES], Hearing.RADIO),
        (360, [SIDES, SIDES._replace(near=frozenset({1}))], Hearing.RADIO),
        (360, [LEVELS, Percept({1: UNKNOWN}), SIDES], Hearing.RADIO_PLACES),
    ],
)
def test_the_detector_shows_the_kind(fov, percepts, hearing):
    pilot = Pilot(MotionSettings(), Footprint(fov=fov), 0)
    for percept in percepts:
        pilot.perceive(percept)
    assert pilot.take_report().hearing is hearing


@pytest.fixture(scope="module")
def by_sides():
    """A map as a detector without levels makes it, and as released versions stored it."""
    site, mission, _ = explore(without_levels(simulation(FLOOR, BEACONS, sensor="ble")), robots=2)
    assert (mission.outcome.message, site.by_radio, site.places.last) == ("the map stopped growing", True, 0)
    return site


def test_on_a_map_without_places_robots_hop_round_the_wall_with_levels_or_without(by_sides, monkeypatch):
    monkeypatch.setattr(StillRadio, "follow", lambda *_: None)  # a reflex, which is no part of the method
    for heading in range(4):
        sims = (
            simulation(FLOOR, BEACONS, sensor="ble"),
            without_levels(simulation(FLOOR, BEACONS, sensor="ble")),
        )
        (outcome, path), (_, same) = (drive(sim, by_sides, (1.5, 1, heading), 6) for sim in sims)
        assert (outcome.ok, path[-1, 0] > 3.6, path.tolist()) == (True, True, same.tolist())


def test_further_driving_adds_places_and_trips_arrive_all_the_while(by_sides):
    sim, coordinator = simulation(FLOOR, BEACONS, sensor="ble"), Coordinator(site := deepcopy(by_sides))
    for observations in (500, 3500):
        sim.world.bodies.clear()
        mission = Survey(coordinator, ExplorationSettings(), observations)
        coordinator.members.clear()
        for _ in sim.explore(coordinator, mission, [sim.world.add(1, 1, 0)]):
            pass
        assert (site.places.atlas.partial, site.evidence.legs >= by_sides.evidence.legs) == (True, True)
        outcome, path = drive(sim, site, (1.5, 1, 0), 6)
        assert (outcome.ok, path[-1, 0] > 3.6, math.dist(path[-1], (5, 1)) < 2) == (True, True, True)
    assert site.places.atlas.reached.sum() >= 3
