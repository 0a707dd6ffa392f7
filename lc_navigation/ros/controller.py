"""The `controller` node: detections and goals in, velocities out."""

from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from landmark_complex_msgs.action import ExecuteStt, Navigate, RandomWalk
from landmark_complex_msgs.msg import Detections
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import Bool, Empty
from std_srvs.srv import SetBool, Trigger

from lc_core.errors import InputError
from lc_core.health import Health
from lc_core.landmarks import format_landmark
from lc_core.ros.node import LATCHED, BaseNode, run_node
from lc_core.ros.parameters import declare
from lc_navigation.brain.pilot import Pilot
from lc_navigation.contact.readers import Feeling
from lc_navigation.motion.step import Velocity
from lc_navigation.moves.arcs import Arc
from lc_navigation.power.battery import BatterySettings
from lc_navigation.power.docking import DockingSettings
from lc_navigation.protocol import CANCELED, Code, Outcome
from lc_navigation.protocol.ros.outcomes import arrival_fields, progress_fields
from lc_navigation.ros.base import BaseSettings, ContactSources, shared_base
from lc_navigation.ros.base_docking import BaseDocking
from lc_navigation.ros.base_power import PowerTopics, listen_to_battery, listen_to_button
from lc_navigation.ros.control_clock import ControlClock
from lc_navigation.ros.goals import Goals, Job, outcome_of
from lc_navigation.ros.health import controller_health
from lc_navigation.ros.motion_sensors import MotionSensors
from lc_navigation.ros.nav2 import Nav2Actions, nav2_actions
from lc_navigation.ros.poses import Poses, PoseSettings
from lc_navigation.ros.server_link import ServerLink
from lc_navigation.ros.wheels import Wheels
from lc_navigation.safety.driver import Driver, held_by
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.safety.hand import HandSettings
from lc_navigation.server_link.own_goals import OwnGoal, drive_one_arc, go_by_name, walk_at_random
from lc_navigation.server_link.uplink import UplinkSettings, new_first_stop
from lc_navigation.settings import MotionSettings
from lc_navigation.topological.navigators.plugged_in import NavigatorSettings, find_navigator
from lc_sensing.ros.conversions import percept_from
from lc_sensing.settings import Footprint


