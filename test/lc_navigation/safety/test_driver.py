from itertools import repeat

import numpy as np
import pytest

from lc_navigation.brain.pilot import Pilot
from lc_navigation.contact.readers import Feeling
from lc_navigation.motion.step import Velocity
from lc_navigation.protocol import Code, Outcome
from lc_navigation.safety.driver import Driver
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Command
from lc_sensing.percept import LEFT, Percept, Reading
from lc_sensing.settings import Footprint


@pytest.fixture
def driver():
    """With a behaviour that always asks for far too much."""
    driver = Driver(Pilot(MotionSettings(), Footprint(), 0), SafetySettings())
    driver.ended = []
    driver.pilot.start((command for command in repeat(Command(0.1, 9))), driver.ended.append)
    return driver


def run(driver, steps, hearing=True):
    velocities = []
    for _ in range(steps):
        if hearing:
            driver.hear(Percept({1: LEFT}))
        velocities.append(driver.advance(0.1))
    return np.array(velocities)


def test_speed_and_acceleration_are_limited(driver):
    velocities = run(driver, 20)
    assert velocities.max(axis=0) == pytest.approx((0.2, 1.5))
    assert np.diff(velocities, axis=0).max(axis=0) == pytest.approx((0.1, 0.8))
    assert driver.pilot.robot.memory.ticks == 4


def test_a_robot_is_ready_only_once_it_can_say_what_it_hears(driver):
    states = []
    for _ in range(6):
        run(driver, 1)
        states.append((driver.ready, driver.pilot.report().heard))
    assert states == [(False, ())] * 4 + [(True, (1,))] * 2


def test_silence_halts_within_half_a_second_and_later_fails_the_task(driver):
    run(driver, 20)
    assert not run(driver, 10, hearing=False)[3:].any()
    assert run(driver, 10)[-1, 0] > 0
    run(driver, 60, hearing=False)
    assert ([outcome.code for outcome in driver.ended], driver.ready) == ([Code.STALE_DETECTIONS], False)


def test_contact_backs_the_robot_off_and_reaches_the_behaviour(driver):
    run(driver, 20)
    driver.feel(Feeling(touch=True))
    driver.feel(Feeling())
    speeds = run(driver, 6)[:, 0]
    assert (speeds[0], speeds[1] < 0) == (0, True)
    assert speeds[speeds < 0].sum() * 0.1 == pytest.approx(-0.03)
    assert driver.pilot.robot.percept.bumped


def test_it_never_drives_on_while_the_bumper_is_pressed(driver):
    driver.feel(Feeling(touch=True))
    assert run(driver, 50)[:, 0].max() <= 0


def test_a_robot_stuck_without_a_bump_notices(driver):
    speeds = run(driver, 450)[:, 0]
    assert speeds[: np.argmax(speeds < 0)].sum() * 0.1 == pytest.approx(8, abs=0.3)


@pytest.mark.parametrize(("flickering", "seconds"), [(False, 17), (True, 240)])
def test_a_jammed_bumper_ends_the_task_after_little_reversing(driver, flickering, seconds):
    run(driver, 20)
    speeds = []
    for step in range(10 * seconds):
        driver.feel(Feeling(touch=not (flickering and step % 3 == 2)))
        speeds += [run(driver, 1)[0, 0]]
    assert np.cumsum(speeds).min() * 0.1 >= -0.1 - 1e-9
    assert ([outcome.code for outcome in driver.ended], speeds[-1]) == ([Code.JAMMED], 0)


def test_it_does_not_push_on_with_no_backoff_either():
    driver = Driver(Pilot(MotionSettings(), Footprint(), 0), SafetySettings(backoff=0))
    driver.pilot.start((command for command in repeat(Command(0.1, 0))), print)
    driver.feel(Feeling(touch=True))
    assert not run(driver, 50).any()


@pytest.mark.parametrize("feeling", [Feeling(touch=True), Feeling(cliff=True), Feeling(lifted=True)])
def test_the_first_velocity_after_any_of_these_is_zero(driver, feeling):
    run(driver, 20)
    assert driver.feel(feeling)
    assert not run(driver, 1).any()


def test_a_cliff_that_backing_off_does_not_clear_ends_all_motion(driver):
    run(driver, 20)
    driver.feel(Feeling(cliff=True))
    velocities = run(driver, 100)
    assert (velocities.sum(axis=0) * 0.1, velocities[15:].any()) == (pytest.approx([-0.1, 0]), False)
    assert ([outcome.code for outcome in driver.ended], driver.ready) == ([Code.CLIFF], False)


