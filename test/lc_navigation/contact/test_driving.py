"""Whole drives beside walls and stairs."""

import numpy as np
import pytest

from lc_mapper.routes import Planner
from lc_navigation.contact.sources import ContactSettings, Source
from lc_navigation.contact.watch import SourceWatch
from lc_navigation.protocol import Code, Leg, RouteRequest, Task, TaskKind
from lc_navigation.state.robot import Command
from support.driving import Drive, cliff_sensors, lds_02
from support.sites import beacons_at, hall, simulation, site_of


def scanning(sim, pose, seed=0):
    settings = ContactSettings(scan_nearest=0.16, scan_rate=5)
    return Drive(sim, pose, lds_02(SourceWatch(Source("scan", "scan"), settings, 0.2)), seed)


def straight_on():
    while True:
        yield Command(0.1, 0)


def test_a_scanner_slows_the_robot_before_a_wall_and_stops_it_short():
    drive = scanning(simulation(hall(4, 3, radius=0.1), beacons_at((1, 1))), (2.5, 1.5, 0))
    drive.pilot.start(straight_on(), print)
    speeds = np.array([drive.step().speed for _ in range(150)])
    approach = speeds[: np.argmax(speeds < 0) - 1]
    assert (approach.max(), approach[-1], drive.bumps) == (pytest.approx(0.2), pytest.approx(0.06), 0)


def test_with_a_scanner_it_roams_a_furnished_room_and_touches_nothing():
    sim = simulation(hall(4, 3, (1.5, 1.2, 2, 1.7), (3, 0, 3.2, 1), radius=0.1), beacons_at((1, 1)))
    drive, places = scanning(sim, (0.7, 0.7, 0)), set()
    drive.start(Task(TaskKind.LEARN_PLACES, amount=10**6))
    for _ in range(2500):
        drive.step()
        places.add((round(drive.pose[0]), round(drive.pose[1])))
    assert (drive.bumps, drive.ended, len(places) > 8) == (0, [], True)


@pytest.mark.parametrize("seed", range(3))
def test_a_walk_on_a_landing_never_goes_over_the_edge(seed):
    sim = simulation(hall(4, 1.6), beacons_at((1, 1)))
    drive = Drive(sim, (1, 0.8, 0), cliff_sensors(lambda place: place.real > 2), seed)
    drive.start(Task(TaskKind.RANDOM_WALK))
    farthest = max(drive.step() and drive.pose[0] for _ in range(4000))
    assert (1.8 < farthest < 1.95, drive.ended) == (True, [])


def test_a_cliff_is_not_tried_twice():
    drive = Drive(
        simulation(hall(4, 2), beacons_at((1, 1))), (1, 1, 0), cliff_sensors(lambda place: place.real > 2)
    )
    drive.pilot.start(straight_on(), print)
    speeds = np.array([drive.step().speed for _ in range(300)])
    assert not (speeds[np.argmax(speeds < 0) :] > 0).any()


def test_a_leg_that_ends_at_a_cliff_is_left_out_of_routes():
    site, sim = (
        site_of((1, 2), (1, 3), (3, 4), (4, 2)),
        simulation(hall(6, 3), beacons_at((1, 1.5), (4, 1.5))),
    )
    site.by_radio = True
    drive = Drive(sim, (1.2, 1.5, 0), cliff_sensors(lambda place: place.real > 2.5))
    assert Planner(site).route(RouteRequest(2, (1,))).path == [1, 2]
    drive.pilot.robot.at = 1
    drive.start(Task(TaskKind.HOP, 2))
    while not drive.ended:
        drive.step()
    site.record(drive.pilot.take_report())
    assert (drive.ended[0].code, list(site.evidence.legs)) == (Code.BLOCKED, [Leg(1, 2, False)])
    assert Planner(site).route(RouteRequest(2, (1,))).path == [1, 3, 4, 2]
