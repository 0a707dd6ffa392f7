"""Nothing acknowledged is lost, and what stops the whole fleet."""

import pytest

from lc_mapper.missions.mission import Trip
from lc_navigation.brain.behaviours import perform
from lc_navigation.protocol import Code, Outcome, Task, TaskKind
from support.fleet import GOAL, Fleet

STOPPED = Outcome(Code.CANCELED, "stopped by a person")


def hear_each(fleet, landmarks):
    """A parked robot observes each change of view once."""
    for landmark in landmarks:
        fleet.views["a"] = (landmark,)
        fleet.run(0.5)
    fleet.run(3)


def stored(fleet):
    return {one: times for one, times in fleet.disk["site"].complex.landmarks.items() if one >= 10}


def test_what_is_not_yet_saved_is_not_acknowledged_and_so_outlasts_a_crash():
    fleet = Fleet("a")
    hear_each(fleet, range(10, 20))
    fleet.disk_works = False
    hear_each(fleet, range(20, 30))
    assert (max(stored(fleet)), 29 in fleet.server.coordinator.site.complex.landmarks) == (19, True)
    fleet.restart_server()
    fleet.disk_works = True
    fleet.run(8)
    assert (stored(fleet), len(fleet.robots["a"].uplink.outbox)) == (dict.fromkeys(range(10, 30), 1), 0)


def test_what_comes_during_a_save_waits_for_the_next():
    fleet = Fleet("a")
    robot, dispatcher, fleet.disk_works = fleet.robots["a"], fleet.server.dispatcher, False
    hear_each(fleet, [10])
    receipt = dispatcher.take_receipt()
    hear_each(fleet, [11])
    robot.driver.interrupt(STOPPED)
    fleet.run(1)
    for saved, waiting in (receipt, 1), (dispatcher.take_receipt(), 0):
        dispatcher.acknowledge(saved)
        fleet.run(1)
        assert (len(robot.uplink.outbox), robot.uplink.stop_undelivered) == (waiting, bool(waiting))


def test_a_batch_whose_acknowledgement_was_lost_in_a_crash_is_counted_once():
    fleet = Fleet("a")
    fleet.disk_works = False
    hear_each(fleet, range(10, 20))
    fleet.server.save()
    fleet.replies.clear()
    fleet.restart_server()
    fleet.disk_works = True
    fleet.run(4, delivering=False)
    assert any(sender.batch for sender, _ in fleet.reports)
    fleet.run(8)
    assert (stored(fleet), len(fleet.robots["a"].uplink.outbox)) == (dict.fromkeys(range(10, 20), 1), 0)


def walk_by_itself(robot):
    robot.driver.interrupt(Outcome(Code.PREEMPTED, ""))
    robot.pilot.start(perform(robot.pilot.robot, Task(TaskKind.RANDOM_WALK)), print)


@pytest.fixture
def busy():
    """One robot has a goal from the server, and the other one of its own."""
    fleet = Fleet()
    fleet.trip = Trip(Task(TaskKind.NAVIGATE, GOAL))
    fleet.server.coordinator.start("a", fleet.trip)
    walk_by_itself(fleet.robots["b"])
    assert fleet.run(3) == {"a", "b"}
    return fleet


def test_the_servers_stop_ends_every_goal_but_not_the_next(busy):
    busy.server.coordinator.stop_all(STOPPED)
    busy.run(0.25)
    assert (busy.run(5), busy.trip.outcome) == (set(), STOPPED)
    walk_by_itself(busy.robots["b"])
    assert busy.run(3) == {"b"}


def test_the_fleets_hold_refuses_goals_also_after_a_restart_and_its_release_moves_nothing(busy):
    busy.server.dispatcher.hold(True)
    assert busy.trip.outcome.code is Code.HELD
    busy.run(0.25)
    assert busy.run(3) == set()
    busy.restart_server()
    busy.run(3)
    walk_by_itself(busy.robots["b"])
    assert busy.run(3) == set()
    busy.server.dispatcher.hold(False)
    assert busy.run(3) == set()
    walk_by_itself(busy.robots["b"])
    assert busy.run(3) == {"b"}


def test_a_long_trip_is_answered_and_goes_on_while_the_disk_takes_nothing(busy):
    busy.disk_works = False
    busy.run(12)
    assert (busy.trip.outcome, busy.robots["a"].uplink.connected(busy.now)) == (None, True)
