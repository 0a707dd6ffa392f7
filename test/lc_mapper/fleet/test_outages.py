"""The fleet through stops, pauses, restarts and partitions, each told as one story."""

import pytest

from lc_mapper.map import keep_out
from lc_mapper.missions.errands import Errand, Waypoint
from lc_mapper.missions.mission import Trip
from lc_navigation.protocol import Code, Outcome, RequestError, Task, TaskKind
from support.fleet import GOAL, PATIENCE, STEP, Fleet

STOPPED = Outcome(Code.CANCELED, "stopped by a person")


@pytest.fixture
def fleet():
    fleet = Fleet()
    fleet.mission = fleet.server.resumption.start("random", 0)
    assert fleet.run(3) == {"a", "b"}
    return fleet


def between_tasks(fleet, name):
    while fleet.robots[name].pilot.busy:
        fleet.run(STEP, delivering=False)


def send(fleet, name):
    fleet.server.coordinator.start(name, trip := Trip(Task(TaskKind.NAVIGATE, GOAL)))
    fleet.run(1)
    return trip


@pytest.mark.parametrize("restarts", ["", "server", "robot", "server robot"])
def test_a_stop_between_two_tasks_holds_until_a_new_goal(fleet, restarts):
    between_tasks(fleet, "a")
    fleet.robots["a"].driver.interrupt(STOPPED)
    if "server" in restarts:
        fleet.restart_server()
    if "robot" in restarts:
        fleet.restart_robot("a", STOPPED)
    assert fleet.run(20) == {"b"}
    assert not fleet.robots["a"].uplink.stop_undelivered
    fleet.restart_robot("a")
    fleet.restart_server()
    assert fleet.run(10) == {"b"}
    send(fleet, "a")
    assert fleet.run(2) == {"a", "b"}


def test_a_robot_that_nobody_stopped_joins_again_after_its_restart(fleet):
    fleet.restart_robot("a")
    fleet.run(10)
    assert fleet.run(3) == {"a", "b"}


def test_a_trip_whose_order_is_overtaken_by_a_stop_ends_with_that_stop():
    fleet = Fleet()
    fleet.server.coordinator.start("a", trip := Trip(Task(TaskKind.NAVIGATE, GOAL)))
    fleet.server.dispatcher.send_new_orders()
    fleet.robots["a"].driver.interrupt(STOPPED)
    fleet.deliver_reply(*fleet.replies.pop())
    assert (fleet.run(3), trip.outcome) == (set(), STOPPED)


def test_a_cancel_stops_the_wheels_before_the_next_decision_and_an_old_order_does_not_undo_it(fleet):
    fleet.server.dispatcher.hold(False)  # which makes it repeat its orders
    old = fleet.replies[:]
    fleet.replies.clear()
    fleet.server.coordinator.end(fleet.mission, STOPPED)
    fleet.server.dispatcher.send_new_orders()
    for reply in (*fleet.replies, *old):
        fleet.deliver_reply(*reply)
    assert fleet.run(2, delivering=False) == set()


def test_an_order_that_was_held_up_starts_nothing():
    fleet = Fleet()
    fleet.server.coordinator.start("a", trip := Trip(Task(TaskKind.NAVIGATE, GOAL)))
    fleet.server.dispatcher.send_new_orders()
    late, fleet.cut_off = fleet.replies.pop(), {"a"}
    fleet.server.coordinator.end(trip, STOPPED)
    fleet.run(9)
    fleet.robots["a"].uplink.receive(late[1], fleet.now)
    assert fleet.run(3) == set()


def test_a_hold_that_is_released_at_once_still_ends_the_goal(fleet):
    driver = fleet.robots["a"].driver
    driver.hold("the fleet", True)
    driver.hold("the fleet", False)
    assert (driver.pilot.order_state[1].code, any(driver.advance(STEP))) == (Code.HELD, False)


@pytest.mark.parametrize("outage", ["asleep", "cut_off"])
def test_an_exploration_goes_on_after_a_short_outage(fleet, outage):
    setattr(fleet, outage, {"a", "b"})
    fleet.run(9)
    assert fleet.run(20) == set()
    setattr(fleet, outage, set())
    fleet.run(2)
    assert (fleet.run(2), fleet.mission.outcome) == ({"a", "b"}, None)


@pytest.mark.parametrize(("outage", "code"), [("asleep", Code.SERVER_SILENT), ("cut_off", Code.ROBOT_SILENT)])
def test_after_a_long_outage_it_waits_for_someones_word(fleet, outage, code):
    setattr(fleet, outage, {"a", "b"})
    fleet.run(PATIENCE + 10)
    setattr(fleet, outage, set())
    assert (fleet.run(5), fleet.mission.outcome.code) == (set(), code)
    fleet.restart_server()
    assert (fleet.run(5), fleet.server.resumption.resumable) == (set(), True)
    fleet.server.resumption.resume()
    assert (fleet.run(3), fleet.server.resumption.resumable) == ({"a", "b"}, False)


