"""One robot, and a server whose every reply the test writes."""

from itertools import count, repeat

import numpy as np
import pytest

from lc_navigation.brain.pilot import Pilot
from lc_navigation.protocol import Barriers, Bearings, Code, Order, Outcome, Reply, Task, TaskKind
from lc_navigation.safety.driver import Driver
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.server_link.uplink import Uplink, UplinkSettings
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Command
from lc_sensing.percept import LEFT, Percept
from lc_sensing.settings import Footprint

SESSION, STEP = 5, 0.25
WALK, STOPPED = Order(1, Task(TaskKind.RANDOM_WALK)), Outcome(Code.CANCELED, "stopped")


class Link:
    """It begins with a robot that has been standing, and all of whose news is acknowledged."""

    def __init__(self, **settings):
        self.pilot, self.sent = Pilot(MotionSettings(), Footprint(), 0), []
        self.driver = Driver(self.pilot, SafetySettings())
        self.uplink = Uplink(
            self.driver, UplinkSettings(**settings), "a", SESSION, lambda *one: self.sent.append(one)
        )
        self.now, self._serials = 100.0, count(1)
        self.run(1)
        self.reply(acknowledged=1)
        self.sent.clear()

    def reply(self, **fields):
        fresh = Reply(SESSION, echo=int(self.now * 1000), serial=next(self._serials))
        return self.uplink.receive(fresh._replace(**fields), self.now)

    def run(self, seconds, **reply):
        """Returns the seconds of motion. With any field of a reply, the server keeps sending that."""
        moving = 0
        for _ in range(round(seconds / STEP)):
            self.now += STEP
            if reply:
                self.reply(**reply)
            self.driver.hear(Percept({1: LEFT}))
            self.uplink.watch(self.now)
            moving += any(self.driver.advance(STEP))
            self.uplink.exchange(self.now)
        return moving * STEP

    def batches(self):
        return [sender.batch for sender, _ in self.sent if sender.batch]

    def gaps(self):
        return set(np.diff([sender.sent for sender, _ in self.sent]) / 1000)


def test_a_driving_robot_sends_each_observation_once_in_batches_of_so_many_ticks():
    link = Link(batch_ticks=3)
    for _ in range(40):
        link.run(STEP, order=WALK, acknowledged=max([1, *link.batches()]))
    assert (link.batches(), link.gaps()) == ([2, 3, 4, 5, 6, 7, 8], {1.5})
    assert [report.observations for _, report in link.sent[1:]] == [[((1,), False, 3)]] * 6


@pytest.mark.parametrize(
    ("timeout", "answered", "gap"), [(20, True, 2.25), (20, False, 0.75), (2, True, 0.75)]
)
def test_a_parked_robot_sends_only_heartbeats_and_sooner_if_the_link_needs_them(timeout, answered, gap):
    link = Link(server_timeout=timeout)
    link.run(0 if answered else timeout)
    link.sent.clear()
    link.run(8, **{"acknowledged": 1} if answered else {})
    assert (link.batches(), link.gaps()) == ([], {gap})


def test_what_is_not_acknowledged_is_repeated_after_three_seconds_but_not_to_a_server_that_is_gone():
    link = Link(batch_ticks=100)
    link.run(4, order=WALK)
    link.uplink.flush(link.now)
    for seconds, times in (3, 1), (STEP, 2), (3, 2), (STEP, 3):
        link.run(seconds, order=WALK)
        assert link.batches() == [2] * times
    link.run(9)
    link.sent.clear()
    link.run(9)
    assert link.batches() == []
    link.run(STEP, acknowledged=1)
    assert link.batches() == [2, 3]


def test_an_acknowledgement_lets_more_of_a_backlog_go_and_puts_off_the_repeat():
    link = Link(batch_ticks=1, without_server="finish")
    link.reply(order=WALK)
    link.run(30)
    last = max(link.batches())
    link.sent.clear()
    link.reply(order=WALK, acknowledged=3)
    assert link.batches() == [last + 1, last + 2]
    link.run(2.5, order=WALK, acknowledged=3)
    assert link.batches() == [last + 1, last + 2]


def test_a_stop_goes_out_at_once_and_is_undelivered_until_the_server_has_saved_it():
    link, undelivered = Link(), []
    assert not link.uplink.stop_undelivered
    link.driver.interrupt(STOPPED)
    for _ in range(2):
        link.uplink.exchange(link.now)
    assert [(report.stop, report.stop_cause) for _, report in link.sent] == [(1, STOPPED)]
    for saved in (0, 7, 1):
        link.reply(stop_saved=saved)
        undelivered.append(link.uplink.stop_undelivered)
    assert undelivered == [True, True, False]


