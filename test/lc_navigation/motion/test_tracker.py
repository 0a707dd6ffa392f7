"""Odometry and a gyro, beside a base that follows its commands exactly or with a lag."""

import cmath
import math
from random import Random

import pytest

from lc_navigation.motion.sources import CommandedMotion
from lc_navigation.motion.step import Source, Velocity
from lc_navigation.motion.tracker import MotionTracker

ARC, REST = Velocity(0.2, 0.4), Velocity()


class Base:
    """It really drives 10% slower than it is told."""

    def __init__(self, time_constant=0.0, bias=0.0, gyro_scale=1.0):
        self.tracker, self._commands, self._noise = MotionTracker(), CommandedMotion(), Random(0)
        self.time, self.place, self.yaw, self._turn_rate = 1.7e9, 5 - 3j, 3.0, 0.0
        self._time_constant, self._bias, self._gyro_scale = time_constant, bias, gyro_scale

    def run(self, velocity, seconds, odometry=False, gyro=False):
        """Returns the steps, one for each half second."""
        steps = []
        for cycle in range(1, round(10 * seconds) + 1):
            self._turn_rate += (velocity.turn_rate - self._turn_rate) * 0.1 / (0.1 + self._time_constant)
            turn = self._turn_rate / 10
            self.place += cmath.rect(0.09 * velocity.speed, self.yaw + turn / 2)
            self.time, self.yaw = self.time + 0.1, math.remainder(self.yaw + turn, math.tau)
            if odometry:
                self.tracker.odometer.take(self.time, self.place.real, self.place.imag, self.yaw)
            if gyro:
                rate = self._gyro_scale * self._turn_rate + self._bias + self._noise.gauss(0, 0.001)
                self.tracker.gyro.take(self.time, rate)
            self.tracker.follow(0.1, velocity, True)
            self._commands.add(velocity.speed / 10, velocity.turn_rate / 10)
            if cycle % 5 == 0:
                steps.append(self.tracker.measured(self._commands.take_step(self.time)))
        return steps

    def swing(self, **sensors):
        for turn_rate in (1.5, 0, -1.5, 0) * 3:
            self.run(Velocity(0, turn_rate), 1, **sensors)


def test_a_robot_with_no_sensor_goes_by_its_commands_and_says_nothing():
    base = Base()
    step = base.run(ARC, 1)[-1]
    assert (step.advance, step.source, base.tracker.problem) == (pytest.approx(0.1), Source.COMMANDS, "")


def test_odometry_counts_in_any_frame_and_across_the_wrap_of_its_yaw():
    steps = Base().run(ARC, 5, odometry=True)[1:]
    assert {one.source for one in steps} == {Source.ODOMETRY}
    assert [one[:2] for one in steps] == [pytest.approx((0.09, 0.2), abs=1e-3)] * 9


def test_silent_odometry_gives_way_to_the_commands_with_no_motion_lost_and_then_returns():
    base = Base()
    base.run(ARC, 2, odometry=True)
    steps = base.run(ARC, 0.2, odometry=True) + base.run(ARC, 2)
    assert base.tracker.problem == "the odometry has fallen silent; going by the commands"
    assert (steps[-1].source, sum(one.turn for one in steps)) == (Source.COMMANDS, pytest.approx(0.88))
    assert (base.run(ARC, 1.5, odometry=True)[-1].source, base.tracker.problem) == (Source.ODOMETRY, "")


@pytest.mark.parametrize("change", [{"place": 0j}, {"yaw": 0.0}, {"time": 5.0}, {"place": complex("nan")}])
def test_odometry_that_jumps_or_is_reset_moves_no_robot(change):
    base = Base()
    base.run(ARC, 1, odometry=True)
    vars(base).update(change)
    step = base.run(ARC, 0.5, odometry=True)[0]
    assert (step[:2], step.source) == (pytest.approx((0.1, 0.2)), Source.COMMANDS)
    assert base.tracker.problem.startswith("the odometry ")


def test_a_repeated_or_overtaken_reading_is_ignored():
    base = Base()
    base.run(ARC, 1, odometry=True)
    base.tracker.odometer.take(base.time - 0.2, 0, 0, 0)
    assert base.run(ARC, 0.5, odometry=True)[0].advance == pytest.approx(0.09, abs=1e-3)


def test_a_gyro_is_used_only_once_a_rest_has_shown_its_bias():
    base = Base(bias=0.05)
    assert base.run(ARC, 1, gyro=True)[-1].source is Source.COMMANDS
    assert base.tracker.gyro.wants_rest
    assert all(one.still for one in base.run(REST, 4, gyro=True)[-2:])
    step = base.run(ARC, 1, gyro=True)[-1]
    assert (step.source, step.turn) == (Source.GYRO, pytest.approx(0.2, abs=1e-3))
    assert not base.tracker.gyro.wants_rest
    base.run(ARC, 120, gyro=True)
    assert base.tracker.gyro.wants_rest


def test_a_recalled_bias_serves_at_once():
    base = Base(bias=0.05)
    base.tracker.recall(0.2, 0.05)
    assert base.run(ARC, 1, gyro=True)[-1].turn == pytest.approx(0.2, abs=1e-3)


@pytest.mark.parametrize("time_constant", [0.0, 0.17, 0.4])
def test_the_lag_is_learnt(time_constant):
    base = Base(time_constant)
    base.swing(odometry=True)
    assert base.tracker.response.lag == pytest.approx(time_constant, abs=0.03)


@pytest.mark.parametrize(("scale", "cause"), [(-1, "motors are exchanged"), (0, "check its axes")])
def test_a_gyro_that_contradicts_the_commands_is_given_up_for_the_odometry(scale, cause):
    base = Base(gyro_scale=scale)
    base.run(REST, 3, odometry=True, gyro=True)
    base.swing(odometry=True, gyro=True)
    assert cause in base.tracker.problem
    assert base.run(ARC, 1, odometry=True, gyro=True)[-1].source is Source.ODOMETRY
