"""Real bodies against things that no bumper feels."""

import cmath
import math
from dataclasses import replace

import pytest

from lc_navigation.moves.feeling import cross_floor
from lc_navigation.protocol import Code
from lc_placement.beacons import Beacon
from lc_sim.bodies import MAKES
from support.bodies import Rig, straight_on
from support.sites import hall


@pytest.mark.parametrize(
    ("body", "slippery", "metres"),
    [("vacuum", False, 0.25), ("toy", False, 0.45), ("bare", False, 2.5), ("vacuum", True, 3.5)],
)
def test_a_robot_that_is_held_notices_and_takes_back_what_it_did_not_drive(body, slippery, metres):
    rig = Rig(replace(MAKES[body], wheel_spread=0.0))
    rig.warm_up()
    rig.begin(straight_on)
    rig.run(30)
    start, rig.commanded, rig.steps = rig.place, 0.0, []
    rig.put(start + cmath.rect(0.36, rig.body.heading), felt=False, slippery=slippery)
    assert rig.run(30, lambda: rig.steps and rig.steps[-1].held)
    assert rig.commanded < metres
    assert sum(one.advance for one in rig.steps) == pytest.approx(0, abs=0.1 + 0.4 * metres)


def test_wheels_that_labour_from_the_start_are_not_taken_for_slow_ones():
    rig = Rig("vacuum")
    rig.put(rig.place + 1.2, felt=False)
    rig.begin(straight_on)
    assert rig.run(8, lambda: rig.steps and rig.steps[-1].held)


@pytest.mark.parametrize("body", MAKES)
def test_a_free_robot_is_not_stopped(body):
    rig = Rig(body)
    rig.begin(cross_floor)
    rig.run(300)
    assert sum(one.held for one in rig.steps) == 0
    assert sum(one.advance for one in rig.steps) > 40


@pytest.mark.parametrize(("body", "slippery"), [("vacuum", False), ("vacuum", True), ("bare", False)])
def test_a_robot_that_cannot_work_free_gives_up_until_it_is_moved(body, slippery):
    rig = Rig(body, (8, 3, 0))
    rig.run(2)
    for number in range(8):
        rig.put(rig.place + cmath.rect(0.36, number * math.tau / 8), felt=False, slippery=slippery)
    rig.begin(cross_floor)
    assert rig.run(240, lambda: rig.ended)
    assert (rig.ended[0].code, "stuck" in rig.ended[0].message) == (Code.JAMMED, True)
    assert not rig.run(30, lambda: rig.driver.ready)
    assert rig.driver.unready.code is Code.JAMMED
    rig.body.x, rig.body.y = rig.sim.world.floor.to_grid((3, 2))
    assert rig.run(15, lambda: rig.driver.ready)


def test_false_stalls_in_an_open_hall_do_not_add_up_to_being_stuck():
    on_the_ceiling = [Beacon(1 + 6 * i + j, 2 + 4 * j, 1.5 + 3 * i) for i in range(6) for j in range(6)]
    rig = Rig("bare", (12, 9, 0), hall(24, 18), on_the_ceiling, seed=3)
    learnt_between_walls = {1.2: 13, 1.7: 17, 2.4: 22, 4.8: 36}  # dB² of change over so many metres
    rig.driver._traction._radio._usual = {
        at: (math.log(one), 300) for at, one in learnt_between_walls.items()
    }
    rig.begin(cross_floor)
    rig.run(150)
    assert sum(one.held for one in rig.steps) > 4
    assert not rig.ended


def test_a_gyro_holds_cheap_motors_to_their_heading():
    def veer(body):
        rig = Rig(body, seed=1)
        rig.warm_up()
        rig.run(2)
        heading = rig.body.heading
        rig.begin(straight_on)
        rig.run(12)
        return abs(rig.body.heading - heading)

    assert veer("toy") < 0.1 < 0.4 < veer("bare")
