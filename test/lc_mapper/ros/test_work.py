"""Work for robots, between real nodes."""

import math

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import PoseWithCovarianceStamped, Twist
from landmark_complex_msgs import msg
from landmark_complex_msgs.action import NameSpot, Navigate, RandomWalk
from nav_msgs.msg import Path as PathMessage
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import MultiThreadedExecutor
from rclpy.serialization import deserialize_message, serialize_message
from std_srvs.srv import SetBool

from lc_mapper.fleet.sifting import sifted
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol import (
    Barriers,
    Bearings,
    Code,
    Driven,
    Dynamics,
    Envelope,
    Keyframe,
    LocalMap,
    Obstacle,
    Order,
    Outcome,
    Power,
    Progress,
    Reply,
    Report,
    Task,
    TaskKind,
    Touch,
    Zone,
)
from lc_navigation.protocol.ros.orders import order_message, reply_from
from lc_navigation.protocol.ros.reports import report_from, report_message
from lc_navigation.ros.client import Commander
from lc_navigation.ros.fleet_client import FleetClient
from lc_sensing.percept import Reading
from support.sites import site_of

LOCAL_MAP = LocalMap((5, 2**47), (1 + 2j, -0.5j), (1 + 2j, 0j))


def sent(message):
    return deserialize_message(serialize_message(message), type(message))


def test_spots_closures_and_progress_survive_the_messages():
    barriers = Barriers(7, frozenset({1}), frozenset({(2, 3)}), (Zone(LOCAL_MAP, 1.5, name="hall"),))
    reply = Reply(1, Order(2, Task(TaskKind.NAVIGATE, 5, 0, 0.5, LOCAL_MAP)), barriers=barriers)._replace(
        obstacles=(Obstacle(1 + 2j, 0.5),), dynamics=Dynamics(0.25, -0.5)
    )
    assert reply_from(sent(order_message(reply))) == reply
    report = Report(
        (5,), [], [], [], keyframes=[], driven=Driven.BY_HAND, fault=Outcome(Code.HELD, "held"), barriers=7
    )._replace(
        touches=[Touch(9, 1 + 2j)],
        dynamics=Dynamics(0.25, -0.5),
        power=Power(0.5, 3600.0, 0.25, docked=True),
        presses=3,
        progress=Progress(2.0, 0.5, 10.0, (1j,)),
        bearings=Bearings(LOCAL_MAP, [Keyframe(0, [MotionStep(0.5, 0.25)], {9: Reading(-60, 0, 3, 0)})]),
    )
    message = sent(report_message(Envelope("a", 1, 1, 1), report))
    assert report_from(message, 9, []) == report
    message.progress[0].way[0] = message.sketch[0].places[0] = math.nan
    kept = sifted(report_from(message, 9, faults := []), (), 9, 9, faults)
    assert (kept.progress, kept.bearings, len(faults)) == (Progress(), None, 2)


def test_every_errand_is_accounted_for_when_a_robot_is_switched_off(ros, ring_site):
    spots = {"kitchen": (1, 3), "office": (10, 1.5), "dock": (4, 11)}
    for name, place in spots.items():
        ring_site.name_spot(name, *place)
    controllers, victims = ros.workplace(ring_site, 3, speed=60.0, robot_timeout=3), []

    def switch_one_off(state):
        if not victims and state.index == 1 and 5 < state.distance_left < 99:
            victims.append(state.robot)
            controllers[int(state.robot[-1])].kill()

    orders = ["kitchen:office", "office:dock", "dock:kitchen", "kitchen:dock", "office:attic", "dock:office"]
    with Commander() as fleet:
        errands = [fleet.start_following(one.split(":"), wait=5, feedback=switch_one_off) for one in orders]
        failures = [
            (one.wait().message, one.result.robot, one.result.reached) for one in errands if not one.wait().ok
        ]
    (victim,) = victims
    assert sorted(failures) == [
        (f"{victim} stopped reporting", victim, 1),
        ("the map has no landmark 'attic'", "", 0),
    ]
    ros.until(lambda: (ros.state_of(victim).activity, ros.state_of(victim).silence > 3) == ("silent", True))


