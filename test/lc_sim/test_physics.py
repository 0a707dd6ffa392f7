import cmath
import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from lc_navigation.motion.step import Velocity
from lc_sim.bodies import MAKES, Chassis
from lc_sim.life import Disc, Life
from lc_sim.physics import PhysicalWorld
from support.sites import hall, save_floor, two_small_rooms

AHEAD = Velocity(0.2, 0.0)


def driven(make, pose, seconds, thing=None):
    """The body's last pose, whether its bumper was pressed, and its last senses."""
    world = PhysicalWorld(hall(8, 6), replace(MAKES[make], wheel_spread=0.0), 0.0, 0)
    body = world.add(*pose)
    world.chassis(body)
    world.life.things += [thing] if thing else []
    senses = [world.drive(body, AHEAD, 0.1) for _ in range(round(10 * seconds))]
    return world.pose(body), any(one.bumper for one in senses), senses[-1]


def test_cheap_motors_drift_by_a_quarter_radian_a_metre_and_regulated_ones_hardly():
    def drifts(make):
        bases = [Chassis(MAKES[make], Random(seed)) for seed in range(200)]
        speeds = [[one.run(AHEAD, 0.1, (False, False)) for _ in range(30)][-1] for one in bases]
        return np.std([turn_rate / speed for speed, turn_rate in speeds])

    assert (drifts("toy"), drifts("vacuum")) == pytest.approx((0.25, 0.025), rel=0.2)


def test_cheap_motors_lag():
    assert driven("vacuum", (1, 3, 0), 1)[0][0] - driven("bare", (1, 3, 0), 1)[0][0] == pytest.approx(
        0.03, abs=0.015
    )


def test_each_body_has_its_own_senses():
    senses = {make: driven(make, (1, 3, 0), 1)[2] for make in MAKES}
    has = {make: (one.odometry is not None, one.gyro is not None) for make, one in senses.items()}
    assert has == {"vacuum": (True, False), "toy": (False, True), "bare": (False, False)}


def test_a_robot_slides_along_a_wall_at_a_slant_and_is_stopped_by_one_ahead():
    (x, y, _), bumped, _ = driven("vacuum", (1, 0.35, -0.2), 4)
    assert (x > 1.55, 0.2 <= y < 0.3, bumped) == (True, True, True)
    assert driven("vacuum", (1, 0.6, -math.pi / 2), 4)[0][:2] == pytest.approx((1, 0.22), abs=0.04)


def test_a_low_thing_holds_a_robot_whose_odometry_goes_on():
    (x, _, _), bumped, senses = driven("vacuum", (1.05, 3.05, 0), 10, Disc(1.6 + 3j, 0.2, felt=False))
    assert (x < 1.35, bumped, senses.odometry[0] > 1) == (True, False, True)


def test_things_are_moved_and_people_walk_and_shadow_beacons():
    life = Life(hall(12, 8), 1.0, Random(0))
    life.advance_to(0.1, [])
    things, ring = [one.place for one in life.things], 6 + 4j + 9 * np.exp(1j * np.arange(0, math.tau, 0.02))
    before = life.shadows(6 + 4j, ring)
    for tenth in range(2, 3100):
        life.advance_to(tenth / 10, [])
    assert (len(things), len(life.rugs)) == (8, 4)
    assert sum(one.place not in things for one in life.things) == 1
    assert before.max() >= 7.5
    assert abs(before - life.shadows(6 + 4j, ring)).max() > 7


def test_a_floor_with_no_room_for_things_has_none():
    life = Life(hall(6, 1), 5.0, Random(0))
    life.advance_to(1000.0, [cmath.rect(1, 0)])
    assert life.things == []


def test_explore_and_trial_take_a_body_and_life(lc, tmp_path):
    floor, beacons, database = save_floor(two_small_rooms(), tmp_path), tmp_path / "b.csv", tmp_path / "m.db"
    lc("place", floor, "--sensor", "measured", "-o", beacons)
    site = floor, "--beacons", beacons, "--sensor", "measured", "--life", 1
    assert "life needs a body" in lc("explore", *site, "-o", database, status=2)
    explored = lc("explore", *site, "--body", "toy", "--robots", 2, "--seed", 1, "-o", database)
    assert 10 < explored["places_area"] < 20
    goal = beacons.read_text().splitlines()[1].split(",")[0]
    (trips := tmp_path / "trips.csv").write_text(
        f"robot,x,y,theta,goal\na,5,1.5,0,{goal}\nb,1,1.5,0,{goal}\n"
    )
    assert lc("trial", *site, "--body", "vacuum", "--complex", database, "--trips", trips)["arrived"] == 2