class Controller(BaseNode):
    """The node that drives one robot."""

    def __init__(self, **options: Any) -> None:
        super().__init__("controller", **options)
        tuning, self._control_clock = self.tuning, ControlClock(self)
        safety, motion = tuning.declare(SafetySettings), tuning.declare(MotionSettings)
        base, hand = tuning.declare(BaseSettings), tuning.declare(HandSettings)
        footprint = declare(self, Footprint)
        navigator = find_navigator(declare(self, NavigatorSettings).navigator)
        self._pilot = Pilot(motion, footprint, self.get_namespace(), new_first_stop(), navigator)
        self._driver = Driver(
            self._pilot, safety, hand, declare(self, BatterySettings), declare(self, DockingSettings)
        )
        self._wheels, self._listeners = Wheels(self, base), 0
        self._wheels.listen(hand.driven_topic, self._driver.see)
        self._sensors = MotionSensors(self, base, self._driver.motion)
        power = declare(self, PowerTopics)
        listen_to_battery(self, base, power, self._driver)
        listen_to_button(self, base, power, self._driver)
        self._dock = BaseDocking(self, base, power.dock, self._driver.docking)
        self._contacts = ContactSources(
            self, base, motion.max_speed, self._control_clock.now, self._feel, self._driver.motion
        )
        if base.by_stalls:
            self._driver.feel_by_motion()
        tuning.checks.append(
            lambda proposed: self._contacts.check(proposed(base), proposed(motion).max_speed)
        )
        tuning.followers.append(lambda: self._contacts.follow_speed(motion.max_speed))
        self._shared: Outcome | None = None
        self._held, self._held_topic = False, self.create_publisher(Bool, "held", LATCHED)
        self._held_topic.publish(Bool(data=False))
        self._link = ServerLink(self, self._driver, tuning.declare(UplinkSettings), self._after_order)
        self.create_subscription(
            Detections,
            "detections",
            lambda message: self._driver.hear(percept_from(message)),
            qos_profile_sensor_data,
        )
        self._goals = Goals(self)
        self._goals.offer(ExecuteStt, "execute_stt", self._execute_stt)
        self._goals.offer(RandomWalk, "random_walk", self._random_walk)
        self._goals.offer(Navigate, "navigate", self._navigate)
        self._poses = Poses(self, declare(self, PoseSettings), self._pilot, self._sensors)
        self.create_subscription(PoseStamped, "goal_pose", self._on_goal_pose, 1)
        if nav2_actions():
            Nav2Actions(self, self._goals, self._driver, self._link, self._poses, self._job)
        self._pointed: OwnGoal | None = None  # from goal_pose, until its end is logged
        self.create_service(Trigger, "stop", self._on_stop)
        self.create_service(SetBool, "hold", self._on_hold)

        # A simulator that runs in step must know when no velocity is coming.
        self._idle = self.create_publisher(Empty, "idle", 1) if self._control_clock.simulated else None
        self._control_clock.every(1 / safety.command_rate, self._step)
        self.every(0.5, self._goals.publish_feedback)
        self.every(0.5, self._look_at_base)
        if not (self._contacts.watches or base.by_stalls):
            self.get_logger().warning("contact is none: this robot will not feel what it drives into")

    def health(self) -> Health:
        self._look_at_base()
        return controller_health(self._driver, self._link, self._wheels, self._contacts, self._shared)

    def close(self) -> None:
        self._pilot.stop(Outcome(Code.SHUT_DOWN, "the controller is shutting down"))
        self._driver.hold("shutdown", True)
        self._drive(Velocity())
        self._goals.settle()
        self._link.flush()

    def _step(self, elapsed: float) -> None:
        try:
            self._driver.base_fault = self._shared or self._contacts.fault()
            self._driver.feel(self._contacts.feeling)  # a source that has gone feels nothing
            velocity = self._driver.advance(elapsed)
            self._dock.follow()
            if not self._driver.silent:
                self._drive(velocity)
            elif self._idle:
                self._idle.publish(Empty())
        except Exception as error:
            self._stop(outcome_of(self, error))
        self._goals.settle()
        self._link.exchange()
        self._poses.update()
        if self._pointed and (outcome := self._pointed.outcome):
            self._pointed = None
            self.get_logger().info(f"goal_pose: {outcome.message}")

    def _drive(self, velocity: Velocity) -> None:
        self._dock.follow()  # a stop must also reach a base that is driving by itself
        self._driver.hand.sent(velocity)
        self._wheels.drive(velocity)

    def _feel(self, feeling: Feeling) -> None:
        # A simulator that runs in step would take a second velocity for the next tick's.
        if self._driver.feel(feeling) and not self._control_clock.simulated:
            self._drive(Velocity())

    def _after_order(self) -> None:
        if self._driver.halt_if_idle():
            self._drive(Velocity())
        self._publish_hold()

    def _publish_hold(self) -> None:
        """For whatever else can run the motors, such as an ESP32's bridge."""
        if self._held != self._driver.held:
            self._held = self._driver.held
            self._held_topic.publish(Bool(data=self._held))

    def _look_at_base(self) -> None:
        self._shared = shared_base(self._wheels)
        self._sensors.report()
        before, self._listeners = self._listeners, self._wheels.listeners
        if self._listeners > before and not self._pilot.by_hand:  # a newcomer may have missed a stop
            self._driver.repeat_zeros()

    def _stop(self, cause: Outcome) -> None:
        """First the wheels, then the server, and only then whoever asked."""
        self._driver.interrupt(cause)
        self._driver.repeat_zeros()
        self._drive(Velocity())
        self._link.exchange()
        self._goals.settle()

    def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._stop(Outcome(Code.CANCELED, "stopped by the stop service"))
        response.success, response.message = True, "stopped"
        return response

    def _on_hold(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._driver.hold("this robot", request.data)
        if request.data:
            self._stop(held_by("this robot"))
        self._publish_hold()
        response.success, response.message = True, "held" if self._driver.held else "free to move"
        return response

    def _execute_stt(self, goal: ExecuteStt.Goal) -> Job:
        return self._job(drive_one_arc(self._driver, Arc(goal.turn_radius, goal.arc_length, goal.side)))

    def _random_walk(self, goal: RandomWalk.Goal) -> Job:
        return self._job(walk_at_random(self._driver, goal.arcs))

    def _navigate(self, goal: Navigate.Goal) -> Job:
        look_up = partial(self._link.look_up, goal.goal)
        trip = go_by_name(self._driver, look_up, goal.tolerance, goal.until_heard)
        job, name = self._job(trip), self.get_namespace().strip("/")
        job.result = lambda: {"robot": name, **arrival_fields(trip.task.progress)}
        job.feedback = lambda: {
            "heard": [format_landmark(landmark) for landmark in self._pilot.heard],
            "cost_to_go": float(trip.task.cost_to_go),
            "robot": name,
            **progress_fields(trip.task.progress),
        }
        return job

    def _on_goal_pose(self, goal: PoseStamped) -> None:
        try:
            look_up = partial(self._link.look_up, str(self._poses.goal_in(goal)))
            self._pointed = go_by_name(self._driver, look_up, 0.0, False)
        except InputError as error:
            self.get_logger().warning(f"goal_pose: {error}")

    def _job(self, goal: OwnGoal) -> Job:
        return Job(
            outcome=lambda: goal.outcome,
            cancel=lambda: None if goal.outcome else self._stop(CANCELED),
            feedback=lambda: {"ticks": goal.ticks},
        )


def main() -> int:
    return run_node(Controller)


if __name__ == "__main__":
    raise SystemExit(main())