def test_the_end_of_each_order_is_reported_at_once():
    link = Link()
    for number in (1, 2):
        link.reply(order=Order(number, Task(TaskKind.STOP)))
        link.uplink.exchange(link.now)
    assert [(report.task, report.outcome.ok) for _, report in link.sent] == [(1, True), (2, True)]


@pytest.mark.parametrize(("without_server", "seconds"), [("stop", 2.75), ("finish", 10)])
def test_a_robot_that_is_cut_off_stops_after_the_timeout_unless_it_may_finish(without_server, seconds):
    link = Link(server_timeout=3, without_server=without_server)
    link.run(2, order=WALK)
    assert link.run(10) == seconds


def test_a_goal_at_the_robot_itself_needs_no_server():
    link = Link(server_timeout=3)
    link.pilot.start((command for command in repeat(Command(0.05, 0))), print)
    link.run(2, order=None)
    assert link.run(10) == 10


def test_a_task_that_the_server_no_longer_has_ends():
    link = Link()
    link.run(2, order=WALK)
    assert (link.run(2, order=None), link.pilot.order_state[1].code) == (0, Code.SERVER_SILENT)


@pytest.mark.parametrize(("number", "busy"), [(1, True), (2, False)])
def test_a_reply_that_was_held_up_ends_a_task_only_if_it_has_another(number, busy):
    link = Link(server_timeout=3, without_server="finish")
    link.reply(order=WALK)
    asked = int(link.now * 1000)
    link.run(4)
    link.reply(order=WALK._replace(number=number), echo=asked)
    assert (link.pilot.busy, link.pilot.order_state[0]) == (busy, 1)


@pytest.mark.parametrize("fields", [{"session": 6}, {"echo": 100_000}, {"serial": 1}])
def test_a_reply_for_another_run_or_out_of_turn_is_ignored(fields):
    link = Link()
    assert (link.reply(order=WALK, **fields), link.run(2)) == (False, 0)
    assert (link.reply(order=WALK), link.run(2) > 1) == (True, True)


def test_the_fleets_hold_ends_a_goal_at_the_robot_and_its_release_moves_nothing():
    link, ended = Link(), []
    link.pilot.start((command for command in repeat(Command(0.1, 0))), ended.append)
    link.run(2)
    assert (link.run(2, hold=True), [one.code for one in ended]) == (0, [Code.HELD])
    assert (link.sent[-1][1].ready, link.sent[-1][1].fault.code) == (False, Code.HELD)
    assert (link.run(2, hold=False), link.sent[-1][1].ready) == (0, True)


def test_a_server_that_numbers_neither_replies_nor_stops_is_obeyed():
    link = Link()
    link.driver.interrupt(STOPPED)
    link.run(10)
    assert link.run(2, order=WALK, serial=0, echo=0) > 1


def test_barriers_are_kept_until_others_come_and_bearings_until_the_server_has_them():
    link, barriers = Link(), Barriers(version=3)
    robot = link.pilot.robot
    link.reply(order=WALK, barriers=barriers)
    robot.task.bearings = Bearings()
    link.reply(order=WALK)
    link.reply(order=WALK, barriers=barriers._replace())
    assert (robot.map.barriers is barriers, robot.task.bearings) == (True, Bearings())
    link.reply(order=None)
    assert robot.task.bearings is None


def test_a_new_controller_calls_at_once_and_is_not_connected_before_an_answer():
    driver, sent = Driver(Pilot(MotionSettings(), Footprint(), 0), SafetySettings()), []
    uplink = Uplink(driver, UplinkSettings(), "a", SESSION, lambda *one: sent.append(one))
    uplink.watch(0.0)
    assert ([sender for sender, _ in sent], uplink.connected(0.0)) == ([("a", SESSION, 0, 1, 0)], False)


@pytest.mark.parametrize(("age", "obeyed"), [(7.5, True), (8, False)])
def test_an_order_is_as_old_as_the_report_that_it_answers_also_after_a_days_uptime(age, obeyed):
    link = Link(server_timeout=8)
    link.now = 86_400 + age
    link.reply(order=WALK, echo=86_400_000)
    assert link.pilot.busy == obeyed
