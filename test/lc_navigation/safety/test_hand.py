"""A person's velocities beside the controller's."""

import math
from itertools import repeat

import pytest

from lc_navigation.brain.pilot import Pilot
from lc_navigation.contact.readers import Feeling
from lc_navigation.motion.sources import CommandedMotion
from lc_navigation.motion.step import Velocity
from lc_navigation.protocol import Code, Driven
from lc_navigation.safety.driver import Driver
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.safety.hand import Hand, HandSettings
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Command
from lc_sensing.percept import LEFT, Percept, Reading
from lc_sensing.settings import Footprint


def make(**settings):
    return Driver(Pilot(MotionSettings(), Footprint(), 0), SafetySettings(), HandSettings(**settings))


def run(driver, steps, person=None, echo=True):
    """What the controller publishes."""
    published = []
    for _ in range(steps):
        if person:
            driver.see(person)
        driver.hear(Percept({1: LEFT}, levels={1: Reading(-60, -62, 1, 1)}))
        velocity = driver.advance(0.1)
        if not driver.silent:
            published.append(velocity)
            driver.hand.sent(velocity)
            if echo:
                driver.see(velocity)
    return published


def set_off(driver):
    driver.pilot.start((command for command in repeat(Command(0.1, 0))), (ended := []).append)
    return ended


@pytest.mark.parametrize(("idle_zeros", "count"), [(False, 10), (True, 50)])
def test_zeros_end_a_second_after_a_task(idle_zeros, count):
    driver = make(idle_zeros=idle_zeros)
    ended = set_off(driver)
    assert (len(run(driver, 50)), ended) == (50, [])
    driver.interrupt((Code.CANCELED, ""))
    assert run(driver, 50) == [Velocity()] * count


@pytest.mark.parametrize("idle_zeros", [False, True])
def test_a_person_takes_the_robot_and_meets_no_zero(idle_zeros):
    driver = make(idle_zeros=idle_zeros)
    ended = set_off(driver)
    run(driver, 20)
    assert run(driver, 30, Velocity(0.15, 0.1)) + run(driver, 50) == []
    assert ([one.code for one in ended], driver.pilot.report().driven) == ([Code.PREEMPTED], Driven.BY_HAND)
    run(driver, 60)
    assert driver.pilot.report().driven is Driven.FOR_THE_SERVER


def test_a_persons_drive_is_recorded_as_the_base_makes_it():
    driver = make(base_max_speed=0.3)
    run(driver, 10)
    driver.pilot.take_report()
    run(driver, 100, Velocity(0.5, 0.0))
    run(driver, 30)  # the base goes on for half a second from the last velocity
    report = driver.pilot.take_report()
    assert driver.pilot.robot.reckoning.driven == pytest.approx(0.3 * 10.4)
    assert (len(report.observations), len(report.keyframes)) == (21, 7)


def test_driving_against_something_is_a_contact_and_no_advance():
    driver = make()
    driver.feel(Feeling(touch=True))
    run(driver, 20, Velocity(0.2, 0.0))
    assert driver.pilot.robot.last_step[:3] == (0, 0, True)


def test_a_locked_multiplexer_ends_the_task():
    driver = make(driven_topic="cmd_vel")
    ended = set_off(driver)
    run(driver, 50)
    run(driver, 15, echo=False)
    assert ended == []
    run(driver, 10, echo=False)
    assert [one.code for one in ended] == [Code.HELD]


def test_zeros_are_repeated_for_a_base_that_may_have_missed_them():
    run(driver := make(), 20)
    driver.repeat_zeros()
    assert run(driver, 50) == [Velocity()] * 10


def test_a_persons_whole_drive_is_one_stop_and_a_new_goal_takes_the_robot_back():
    run(driver := make(), 10, Velocity(0.1, 0))
    assert driver.pilot.last_stop == 1
    ended = set_off(driver)
    assert (run(driver, 20)[-1], ended, driver.pilot.report().driven) == ((0.2, 0), [], Driven.OWN_GOAL)


@pytest.mark.parametrize("velocity", [Velocity(), Velocity(math.nan, 0), Velocity(0, math.inf)])
def test_a_zero_or_a_velocity_that_is_no_number_is_no_person(velocity):
    ended = set_off(driver := make())
    assert (run(driver, 20, velocity)[-1], ended) == ((0.2, 0), [])


def test_an_own_velocity_counts_as_such_once_and_not_after_a_later_one_or_ten_seconds():
    hand, (first, second, third) = (
        Hand(HandSettings(), CommandedMotion()),
        (Velocity(0.1, turn) for turn in (1, 2, 3)),
    )
    for velocity in (first, second, third):
        hand.sent(velocity)
    assert [hand.seen(one) for one in (second, second, first)] == [False, True, True]
    for seconds, person in (10.1, True), (9.9, False):
        hand.sent(first)
        hand.reckon(seconds, touch=False, commanding=False)
        assert hand.seen(first) == person


@pytest.mark.parametrize(
    ("velocity", "touch", "step"),
    [
        ((-9, -9), False, (-0.15, -1, False)),
        ((0.2, 9), True, (0, 1, True)),
        ((-0.2, 0), True, (-0.1, 0, False)),
    ],
)
def test_a_persons_velocity_counts_within_the_bases_limits_and_until_its_timeout(velocity, touch, step):
    hand = Hand(
        HandSettings(base_max_speed=0.3, base_max_turn_rate=2, command_timeout=0.5),
        commands := CommandedMotion(),
    )
    hand.seen(Velocity(*velocity))
    for _ in range(4):
        hand.reckon(0.2, touch, commanding=False)
    assert (commands.take_step(0.8)[:3], commands.take_step(0.8)[:3]) == (pytest.approx(step), (0, 0, False))


@pytest.mark.parametrize("own", [Velocity(), Velocity(0.1, 0)])
def test_a_persons_velocity_ends_when_the_base_is_told_another(own):
    (hand := Hand(HandSettings(), commands := CommandedMotion())).seen(Velocity(0.2, 0.2))
    hand.sent(own)
    hand.seen(own)
    hand.reckon(0.2, touch=False, commanding=False)
    assert commands.take_step(0.2).still


def test_a_persons_advance_and_turn_are_recorded_with_their_signs():
    run(driver := make(), 10, Velocity(0.1, -0.4))
    assert driver.pilot.robot.last_step[:2] == pytest.approx((0.05, -0.2))


@pytest.mark.parametrize(("driven_topic", "busy"), [("", True), ("cmd_vel", False)])
def test_a_missing_echo_is_no_fault_without_a_multiplexer_or_while_standing(driven_topic, busy):
    driver = make(driven_topic=driven_topic)
    if busy:
        set_off(driver)
    run(driver, 50, echo=False)
    assert driver.pilot.last_stop == 0


def test_a_goal_after_the_multiplexer_is_unlocked_is_driven():
    set_off(driver := make(driven_topic="cmd_vel"))
    run(driver, 40, echo=False)
    ended = set_off(driver)
    assert (run(driver, 30)[-1], ended) == ((0.2, 0), [])
