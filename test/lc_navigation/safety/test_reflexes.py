import numpy as np
import pytest

from lc_navigation.contact.readers import Feeling
from lc_navigation.protocol import Code
from lc_navigation.safety.governor import Governor, SafetySettings
from lc_navigation.safety.reflexes import Reflexes
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Command

AHEAD, SPIN = Command(0.1, 0), Command(0, 0.25)
TOUCH, CLIFF, LIFTED = Feeling(touch=True), Feeling(cliff=True), Feeling(lifted=True)


class Base:
    def __init__(self, **safety):
        motion, settings = MotionSettings(), SafetySettings(**safety)
        self.governor = Governor(motion, settings)
        self.reflexes, self.endings = Reflexes(self.governor, motion, settings), []

    def take_step(self):
        step, touched = self.reflexes.take_step()
        return step[:4], touched

    def run(self, steps, command=None, busy=True):
        """The metres and radians that the wheels were told."""
        told = np.zeros(2)
        for _ in range(steps):
            if command:
                self.governor.follow(command)
            told += self.reflexes.velocity(0.1)
            if ending := self.reflexes.reckon(0.1, busy):
                self.endings.append(ending.code)
        return told * 0.1

    def meet(self, feeling):
        """For an instant. Returns whether the wheels must stop."""
        urgent = self.reflexes.feel(feeling)
        assert not self.reflexes.feel(feeling)
        assert not self.reflexes.feel(Feeling())
        return urgent


def driving(command=AHEAD, **safety):
    (base := Base(**safety)).run(20, command)
    base.take_step()
    return base


@pytest.mark.parametrize("feeling", [TOUCH, CLIFF])
def test_a_robot_that_stands_is_not_set_moving_by_what_it_feels(feeling):
    base = driving()
    base.reflexes.halt()
    assert (base.meet(feeling), base.run(20).any()) == (False, False)


@pytest.mark.parametrize(("feeling", "way", "cliff"), [(TOUCH, 0.03, False), (CLIFF, 0.1, True)])
def test_it_backs_off_and_tells_the_behaviour_once(feeling, way, cliff):
    base = driving()
    assert base.meet(feeling)
    base.reflexes.reckon(0.1, True)  # the velocity that was cut short
    assert base.run(20) == pytest.approx((-way, 0))
    assert base.take_step() == ((pytest.approx(-way), 0, True, cliff), True)
    assert base.take_step() == ((0, 0, False, False), False)


def test_a_touch_during_a_turn_on_the_spot_only_interrupts_it():
    base = driving(SPIN)
    assert base.meet(TOUCH)
    assert (base.run(1).any(), base.run(10).tolist()) == (False, pytest.approx([0, 0.5]))
    step, touched = base.reflexes.take_step()
    assert (step.bumped, touched) == (False, True)


def test_a_cliff_during_a_turn_on_the_spot_is_mapped_and_backed_away_from():
    base = driving()
    base.run(5, SPIN)
    base.meet(CLIFF)
    assert base.run(20) == pytest.approx((-0.1, 0))
    assert base.take_step()[0][2:] == (True, True)


@pytest.mark.parametrize(("feeling", "rest"), [(TOUCH, -0.02), (CLIFF, 0)])
def test_while_it_backs_off_a_touch_adds_nothing_and_a_cliff_ends_the_reversing(feeling, rest):
    base = driving()
    base.meet(TOUCH)
    assert base.run(2)[0] == pytest.approx(-0.01)
    base.meet(feeling)
    assert base.run(20)[0] == pytest.approx(rest)


@pytest.mark.parametrize("feeling", [CLIFF, LIFTED])
def test_no_command_moves_a_robot_that_has_no_floor(feeling):
    (base := Base()).reflexes.feel(feeling)
    assert not base.run(10, Command(0.1, 0.1)).any()


def test_a_robot_that_was_put_down_has_no_way_back_and_no_known_cliff():
    base = driving()
    base.meet(CLIFF)
    base.run(2)
    base.reflexes.feel(LIFTED)
    base.reflexes.feel(Feeling())
    assert (base.run(5).any(), base.take_step()[0]) == (False, (0, 0, False, False))
    base.governor.back_off(0.1)
    assert not base.run(10).any()
    assert base.run(10, AHEAD)[0] == pytest.approx(0.19)


@pytest.mark.parametrize(
    ("cliff", "advances"), [(0.45, False), (0.55, True), (-0.1, True), (0.1 + 0.4j, False)]
)
def test_it_does_not_drive_toward_a_mapped_cliff_from_within_half_a_metre_but_may_turn(cliff, advances):
    base = driving()
    base.reflexes.mapped_cliffs = [complex(cliff), 3j]
    advance, turn = base.run(5, Command(0.1, 0.1))
    step, touched = base.reflexes.take_step()
    assert (advance > 0, turn > 0, step.bumped, touched) == (advances, True, not advances, not advances)


@pytest.mark.parametrize(("metres", "remembered"), [(14, True), (16, False)])
def test_a_cliff_is_remembered_by_the_commands_for_15_metres(metres, remembered):
    base = driving(max_acceleration=100, max_turn_acceleration=100)
    base.meet(CLIFF)
    base.run(20)
    for leg in range(2):  # away, and back
        base.run(100, Command(0, np.pi / 20))
        way = base.run(25 * metres + 50 * leg, AHEAD)[0]
    assert way == pytest.approx(metres / 2 + (-0.2 if remembered else 1), abs=0.03)


@pytest.mark.parametrize(("busy", "endings"), [(True, [Code.JAMMED]), (False, [])])
def test_a_pressed_bumper_ends_a_task_after_15_seconds_and_the_next_gets_as_long(busy, endings):
    (base := Base()).reflexes.feel(TOUCH)
    base.run(149, busy=busy)
    assert base.endings == []
    base.run(140, busy=busy)
    assert base.endings == endings


def test_a_robot_that_only_ever_faces_a_known_cliff_gives_up_after_150_seconds():
    (base := Base()).reflexes.mapped_cliffs = [0.3 + 0j]
    base.run(1490, Command(0.1, 0.1))
    assert base.endings == []
    base.run(20, Command(0.1, 0.1))
    assert base.endings == [Code.JAMMED]


def test_an_advance_against_a_bumper_that_is_still_pressed_counts_as_contact():
    (base := Base()).reflexes.feel(TOUCH)
    base.run(1, AHEAD)
    assert base.take_step() == ((0, 0, True, False), True)
