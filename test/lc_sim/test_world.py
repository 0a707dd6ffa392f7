import math
from itertools import combinations
from random import Random

import pytest

from lc_sensing.percept import LEFT, RIGHT
from lc_sensing.settings import Footprint
from lc_sim.sensors import IdealSensor, NoisySensor
from lc_sim.world import World
from support.sites import beacons_at, hall, two_rooms


def test_a_tick_is_limited_whatever_is_commanded():
    world = World(hall(5, 5))
    body = world.add(2, 2, 0)
    world.move(body, 50, 50)
    world.move(body, math.nan, 1)
    x, y, theta = world.pose(body)
    assert (math.hypot(x - 2, y - 2), theta) == pytest.approx((0.1, math.radians(15)))


def test_walls_and_robots_stop_a_robot_and_press_its_bumper():
    world = World(two_rooms())
    body, behind = world.add(4, 1, 0), world.add(3, 1, 0)
    for _ in range(30):
        world.move(body, 0.2, 0)
        world.move(behind, 0.2, 0)
    assert (body.bumped, behind.bumped) == (True, True)
    assert 4.65 < world.pose(body)[0] <= 4.8
    assert 0.3 <= world.pose(body)[0] - world.pose(behind)[0] + 1e-9 <= 0.41


def test_robots_that_start_together_do_not_overlap():
    bodies = World(hall(30, 30)).scatter(8, Random(1), together=True)
    gaps = [math.hypot(a.x - b.x, a.y - b.y) / 10 for a, b in combinations(bodies, 2)]
    assert 0.3 <= min(gaps) <= max(gaps) < 4


def test_the_ideal_sensor_respects_range_walls_and_the_field_of_view():
    floor, beacons = two_rooms(), beacons_at((4.5, 1.2), (4.5, 0.8), (1, 1.1), (6, 1), (0.5, 4.5))
    body = World(floor).add(3.5, 1, 0)
    assert IdealSensor(floor, beacons, Footprint()).sense(body, Random(0)).sides == {
        1: LEFT,
        2: RIGHT,
        3: LEFT,
    }
    assert IdealSensor(floor, beacons, Footprint(2, 60)).sense(body, Random(0)).sides == {1: LEFT, 2: RIGHT}


def test_the_noisy_sensors_rates():
    floor, random = hall(5, 5), Random(0)
    sensor, body = NoisySensor(floor, beacons_at((2, 3)), Footprint()), World(floor).add(2, 2, 0)
    sides = [sensor.sense(body, random).sides.get(1) for _ in range(10_000)]
    assert [sides.count(side) / 10_000 for side in (None, RIGHT, LEFT)] == pytest.approx(
        (0.3, 0.21, 0.49), abs=0.015
    )
