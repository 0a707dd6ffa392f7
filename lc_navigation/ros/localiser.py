"""The `localiser` node: the controller's localisation alone, for a robot that has its own navigation."""

from dataclasses import dataclass

from geometry_msgs.msg import PoseWithCovarianceStamped
from landmark_complex_msgs.msg import Detections
from rclpy.qos import qos_profile_sensor_data

from lc_core.health import Health, Level
from lc_core.ros.node import LATCHED, BaseNode, run_node
from lc_core.ros.parameters import declare
from lc_core.settings import Settings, setting
from lc_navigation.brain.pilot import Pilot
from lc_navigation.protocol import Code, Outcome
from lc_navigation.ros.control_clock import ControlClock
from lc_navigation.ros.motion_sensors import MotionSensors
from lc_navigation.ros.poses import Poses, PoseSettings
from lc_navigation.ros.server_link import ServerLink
from lc_navigation.ros.wheels import listen_to_velocities
from lc_navigation.safety.driver import Driver
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.safety.hand import HandSettings
from lc_navigation.server_link.own_poses import Seeding
from lc_navigation.server_link.uplink import UplinkSettings, new_first_stop
from lc_navigation.settings import MotionSettings
from lc_sensing.commands import MotionTopics
from lc_sensing.ros.conversions import percept_from
from lc_sensing.settings import Footprint

_NO_WHEELS = Outcome(Code.INVALID_REQUEST, "it only localises, and takes no goals")


@dataclass(frozen=True)
class SeedSettings(Settings):
    """Working beside AMCL."""

    seed_amcl: bool = setting(
        False,
        "leave amcl_pose and the transform to AMCL, and send it an initialpose at first and when it is lost",
    )


class LocaliserNode(BaseNode):
    """It reports its drives to the server like any robot, but never publishes a velocity."""

    def __init__(self) -> None:
        super().__init__("localiser")
        topics, hand = declare(self, MotionTopics), declare(self, HandSettings)
        settings, seeds = declare(self, PoseSettings), declare(self, SeedSettings).seed_amcl
        self._pilot = Pilot(MotionSettings(), Footprint(), self.get_namespace(), new_first_stop())
        safety = SafetySettings()
        self._driver = Driver(self._pilot, safety, hand)
        self._driver.base_fault = _NO_WHEELS
        listen_to_velocities(self, topics, hand.driven_topic or topics.velocity_topic, self._driver.see)
        self._sensors = MotionSensors(self, topics, self._driver.motion)
        self._link = ServerLink(self, self._driver, self.tuning.declare(UplinkSettings), lambda: None)
        self.create_subscription(
            Detections,
            "detections",
            lambda one: self._driver.hear(percept_from(one)),
            qos_profile_sensor_data,
        )
        self._seeding, self._seeds = Seeding(), None
        self._amcl_place: complex | None = None
        if seeds:
            self.create_subscription(
                PoseWithCovarianceStamped, topics.base_topic("amcl_pose"), self._on_amcl, LATCHED
            )
            self._seeds = self.create_publisher(
                PoseWithCovarianceStamped, topics.base_topic("initialpose"), 1
            )
            topic = "radio_pose" if settings.pose_topic == PoseSettings.pose_topic else settings.pose_topic
            settings = PoseSettings(settings.map_frame, topic, tf_topic="")
        self._poses = Poses(self, settings, self._pilot, self._sensors, hints=not seeds)
        self._control_clock = ControlClock(self)
        self._control_clock.every(1 / safety.command_rate, self._step)
        self.every(0.5, self._sensors.report)

    def health(self) -> Health:
        pose = self._poses.latest
        values = {"motion": self._driver.motion.source.words, "doubt": f"{pose.doubt:.2f}" if pose else ""}
        if not self._driver.hearing:
            return Health(Level.ERROR, "no detections", values)
        if not self._link.connected:
            return Health(Level.WARN, "no answer from the server", values)
        return Health(Level.OK, "located", values) if pose else Health(Level.WARN, "not located", values)

    def close(self) -> None:
        self._link.flush()

    def _step(self, elapsed: float) -> None:
        self._driver.advance(elapsed)
        self._poses.update()
        self._link.exchange()
        if self._seeds and self._seeds.get_subscription_count():
            pose = self._poses.latest
            self._seeding, due = self._seeding.step(self._control_clock.now(), pose, self._amcl_place)
            if due and pose:
                self._seeds.publish(self._poses.message(pose))
                self.get_logger().info(f"gave AMCL the pose {pose.place.real:.1f},{pose.place.imag:.1f}")

    def _on_amcl(self, message: PoseWithCovarianceStamped) -> None:
        self._amcl_place = complex(message.pose.pose.position.x, message.pose.pose.position.y)


def main() -> int:
    return run_node(LocaliserNode)


if __name__ == "__main__":
    raise SystemExit(main())
