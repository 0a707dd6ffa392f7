import math

import numpy as np
import pytest

from lc_navigation.protocol import Code, TaskKind
from lc_placement.planning import plan_beacons
from lc_sensing.settings import Footprint
from support.sites import beacons_at, drive, explore, hall, ring, simulation, site_of, two_rooms

THROUGH_THE_DOOR = beacons_at((1.5, 1), (4, 2.5), (6, 2.5), (8.5, 4), (9.5, 0.5))
ROUND_THE_RING = beacons_at(
    *[(x, 1.2) for x in (1.2, 4, 7, 10, 12.8)],
    *[(12.8, y) for y in (4.4, 7.6)],
    *[(x, 10.8) for x in (12.8, 10, 7, 4, 1.2)],
    *[(1.2, y) for y in (7.6, 4.4)],
)


@pytest.mark.parametrize("sensor", ["ideal", "noisy"])
@pytest.mark.parametrize("seed", range(4))
def test_a_trip_through_a_door(sensor, seed):
    sim = simulation(two_rooms(), THROUGH_THE_DOOR, sensor=sensor, seed=seed)
    outcome, path = drive(sim, explore(sim)[0], (0.6, 4, seed * 1.5), 5)
    assert outcome.ok
    assert math.dist(path[-1], (9.5, 0.5)) < (0.4 if sensor == "ideal" else 1.5)
    assert len(path) < (150 if sensor == "ideal" else 1000)


@pytest.mark.parametrize("kind", [TaskKind.NAVIGATE, TaskKind.PAPER_NAVIGATE])
def test_a_narrow_view_in_an_open_hall(kind):
    beacons = beacons_at(*[(x, y) for x in np.arange(0.2, 6, 0.7) for y in np.arange(0.2, 4, 0.7)])
    sim = simulation(hall(6, 4), beacons, Footprint(2, 60))
    outcome, path = drive(sim, explore(sim, limit=5000)[0], (0.5, 0.5, 3), len(beacons), kind)
    assert outcome.ok
    assert math.dist(path[-1], (beacons[-1].x, beacons[-1].y)) < 2


def test_a_visit_ends_at_the_beacon_without_circling_it():
    outcome, path = drive(
        simulation(hall(8, 8), beacons_at((5, 4))), site_of((1,)), (2, 3, 2), 1, TaskKind.VISIT
    )
    assert outcome.ok
    assert math.dist(path[-1], (5, 4)) < 0.35
    assert len(path) < 60


@pytest.fixture(scope="module")
def ring_map():
    """A trip does not change it."""
    return explore(simulation(ring(), ROUND_THE_RING))[0]


@pytest.mark.parametrize("seed", range(3))
def test_a_blocked_corridor_leads_to_the_other_way_round(ring_map, seed):
    blocked = hall(14, 12, (2.5, 2.5, 11.5, 9.5), (5.4, 0, 5.6, 2.5))
    outcome, path = drive(simulation(blocked, ROUND_THE_RING, seed=seed), ring_map, (1.5, 1, 0), 5)
    assert outcome.ok
    assert path[:, 1].max() > 9.5


def test_a_narrow_view_also_finds_the_other_way_round():
    core, footprint = (1.6, 1.6, 4.4, 3.4), Footprint(2, 60)
    beacons = plan_beacons(hall(6, 5, core), footprint)
    site = explore(simulation(hall(6, 5, core), beacons, footprint), limit=7000)[0]
    blocked = hall(6, 5, core, (3, 0, 3.1, 1.6))
    standing = [beacon for beacon in beacons if not (2.9 < beacon.x < 3.2 and beacon.y < 1.7)]
    goal = min(standing, key=lambda beacon: math.dist((beacon.x, beacon.y), (5.2, 1)))
    outcome, path = drive(simulation(blocked, standing, footprint), site, (1, 0.8, 0), goal.id)
    assert (outcome.ok, path[:, 1].max() > 3.4) == (True, True)


def test_a_closed_door_leads_to_a_clear_failure():
    site = explore(simulation(two_rooms(), THROUGH_THE_DOOR))[0]
    outcome, path = drive(simulation(hall(10, 5, (4.9, 0, 5.1, 5)), THROUGH_THE_DOOR), site, (1, 1, 0), 4)
    assert outcome.code is Code.BLOCKED
    assert len(path) < 1500


def test_a_dead_beacon_is_driven_past(ring_map):
    alive = [beacon for beacon in ROUND_THE_RING if beacon.id != 3]
    assert drive(simulation(ring(), alive), ring_map, (1.5, 1, 0), 7)[0].ok


@pytest.mark.parametrize("kind", [TaskKind.NAVIGATE, TaskKind.PAPER_NAVIGATE])
@pytest.mark.parametrize(
    ("views", "code"),
    [
        ([], Code.EMPTY_MAP),
        ([(1,)], Code.UNKNOWN_LANDMARK),
        ([(1,), (9,)], Code.UNREACHABLE),
        ([(8, 9)], Code.LOST),
    ],
)
def test_hopeless_trips_end_with_their_reason(kind, views, code):
    assert (
        drive(simulation(hall(3, 3), beacons_at((1, 1))), site_of(*views), (2, 2, 0), 9, kind)[0].code is code
    )


def test_beacons_on_walls_are_reached_without_a_long_struggle():
    beacons = beacons_at((0.15, 1.5), (3, 2.85), (6, 0.15), (8.85, 1.5))
    sim = simulation(hall(9, 3), beacons)
    site, paths = explore(sim)[0], []
    for heading in range(4):
        outcome, path = drive(sim, site, (1, 1, heading), 4)
        assert (outcome.ok, math.dist(path[-1], (8.85, 1.5)) < 0.6) == (True, True)
        paths.append(len(path))
    assert np.median(paths) < 150