def test_a_robot_that_is_put_down_at_a_cliff_does_not_reverse_blindly(driver):
    driver.feel(Feeling(cliff=True))
    assert (run(driver, 30).any(), driver.ended[0].code) == (False, Code.CLIFF)


def test_a_lifted_robot_stays_stopped_and_maps_neither_a_cliff_nor_its_way(driver):
    def drive_on():
        for _ in range(100):
            driver.hear(Percept({1: LEFT}, levels={1: Reading(-60, -70, 1, 1)}))
            driver.advance(0.1)
        return driver.pilot.take_report()

    before = drive_on()
    driver.feel(Feeling(cliff=True))
    run(driver, 1)
    driver.feel(Feeling(cliff=True, lifted=True))
    assert (run(driver, 10).any(), driver.ready, driver.ended[0].code) == (False, False, Code.LIFTED)
    driver.feel(Feeling())
    assert (run(driver, 10).any(), driver.ready) == (False, True)
    driver.pilot.start((command for command in repeat(Command(0.1, 0))), print)
    after = drive_on()
    assert (after.stop != before.stop, after.keyframes[0].number) > (True, before.keyframes[-1].number + 1)
    assert not any(step.bumped for one in after.keyframes for step in one.steps)


def test_a_base_fault_halts_at_once_and_ends_the_task_only_if_it_lasts(driver):
    run(driver, 20)
    driver.base_fault = blind = Outcome(Code.NO_CONTACT_SOURCE, "")
    assert not run(driver, 20).any()
    driver.base_fault = None
    assert run(driver, 10)[-1, 0] > 0
    driver.base_fault = blind
    assert (run(driver, 60).any(), driver.ended, driver.ready) == (False, [blind], False)


def test_every_holder_must_let_go(driver):
    run(driver, 20)
    driver.hold("this robot", True)
    driver.hold("the fleet", True)
    driver.hold("this robot", False)
    assert (driver.advance(0.1), driver.ended[0].code, driver.ready) == (Velocity(), Code.HELD, False)


def test_keyframes_hold_what_the_wheels_were_told_and_every_packet_once(driver):
    told = np.zeros(2)
    for step in range(400):
        driver.hear(Percept({1: LEFT}, levels={1: Reading(-60, -70, 1, 1)}))
        velocity = driver.advance(0.1)
        told += np.multiply(velocity, 0.1)
        if step == 52:  # before this velocity has moved the robot
            driver.feel(Feeling(touch=True))
            driver.feel(Feeling())
            told[0] -= velocity.speed * 0.1
        if len(keyframes := driver.pilot.robot.news.keyframes) == 10:
            told -= np.multiply(velocity, 0.1)
            break
    advance, turn, bumps = np.sum([step[:3] for one in keyframes for step in one.steps], axis=0)
    assert (advance, turn, bumps) == pytest.approx((*told, 1))
    assert sum(one.levels[1].left_packets for one in keyframes) == step + 1


def set_off(driver):
    driver.pilot.start((command for command in repeat(Command(0.1, 0))), driver.ended.append)


def test_a_held_robot_refuses_goals_and_a_release_moves_nothing(driver):
    driver.hold("this robot", True)
    set_off(driver)
    assert (run(driver, 20).any(), [one.code for one in driver.ended]) == (False, [Code.HELD] * 2)
    driver.hold("this robot", False)
    assert (run(driver, 20).any(), driver.ready) == (False, True)
    set_off(driver)
    assert run(driver, 20)[-1, 0] > 0


@pytest.mark.parametrize("holding", [False, True])
def test_a_goal_just_after_a_stop_does_not_inherit_the_old_velocity(driver, holding):
    run(driver, 20)
    if holding:
        driver.hold("this robot", True)
        driver.hold("this robot", False)
    else:
        driver.interrupt(Outcome(Code.CANCELED, ""))
    set_off(driver)
    assert not run(driver, 3).any()


@pytest.mark.parametrize("code", [Code.STALE_DETECTIONS, Code.NO_CONTACT_SOURCE])
def test_each_outage_gets_the_whole_patience_and_no_more(driver, code):
    def suffer(steps):
        driver.base_fault = Outcome(code, "") if code is Code.NO_CONTACT_SOURCE else None
        run(driver, steps, hearing=bool(driver.base_fault))
        driver.base_fault = None

    for steps in (49, 49, 52):
        run(driver, 10)
        assert driver.ended == []
        suffer(steps)
    assert [one.code for one in driver.ended] == [code]


