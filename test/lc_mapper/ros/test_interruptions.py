"""Stops, pauses, crashes and locked maps, between real nodes."""

import signal
import sqlite3
import time
from contextlib import closing

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import Twist
from landmark_complex_msgs import msg, srv
from landmark_complex_msgs.action import Explore
from landmark_complex_msgs.msg import Outcome
from std_srvs.srv import SetBool, Trigger

from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_navigation.protocol import Code
from lc_navigation.ros.client import Commander
from support.sites import site_of

A, B, C = map(format_landmark, (1, 2, 3))
# The test's own process plays the detectors, and is often busy with something else.
ROBOT = {
    "idle_zeros": True,
    "contact": "none",
    "detection_timeout": 60,
    "detection_patience": 60,
    "server_timeout": 1.5,
}
SHORT_TASKS = {"interlude_arcs": 1, "robot_timeout": 1.5}


@pytest.fixture
def fleet(ros):
    """Two robots that hear A wherever they go, so that a trip to C never ends."""
    write_map(ros.database, site_of((1, 2), (2, 3)))
    ros.process = ros.server(**SHORT_TASKS)
    ros.robots = {name: ros.nodes.start("controller", {**ROBOT, "tick": 0.1}, name) for name in "ab"}
    ros.velocities = {name: ros.listen(Twist, f"{name}/cmd_vel") for name in "ab"}
    for name in "ab":
        ros.hearing(name, A)
    ros.until(lambda: ros.statuses and len(ros.statuses[-1].robots) == 2)
    return ros


def until_moving(fleet, names="ab"):
    for name in names:
        fleet.more(fleet.velocities[name], 1)
        fleet.until(lambda name=name: fleet.velocities[name][-1] != Twist())


def until_standing(fleet):
    fleet.until(lambda: all(one == Twist() for name in "ab" for one in fleet.velocities[name][-12:]))


def stands(fleet, name):
    fleet.more(fleet.velocities[name], 2)  # may have been on their way
    return all(velocity == Twist() for velocity in fleet.more(fleet.velocities[name], 15))


def until_saved(fleet):
    assert fleet.call(srv.NameLandmark, "name_landmark", landmark=B, name="hall").outcome.code == Outcome.OK


def restart(fleet, **parameters):
    fleet.process.kill()
    fleet.process.wait()
    fleet.process = fleet.server(**SHORT_TASKS, **parameters)


def test_a_stop_between_tasks_outlasts_the_server_and_the_controller(fleet):
    reports = fleet.listen(msg.Report, "reports")
    fleet.send(Explore, "explore", policy="random")
    until_moving(fleet)
    until_saved(fleet)
    fleet.process.send_signal(signal.SIGSTOP)
    until_standing(fleet)
    assert fleet.call(Trigger, "a/stop").success
    fleet.robots["a"].kill()
    fleet.nodes.start("controller", ROBOT, "a")
    reports.clear()
    restart(fleet)
    until_moving(fleet, "b")
    fleet.until(lambda: any(one.robot == "a" and one.ready for one in reports))
    fleet.more(fleet.statuses, 1)
    fleet.until(lambda: "a" in fleet.statuses[-1].robots)
    assert stands(fleet, "a")
    fleet.send(Explore, "explore", policy="random")
    until_moving(fleet)


def test_an_exploration_goes_on_after_a_pause_and_waits_for_a_word_after_a_long_outage(fleet):
    result = fleet.send(Explore, "explore", policy="random").get_result_async()
    until_moving(fleet)
    fleet.process.send_signal(signal.SIGSTOP)
    until_standing(fleet)
    fleet.process.send_signal(signal.SIGCONT)
    until_moving(fleet)
    assert not result.done()

    health = fleet.health("/complex_server")
    restart(fleet, resume_within=0.1)
    fleet.until(
        lambda: "can be resumed" in health()[1] and len(fleet.more(fleet.statuses, 1)[-1].robots) == 2
    )
    assert (fleet.statuses[-1].resumable, stands(fleet, "a")) == (True, True)
    fleet.send(Explore, "explore", resume=True)
    until_moving(fleet)


def test_each_goal_of_a_commander_has_its_handle_and_closing_cancels_all(fleet):
    with Commander() as commander:
        there, first = commander.start_going_to(A, "a", until_heard=True), commander.start_going_to(C, "b")
        assert (there.wait().code, first.done()) == (Code.OK, False)
        second = commander.start_going_to(C, "a")
        assert (first.cancel().code, second.done()) == (Code.CANCELED, False)
        commander.start_going_to(C, "b")
        until_moving(fleet)
    assert (stands(fleet, "a"), stands(fleet, "b")) == (True, True)


def test_a_commanders_trip_ends_with_a_restart_and_its_exploration_stays_its_own(fleet):
    with Commander(timeout=60) as commander:
        exploration, trip = commander.start_exploring("random"), commander.start_going_to(C, "a")
        until_saved(fleet)
        restart(fleet)
        assert trip.wait() == (Code.SERVER_SILENT, "the server restarted, and no longer has this goal")
        fleet.more(fleet.velocities["b"], 20)
        until_moving(fleet, "b")
        assert (exploration.done(), exploration.cancel().code) == (False, Code.CANCELED)
    until_standing(fleet)
    assert not fleet.more(fleet.statuses, 2)[-1].exploring


def test_a_reader_holds_up_no_save_and_a_stalled_save_holds_up_acknowledgements_but_no_order(fleet):
    replies = [fleet.listen(msg.Order, f"{name}/orders") for name in "ab"]
    with closing(sqlite3.connect(fleet.database, isolation_level=None)) as browser:
        browser.execute("BEGIN")
        browser.execute("SELECT * FROM views").fetchall()
        until_saved(fleet)
        browser.execute("COMMIT")

        browser.execute("BEGIN IMMEDIATE")  # which stalls a save as a slow disk does
        result = fleet.send(Explore, "explore", policy="random").get_result_async()
        health = fleet.health("/complex_server")
        fleet.until(lambda: health()[1].startswith("a save has taken"))
        until_moving(fleet)
        assert fleet.call(srv.PlanRoute, "plan_route", goal="hall", robot="a").path == [A, B]
        assert fleet.call(srv.FindHoles, "find_holes").components == 1
        assert not result.done()

        browser.execute("COMMIT")
        until_saved(fleet)
        browser.execute("BEGIN IMMEDIATE")  # now the save that stalls has batches in it
        stored = dict(browser.execute("SELECT * FROM sessions"))
        for received in replies:
            last = fleet.more(received, 3)[-1]
            assert last.acknowledged <= stored.get(last.session, 0)
        assert fleet.call(SetBool, "hold", data=True).message.startswith("held, but a crash would undo that")
        assert stands(fleet, "a")
    observations = fleet.more(fleet.statuses, 1)[-1].observations
    deadline = time.monotonic() + 30
    while read_map(fleet.database).complex.observations < observations:
        assert time.monotonic() < deadline
        fleet.more(fleet.statuses, 1)
    fleet.process.send_signal(signal.SIGINT)
    assert (fleet.process.wait(30), [one.name for one in fleet.database.parent.glob("map.db*")]) == (
        0,
        ["map.db"],
    )