@pytest.mark.parametrize(
    ("seconds", "boot", "goes_on"),
    [(30, "first", True), (PATIENCE + 1, "first", False), (30, "second", False)],
)
def test_a_restarted_server_goes_on_by_itself_only_soon_after_its_crash(fleet, seconds, boot, goes_on):
    fleet.asleep = True
    fleet.run(seconds)
    fleet.boot = boot
    fleet.restart_server()
    assert (bool(fleet.run(5)), fleet.server.resumption.resumable) == (goes_on, not goes_on)


def test_an_earlier_releases_note_is_resumed_only_on_someones_word_and_keeps_its_limit():
    fleet = Fleet()
    with pytest.raises(RequestError, match="no exploration was cut short"):
        fleet.server.resumption.resume()
    end = fleet.disk["site"].complex.observations + 40
    fleet.disk["notes"]["exploring"] = f"random {end} /b"
    fleet.restart_server()
    assert fleet.run(5) == set()
    mission = fleet.server.resumption.resume()
    fleet.run(15)
    assert mission.outcome.ok
    assert end <= fleet.disk["site"].complex.observations < end + 16


@pytest.mark.parametrize(
    ("asleep", "reconnects", "cause"),
    [
        (True, True, Outcome(Code.SERVER_SILENT, "the server has not answered for 8 s")),
        (
            True,
            False,
            Outcome(Code.SERVER_SILENT, "the server stood still for 12 s, and a has not reported since"),
        ),
        (False, False, Outcome(Code.ROBOT_SILENT, "a stopped reporting")),
    ],
)
def test_a_trip_ends_with_the_true_cause_of_an_outage(asleep, reconnects, cause):
    fleet = Fleet()
    trip = send(fleet, "a")
    fleet.asleep, fleet.cut_off = asleep, set() if reconnects else {"a"}
    fleet.run(12)
    fleet.asleep = False
    fleet.run(10)
    assert trip.outcome == cause


def test_robots_drive_on_while_the_disk_takes_nothing(fleet):
    fleet.disk_works, saved = False, fleet.disk["site"].complex.observations
    fleet.run(20)
    assert (fleet.run(1), fleet.disk["site"].complex.observations) == ({"a", "b"}, saved)
    fleet.disk_works = True
    fleet.run(2)
    assert fleet.disk["site"].complex.observations > saved + 70


def test_a_batch_past_a_limit_is_refused_once_and_the_robot_is_told():
    fleet = Fleet("a", max_view=3)
    fleet.views["a"] = (4, 5, 6, 7)
    fleet.run(0.5)
    fleet.views["a"] = (1, 8)
    fleet.run(3)
    uplink, refused = fleet.robots["a"].uplink, fleet.server.dispatcher.refused
    assert (uplink.latest.refusal, len(uplink.outbox), refused > 0) == ("max_view is 3", 0, True)
    assert sorted(fleet.disk["site"].complex.landmarks) == [1, 2, 3, 8]
    fleet.run(12)
    assert (uplink.latest.refusal, fleet.server.dispatcher.refused) == ("", refused)


def test_a_team_and_its_pauses_outlast_a_restart():
    fleet = Fleet("abc")
    fleet.server.resumption.start("random", 0, "ab")
    fleet.server.coordinator.pause("b", True)
    fleet.run(3)
    fleet.restart_server()
    assert fleet.run(10) == {"a"}
    fleet.server.coordinator.pause_fleet(True)
    fleet.run(3)
    fleet.restart_server()
    assert fleet.run(PATIENCE + 10) == set()
    fleet.server.coordinator.pause_fleet(False)
    fleet.server.coordinator.pause("b", False)
    assert fleet.run(5) == {"a", "b"}


def wait_for_any(fleet):
    coordinator = fleet.server.coordinator
    coordinator.submit(errand := Errand(coordinator, [Waypoint(GOAL)]), "")
    return errand


def test_a_goal_that_waits_its_turn_never_takes_a_robot_that_was_stopped_since():
    fleet = Fleet("a")
    first, second = wait_for_any(fleet), wait_for_any(fleet)
    assert fleet.run(3) == {"a"}
    fleet.robots["a"].driver.interrupt(STOPPED)
    fleet.run(1)
    assert (fleet.run(10), first.outcome, second.outcome.code) == (set(), STOPPED, Code.CANCELED)


def test_a_silent_robot_stays_listed_and_goals_do_not_wait_for_it_for_ever():
    fleet = Fleet("a")
    goals = wait_for_any(fleet), wait_for_any(fleet)
    fleet.run(2)
    fleet.cut_off.add("a")
    fleet.run(PATIENCE + 12)
    assert [one.outcome.code for one in goals] == [Code.ROBOT_SILENT, Code.UNKNOWN_ROBOT]
    presence = fleet.server.dispatcher.presences()["a"]
    assert (presence.silent, fleet.now - presence.heard_at) == (True, pytest.approx(PATIENCE + 13, abs=1))


def test_a_robot_gets_the_closures_also_after_its_restart(fleet):
    keep_out.close(fleet.server.coordinator.site, (GOAL,), 0)
    fleet.restart_robot("a")
    fleet.run(12)
    assert [one.pilot.robot.map.barriers.landmarks for one in fleet.robots.values()] == [{GOAL}] * 2
    keep_out.reopen(fleet.server.coordinator.site, (GOAL,))
    fleet.run(3)
    assert [one.pilot.robot.map.barriers.version for one in fleet.robots.values()] == [0, 0]
