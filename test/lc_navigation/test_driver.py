import math
from itertools import repeat
from types import SimpleNamespace as Message

import numpy as np
import pytest

from lc_navigation.contact import ContactReader, ContactSettings
from lc_navigation.driver import Driver
from lc_navigation.governor import SafetySettings, Velocity
from lc_navigation.outcomes import Code
from lc_navigation.pilot import Pilot
from lc_navigation.robot import Command
from lc_navigation.settings import MotionSettings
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
    assert velocities.max(axis=0) == pytest.approx((0.2, math.pi / 6))
    assert np.diff(velocities, axis=0).max(axis=0) == pytest.approx((0.1, 0.5))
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
    driver.feel(True)
    driver.feel(False)
    speeds = run(driver, 6)[:, 0]
    assert speeds[0] < 0
    assert speeds[speeds < 0].sum() * 0.1 == pytest.approx(-0.03, abs=0.011)
    assert driver.pilot.robot.percept.bumped


def test_it_never_drives_on_while_the_bumper_is_pressed(driver):
    driver.feel(True)
    assert run(driver, 50)[:, 0].max() <= 0


def test_a_robot_stuck_without_a_bump_notices(driver):
    speeds = run(driver, 450)[:, 0]
    assert speeds[: np.argmax(speeds < 0)].sum() * 0.1 == pytest.approx(8, abs=0.3)


def test_every_holder_must_let_go(driver):
    run(driver, 20)
    driver.hold("this robot", True)
    driver.hold("the fleet", True)
    driver.hold("this robot", False)
    assert (driver.advance(0.1), driver.ended[0].code, driver.ready) == (Velocity(), Code.HELD, False)


def scan(*ranges):
    return Message(angle_min=0, angle_increment=math.pi / 4, range_min=0.1, ranges=ranges)


@pytest.mark.parametrize(
    ("kind", "messages", "expected"),
    [
        ("turtlebot3", [Message(bumper=bits) for bits in (0, 1, 2, 3)], [0, 1, 0, 1]),
        (
            "create3",
            [Message(detections=[Message(type=n) for n in kinds]) for kinds in ((), (0, 5), (5, 1))],
            [0, 0, 1],
        ),
        (
            "kobuki",
            [Message(bumper=n, state=state) for n, state in ((0, 1), (1, 1), (0, 0), (1, 0))],
            [1, 1, 1, 0],
        ),
        (
            "range",
            [Message(range=metres) for metres in (0.1, 0.5, math.inf, -math.inf, math.nan)],
            [1, 0, 0, 1, 0],
        ),
        (
            "scan",
            [scan(0, math.nan, 0.15, 9, 0.15), scan(9, 9, 9, 9, 9, 9, 9, 0.15), scan(-math.inf)],
            [0, 1, 1],
        ),
    ],
)
def test_contact_from_each_kind_of_message(kind, messages, expected):
    assert list(map(ContactReader(ContactSettings(contact=kind)).touching, messages)) == expected


def test_keyframes_hold_what_the_wheels_were_told_and_every_packet_once(driver):
    told = np.zeros(2)
    for step in range(400):
        driver.hear(Percept({1: LEFT}, levels={1: Reading(-60, -70, 1, 1)}))
        velocity = driver.advance(0.1)
        told += np.multiply(velocity, 0.1)
        if step == 52:  # before this velocity has moved the robot
            driver.feel(True)
            driver.feel(False)
            told[0] -= velocity.speed * 0.1
        if len(keyframes := driver.pilot.robot.keyframes) == 10:
            told -= np.multiply(velocity, 0.1)
            break
    advance, turn, bumps = np.sum([stride for one in keyframes for stride in one.strides], axis=0)
    assert (advance, turn, bumps) == pytest.approx((*told, 1))
    assert sum(one.levels[1].left_packets for one in keyframes) == step + 1
