"""A controller and the base that it drives, over real topics."""

import importlib
import signal

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is missing: use ./run test")

from geometry_msgs.msg import Twist, TwistStamped
from landmark_complex_msgs.action import RandomWalk
from landmark_complex_msgs.msg import Outcome
from nav_msgs.msg import Odometry
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Bool, Empty

from support.ros import preset

BEACON = "02:00:00:00:00:01"


def start(ros, base, topic="r/cmd_vel", **parameters):
    """A controller with a base's profile. `ros.twists` gives what that base has been told."""
    profile = preset(base)
    ros.process = ros.nodes.start("controller", {**profile, **parameters}, "r")
    ros.hearing("r", BEACON)
    ros.told = ros.listen(TwistStamped if profile.get("stamped") else Twist, topic)
    ros.twists = lambda first=0: [getattr(one, "twist", one) for one in ros.told[first:]]
    ros.more(ros.told, 3)


def walk(ros):
    handle = ros.send(RandomWalk, "r/random_walk")
    ros.more(ros.told, 1)
    ros.until(lambda: ros.twists()[-1].linear.x > 0)
    return handle


def stops_and_backs_off(ros):
    first = len(ros.told)
    ros.until(lambda: any(one.linear.x < 0 for one in ros.twists(first)))
    return Twist() in ros.twists(first)


def messages_of(package):
    pytest.importorskip(package, reason=f"the vendor's package {package} is missing")
    return importlib.import_module(f"{package}.msg")


def test_it_moves_only_while_its_contact_source_is_live(ros):
    health = ros.health("/r/controller")
    start(ros, "generic", contact_patience=1.0)
    blind = "cannot drive without contact from /r/bumper: nothing publishes on it"
    assert ros.outcome(RandomWalk, "r/random_walk") == Outcome(code=Outcome.NO_CONTACT_SOURCE, message=blind)
    ros.until(lambda: health() == (2, blind))
    assert [one for one in ros.twists() if one != Twist()] == []
    bumper = ros.steadily("r/bumper", Bool())
    ros.until(lambda: health()[0] == 1)
    handle = walk(ros)
    ros.more(ros.told, 15)
    bumper.cancel()
    assert ros.result(handle)[1].outcome.message.endswith("/r/bumper: it has fallen silent")
    assert ros.twists(-5) == [Twist()] * 5


def test_a_turtlebot_in_the_root_namespace_with_a_scanner_and_a_lift_switch(ros):
    scan = LaserScan(ranges=[3.0], range_min=0.0, range_max=8.0)
    ros.steadily("/scan", scan, 0.2)
    lift = ros.bumper("", "lift")
    start(
        ros,
        "turtlebot3",
        "/cmd_vel",
        base_namespace="/",
        contact=["scan", "lift"],
        contact_topic="scan, lift",
    )
    handle = walk(ros)
    assert (ros.told[-1].header.frame_id, ros.told[-1].header.stamp.sec > 0) == ("base_link", True)
    scan.ranges = [0.21]
    assert stops_and_backs_off(ros)
    lift.publish(Bool(data=True))
    assert ros.result(handle)[1].outcome.code == Outcome.LIFTED


def test_a_distance_that_the_scanner_could_miss_is_refused(ros):
    scanner = {"contact": "scan", "scan_nearest": 0.16, "scan_rate": 5, "contact_distance": 0.18}
    assert ros.nodes.start("controller", scanner).wait(60) == 2
    assert "Set it to 0.22 or more" in ros.nodes.log("controller").read_text()


def test_two_robots_do_not_share_one_base(ros):
    health = ros.health("/r/controller")
    ros.nodes.start("controller", {"base_namespace": "/", "contact": "none"}, "other")
    start(ros, "generic", "/cmd_vel", base_namespace="/", contact="none", contact_patience=0.2)
    ros.until(lambda: "/other also publishes on /cmd_vel" in health()[1])
    assert ros.outcome(RandomWalk, "r/random_walk").code == Outcome.BASE_SHARED
    assert all(one == Twist() for one in ros.twists())


def test_the_watchdog_stops_a_base_whose_controller_is_killed(ros):
    watchdog, health = ros.nodes.start("watchdog", {}, "r"), ros.health("/r/watchdog")
    start(ros, "diff_drive_controller", "r/diff_drive_controller/cmd_vel", contact="none")
    ros.until(lambda: health() == (0, "watching /r/diff_drive_controller/cmd_vel"))
    walk(ros)
    ros.more(ros.told, 20)  # the watchdog's subscription may be matched later than this test's
    ros.until(lambda: ros.twists()[-1].linear.x > 0)
    ros.process.send_signal(signal.SIGSTOP)
    ros.until(lambda: ros.twists()[-1] == Twist())
    assert ros.told[-1].header.frame_id == "base_link"
    ros.process.send_signal(signal.SIGCONT)
    ros.until(lambda: ros.twists()[-1].linear.x > 0)
    ros.more(ros.told, 2)
    ros.process.kill()
    watchdog.send_signal(signal.SIGINT)  # as the launch does
    ros.until(lambda: ros.twists()[-1] == Twist())


