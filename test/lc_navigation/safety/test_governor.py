import numpy as np
import pytest

from lc_navigation.safety.governor import Governor, SafetySettings
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Command

AHEAD = Command(0.1, 0)


def make(command=AHEAD, **safety):
    governor = Governor(MotionSettings(tick=0.5, max_speed=0.2, max_turn_rate=0.6), SafetySettings(**safety))
    governor.follow(command)
    return governor


def run(governor, steps, clearance=np.inf):
    return np.array([governor.velocity(0.1, clearance) for _ in range(steps)])


@pytest.mark.parametrize(
    ("command", "velocity"),
    [((0.05, -0.1), (0.1, -0.2)), ((9, 9), (0.2, 0.6)), ((9, -9), (0.2, -0.6)), ((-0.1, 0.1), (0, 0.2))],
)
def test_a_command_is_spread_over_its_tick_within_the_limits_and_never_reverses(command, velocity):
    assert run(make(Command(*command)), 5)[-1] == pytest.approx(velocity)


def test_speeding_up_and_slowing_down_are_gradual_but_a_halt_is_not():
    governor = make(Command(0.1, 0.2), max_acceleration=0.5, max_turn_acceleration=1)
    assert run(governor, 5) == pytest.approx(np.outer([1, 2, 3, 4, 4], (0.05, 0.1)))
    governor.follow(Command())
    assert run(governor, 1)[0] == pytest.approx((0.15, 0.3))
    governor.follow(AHEAD)
    governor.back_off(0.1)
    governor.halt()
    assert not run(governor, 5).any()


@pytest.mark.parametrize(("backoff", "speeds"), [(0.03, [0, 0.1, 0.2]), (0, [0.1, 0.2, 0.2])])
def test_after_braking_it_sets_out_from_rest(backoff, speeds):
    run(governor := make(backoff=backoff), 5)
    governor.brake()
    assert run(governor, 3)[:, 0] == pytest.approx(speeds)


@pytest.mark.parametrize(
    ("steps", "backoff", "way"), [(0, 0.03, 0), (3, 0.03, 0.05), (50, 0.03, 0.1), (50, 0.25, 0.25)]
)
def test_it_reverses_slowly_and_only_over_the_last_bit_of_floor_that_it_has_driven(steps, backoff, way):
    (governor := make(backoff=backoff)).forget_way_back()
    run(governor, steps)
    velocities = []
    for _ in range(2):
        governor.back_off(1.0)
        velocities += list(run(governor, 40))
    assert np.sum(velocities, axis=0) * 0.1 == pytest.approx((-way, 0))
    assert np.min(velocities) == pytest.approx(-0.1 if way else 0)


@pytest.mark.parametrize(
    ("clearance", "slow_distance", "pace"), [(0.5, 0.4, 1), (0.2, 0.4, 0.5), (0, 0.4, 0.3), (0, 0, 1)]
)
def test_it_slows_before_an_obstacle_and_an_arc_keeps_its_shape(clearance, slow_distance, pace):
    governor = make(Command(0.1, 0.2), slow_distance=slow_distance)
    assert run(governor, 5, clearance)[-1] == pytest.approx((0.2 * pace, 0.4 * pace))


def test_turning_away_on_the_spot_ends_the_advance_at_once_and_is_not_slowed():
    run(governor := make(Command(0.1, 0.2), max_acceleration=0.1), 30)
    governor.only_turn()
    assert run(governor, 3, clearance=0).tolist() == [[0, 0.4]] * 3