def test_by_radio_a_person_drives_to_a_spot_names_it_and_the_robot_returns(ros, flat_site):
    ros.workplace(flat_site, 1, speed=20.0, surveyed=True)
    estimates, plans = (
        ros.listen(PoseWithCovarianceStamped, "robot_0/estimate"),
        ros.listen(PathMessage, "robot_0/plan"),
    )
    joystick = Twist()
    joystick.linear.x, joystick.angular.z = 0.2, 0.15
    turning = ros.steadily("robot_0/cmd_vel", joystick, period=0.02)
    ros.until(lambda: ros.state_of("robot_0").activity == "driven by hand")
    ros.until(
        lambda: (
            ros.more(ros.statuses, 1) and read_map(ros.database).places.last > flat_site.site.places.last + 15
        )
    )
    turning.cancel()
    ros.until(lambda: ros.state_of("robot_0").activity == "idle")

    # The nodes' timing makes each run new, and about one return in 50 misses, so a miss gets a second round.
    for _ in range(2):
        spot = ros.true_place("robot_0")
        assert ros.outcome(NameSpot, "name_spot", name="sofa").message == "named the spot sofa"
        far, feedback = flat_site.id_near(9 if spot[0] < 4.5 else 0, 2.7), []
        result = ros.result(ros.send(Navigate, "navigate", feedback, goal=far))[1]
        assert (result.outcome.code, result.robot) == (msg.Outcome.OK, "robot_0")
        assert (result.distance < 0.8, result.doubt < 0.9) == (True, True)
        assert any(2 < one.distance_left < 15 and 10 < one.time_left < 200 for one in feedback)
        assert any(len(one.poses) > 3 and one.header.frame_id == "map" for one in plans)

        assert ros.outcome(Navigate, "robot_0/navigate", goal="Sofa").code == msg.Outcome.OK
        estimate, here = ros.more(estimates, 3)[-1].pose, ros.true_place("robot_0")
        if math.dist(here, spot) < 1.2:
            break
    assert math.dist(here, spot) < 1.2
    assert math.dist((estimate.pose.position.x, estimate.pose.position.y), here) < 1.2
    assert 0 < estimate.covariance[0] == estimate.covariance[7] < 0.3
    assert ros.state_of("robot_0").near == "sofa"


def test_estimates_are_given_as_frames_if_asked(ros):
    tf = pytest.importorskip("tf2_msgs.msg", reason="the package tf2_msgs is missing")
    standing_robot(ros)
    messages = ros.listen(tf.TFMessage, "/tf")
    assert ros.set("complex_server", publish_tf=True, frame="site") == ""
    frame = ros.until(lambda: messages)[-1].transforms[0]
    assert (frame.header.frame_id, frame.child_frame_id) == ("site", "r/estimate")


def standing_robot(ros):
    """It hears landmark 1 wherever it goes, so that a trip to 3 never ends."""
    write_map(ros.database, site_of((1, 2), (2, 3)))
    ros.process = ros.server()
    ros.nodes.start("controller", {"contact": "none", "detection_timeout": 60, "detection_patience": 60}, "r")
    ros.hearing("r", "00:00:00:00:00:01")
    ros.until(lambda: ros.statuses and ros.statuses[-1].robots)


@pytest.mark.parametrize("threads", [0, 3])
def test_the_client_works_inside_a_nodes_own_callbacks(ros, threads):
    standing_robot(ros)
    fleet, ticks, outcomes = FleetClient(ros.node, timeout=5), [], []
    ros.node.create_timer(0.05, lambda: ticks.append(1), ReentrantCallbackGroup())

    async def work():
        timer.cancel()
        outcomes.append(await fleet.go_to("00:00:00:00:00:01", until_heard=True))
        trips = [fleet.go_to("00:00:00:00:00:03", tolerance=1) for _ in range(100)]
        while fleet.status.queued < 99:
            await fleet.list_places()
        trips[-1].cancel()
        outcomes.append(await trips[-1])
        await fleet.hold()
        outcomes.extend([await one for one in trips[:-1]])
        ros.process.kill()
        outcomes.append(await fleet.stop())

    timer = ros.node.create_timer(0.1, work)
    if threads:
        ros.executor.remove_node(ros.node)
        ros.executor = MultiThreadedExecutor(threads, context=ros.context)
        ros.executor.add_node(ros.node)
    ros.until(lambda: len(outcomes) == 102)
    assert [one.code for one in outcomes] == [Code.OK, Code.CANCELED, *[Code.HELD] * 99, Code.SERVER_SILENT]
    assert len(ticks) > 50
    ros.executor.shutdown()
    fleet.destroy()


def test_settings_change_while_nodes_run_and_are_checked_as_at_the_start(ros):
    standing_robot(ros)
    told = ros.listen(Twist, "r/cmd_vel")
    assert ros.set("r/controller", max_speed=0.05, max_turn_rate=1) == ""
    assert "must not exceed" in ros.set("r/controller", max_speed=0.3, min_arc_length=5.0)
    assert "max_speed must be from 0.01 to 2" in ros.set("r/controller", max_speed=9)
    assert "must be of type float" in ros.set("r/controller", max_speed="fast")
    ros.send(RandomWalk, "r/random_walk")
    ros.until(lambda: told and told[-1].linear.x)
    assert max(one.linear.x for one in ros.more(told, 15)) == pytest.approx(0.05)
    assert ros.set("complex_server", colour_by="owner") == ""
    assert "needs the parameter beacons" in ros.set("complex_server", surveyed=True)
    assert "read-only" in ros.set("complex_server", database="other.db")
    ros.call(SetBool, "r/hold", data=True)
    ros.until(lambda: not ros.state_of("r").ready)
    assert (ros.state_of("r").activity, ros.state_of("r").fault.code) == ("not ready", msg.Outcome.HELD)
    ros.more(ros.statuses, 3)
    told.clear()
    ros.more(ros.statuses, 2)
    assert told == []