@pytest.mark.parametrize("felt", ["bumper", "cliff", "wheel_drop"])
@pytest.mark.parametrize("by_events", [True, False])
def test_a_kobuki(ros, felt, by_events):
    kobuki = messages_of("kobuki_ros_interfaces")
    kinds = {"bumper": kobuki.BumperEvent, "cliff": kobuki.CliffEvent, "wheel_drop": kobuki.WheelDropEvent}
    events = {name: ros.node.create_publisher(kind, f"/events/{name}", 100) for name, kind in kinds.items()}
    state = kobuki.SensorState()
    ros.steadily("/sensors/core", state, 0.02)
    start(ros, "kobuki", "/commands/velocity", base_namespace="/")
    handle = walk(ros)
    if by_events:
        events[felt].publish(kinds[felt](state=1))
    else:
        setattr(state, felt, 2)
    assert felt == "wheel_drop" or stops_and_backs_off(ros)
    if felt != "bumper":
        assert ros.result(handle)[1].outcome.code == (Outcome.CLIFF if felt == "cliff" else Outcome.LIFTED)


@pytest.mark.parametrize(
    ("hazard", "code"),
    [("BUMP", None), ("STALL", None), ("CLIFF", Outcome.CLIFF), ("WHEEL_DROP", Outcome.LIFTED)],
)
def test_a_create_3_that_publishes_only_changes(ros, hazard, code):
    create = messages_of("irobot_create_msgs")
    hazards = ros.node.create_publisher(create.HazardDetectionVector, "r/hazard_detection", 10)
    start(ros, "create3")
    handle = walk(ros)
    felt = create.HazardDetection(type=getattr(create.HazardDetection, hazard))
    hazards.publish(create.HazardDetectionVector(detections=[felt]))
    assert code == Outcome.LIFTED or stops_and_backs_off(ros)
    assert not code or ros.result(handle)[1].outcome.code == code


def test_a_turtlebots_bumper(ros):
    state = messages_of("turtlebot3_msgs").SensorState()
    ros.steadily("r/sensor_state", state, 0.05)
    start(ros, "turtlebot3", contact="turtlebot3", contact_topic="sensor_state")
    walk(ros)
    state.bumper = state.BUMPER_FORWARD
    assert stops_and_backs_off(ros)


@pytest.mark.parametrize("felt", ["bumper", "cliff", "wheeldrop"])
def test_a_roomba(ros, felt):
    create, health = messages_of("create_msgs"), ros.health("/r/controller")
    bumper, cliff = create.Bumper(is_light_left=True), create.Cliff()
    ros.steadily("/bumper", bumper)
    ros.steadily("/cliff", cliff)
    (dropped := ros.steadily("/wheeldrop", Empty())).cancel()
    start(ros, "roomba", "/cmd_vel", base_namespace="/")
    handle = walk(ros)
    bumper.is_right_pressed, cliff.is_cliff_front_left = felt == "bumper", felt == "cliff"
    if felt != "wheeldrop":
        assert stops_and_backs_off(ros)
        return
    dropped.reset()
    assert ros.result(handle)[1].outcome.code == Outcome.LIFTED
    ros.until(lambda: "lifted" in health()[1])
    dropped.cancel()
    ros.until(lambda: "lifted" not in health()[1])


@pytest.mark.parametrize("base", ["turtlebot4", "turtlebot4_humble", "create3_sim"])
def test_the_create_3s_relatives(ros, base):
    create = messages_of("irobot_create_msgs")
    ros.steadily("r/hazard_detection", hazards := create.HazardDetectionVector(), 0.05)
    start(ros, base)
    walk(ros)
    assert isinstance(ros.told[-1], Twist if "humble" in base else TwistStamped)
    hazards.detections = [create.HazardDetection(type=create.HazardDetection.BUMP)]
    assert stops_and_backs_off(ros)


@pytest.mark.parametrize("base", ["linorobot2", "kaiaai"])
def test_a_base_with_no_bumper_goes_by_its_lidar(ros, base):
    ros.steadily("r/scan", scan := LaserScan(ranges=[3.0], range_min=0.15, range_max=6.0), 0.2)
    start(ros, base)
    walk(ros)
    scan.ranges = [0.2]
    assert stops_and_backs_off(ros)


@pytest.mark.parametrize(("base", "topic"), [("linorobot2", "odom/unfiltered"), ("kaiaai", "odom")])
def test_a_base_with_no_bumper_goes_by_stalls_only_while_it_measures_its_motion(ros, base, topic):
    start(ros, base, **preset("stall"), contact_patience=1.0)
    assert "neither odometry nor a gyro" in ros.outcome(RandomWalk, "r/random_walk").message
    assert all(one == Twist() for one in ros.twists())
    assert "at most 0.12" in ros.set("r/controller", max_speed=0.2)
    health = ros.health("/r/controller")
    ros.steadily(f"r/{topic}", Odometry(), 0.05)  # wheels that do not turn
    ros.until(lambda: health()[0] == 1)
    walk(ros)
    assert stops_and_backs_off(ros)
    assert max(one.linear.x for one in ros.twists()) <= 0.1


@pytest.mark.parametrize("offered", [ReliabilityPolicy.RELIABLE, ReliabilityPolicy.BEST_EFFORT])
def test_a_cliff_that_is_told_once_is_read_as_reliably_as_it_is_offered(ros, offered):
    cliff = ros.node.create_publisher(Bool, "r/cliff", QoSProfile(depth=10, reliability=offered))
    start(ros, "generic", contact="cliff", contact_topic="cliff")
    handle = walk(ros)
    ros.until(cliff.get_subscription_count)
    readers = ros.node.get_subscriptions_info_by_topic
    ros.until(lambda: offered in {one.qos_profile.reliability for one in readers("/r/cliff")})
    cliff.publish(Bool(data=True))
    assert ros.result(handle)[1].outcome.code == Outcome.CLIFF