def test_a_base_that_has_never_worked_is_not_ready_and_a_brief_fault_changes_nothing(driver):
    driver.pilot.stop(Outcome(Code.CANCELED, ""))
    states, shared = [driver.unready.code], Outcome(Code.BASE_SHARED, "")
    for fault in (shared, None, shared):
        driver.base_fault = fault
        run(driver, 10)
        states.append(driver.unready)
    assert states == [Code.STALE_DETECTIONS, shared, None, None]


def test_a_task_makes_no_decisions_while_the_robot_cannot_act_on_them(driver):
    run(driver, 20)
    ticks, driver.base_fault = driver.pilot.robot.memory.ticks, Outcome(Code.NO_CONTACT_SOURCE, "")
    run(driver, 20)
    assert driver.pilot.robot.memory.ticks == ticks


def test_a_slowed_robot_still_drives_each_whole_command(driver):
    driver.pilot.start((Command(0.1, 0) for _ in range(10)), print)
    driver.feel(Feeling(clearance=0.15))
    speeds = run(driver, 150)[:, 0]
    assert (speeds.max(), speeds.sum() * 0.1) == pytest.approx((0.1, 1))


@pytest.mark.parametrize(
    ("heard", "stuck_at"),
    [(lambda tick: tick % 2, [1.2, 2.4]), (lambda tick: tick // 5, []), (lambda tick: tick % 30, [])],
    ids=["flickering", "driving on", "driving a round"],
)
def test_only_a_robot_that_hears_nothing_new_counts_as_stuck(heard, stuck_at):
    driver = Driver(Pilot(MotionSettings(), Footprint(), 0), SafetySettings(stuck_distance=0.95))
    driver.pilot.start((command for command in repeat(Command(0.1, 0))), print)
    robot, bumps = driver.pilot.robot, set()
    while robot.memory.ticks < (30 if stuck_at else 70):
        driver.hear(Percept({1 + heard(robot.memory.ticks): LEFT}))
        driver.advance(0.1)
        if robot.percept.bumped:
            bumps.add(robot.memory.ticks)
    assert [(tick - 1) / 10 for tick in sorted(bumps)] == stuck_at


def test_lifting_and_putting_down_each_void_the_orders_in_flight_and_the_place(driver):
    for stop, lifted in enumerate((True, False), 1):
        driver.pilot.robot.at = 7
        driver.feel(Feeling(lifted=lifted))
        assert (driver.pilot.last_stop, driver.pilot.robot.at) == (stop, 0)


def test_a_goal_for_a_lifted_robot_ends_at_once(driver):
    driver.feel(Feeling(lifted=True))
    set_off(driver)
    assert (run(driver, 1).any(), [one.code for one in driver.ended]) == (False, [Code.LIFTED] * 2)


def test_it_drives_toward_a_cliff_only_while_the_map_has_none_near(driver, monkeypatch):
    run(driver, 20)
    for cliffs, speed in ([0.3 + 0j], 0), ([], 0.2):
        monkeypatch.setattr(driver.pilot.robot.hearing, "cliffs_around", cliffs.copy)
        assert run(driver, 10)[-3:, 0] == pytest.approx([speed] * 3)


def test_levels_from_before_a_lift_are_not_taken_for_the_new_place(driver):
    driver.hear(Percept({1: LEFT}, levels={1: Reading(-60, -70, 1, 1)}))
    driver.feel(Feeling(lifted=True))
    driver.feel(Feeling())
    run(driver, 5)
    assert (driver.pilot.heard, driver.pilot.robot.percept.levels) == ((1,), {})


def test_odometry_takes_the_place_of_the_commands():
    driver = Driver(Pilot(MotionSettings(), Footprint(), 0), SafetySettings())
    for cycle in range(1, 21):
        driver.hear(Percept({1: LEFT}, levels={1: Reading(-60.0, -60.0, 1, 1)}))
        driver.motion.odometer.take(cycle / 10, 0.05 * cycle, 0.0, 0.0)
        assert not any(driver.advance(0.1))
    steps = [step for one in driver.pilot.take_report().keyframes for step in one.steps]
    assert [step.advance for step in steps] == pytest.approx([0.25, 0.25])
    assert [step.time for step in steps] == pytest.approx([1, 1.5])
