"""The `gazebo_sensors` node: true poses and contacts in; `detections`, `bumper` and `/clock` out."""

import importlib
import math
from contextlib import ExitStack
from functools import partial
from random import Random
from typing import Any

from geometry_msgs.msg import PoseStamped
from landmark_complex_msgs.msg import Detections
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

from lc_core.errors import InputError
from lc_core.health import Health, Level
from lc_core.poses import planar_pose, seconds_of
from lc_core.ros.node import BaseNode, run_node
from lc_core.ros.parameters import declare
from lc_sensing.percept import Percept
from lc_sensing.ros.conversions import detections_message
from lc_sim.reception import PacketSensor
from lc_sim.ros.site import declare_site
from lc_sim.ros.truth import TruthDisplay
from lc_sim.settings import FleetSettings, robot_name
from lc_sim.trace import live_trace
from lc_sim.world import TICK, Body, Pose


class _Robot:
    def __init__(self, node: BaseNode, name: str) -> None:
        self.name, self.body, self.percept = name, Body(0, 0, 0, name=name), Percept({})
        self.pose: Pose | None = None
        self.tick, self.time = -1, 0.0  # of the last pose
        self.touched = False  # since the last pose
        self.detections = node.create_publisher(Detections, f"{name}/detections", 1)
        self.bumper = node.create_publisher(Bool, f"{name}/bumper", 1)


class GazeboSensors(BaseNode):
    def __init__(self) -> None:
        super().__init__("gazebo_sensors")
        try:
            contacts = importlib.import_module("ros_gz_interfaces.msg").Contacts
        except ImportError:
            raise InputError("the package ros_gz_interfaces is missing; install ros_gz") from None
        site = declare_site(self)
        self._floor, self._sensor, self._random = site.floor, site.sensor, Random(site.seed)
        self._truth = TruthDisplay(self, self._floor)
        self._resources = ExitStack()
        self._trace = live_trace(site.files.trace, self._resources)
        self._robots = [
            _Robot(self, robot_name(number)) for number in range(declare(self, FleetSettings).robots)
        ]
        for robot in self._robots:
            self.create_subscription(PoseStamped, f"{robot.name}/true_pose", partial(self._on_pose, robot), 1)
            self.create_subscription(contacts, f"{robot.name}/contacts", partial(self._on_contacts, robot), 1)
        # With use_sim_time, someone else gives the clock.
        follows = self.get_parameter("use_sim_time").value
        self._clock_topic, self._time = None if follows else self.create_publisher(Clock, "/clock", 1), 0.0
        self.every(0.1, lambda: self._truth.show(robot.pose for robot in self._robots if robot.pose))

    def health(self) -> Health:
        if missing := [robot.name for robot in self._robots if not robot.pose]:
            return Health(Level.WARN, f"no pose from Gazebo for {', '.join(missing)}")
        return Health(Level.OK, "running")

    def close(self) -> None:
        self._trace = None
        self._resources.close()

    def _on_pose(self, robot: _Robot, message: PoseStamped) -> None:
        robot.pose, stamp = planar_pose(message.pose), message.header.stamp
        height, width = self._floor.free.shape
        robot.body.x, robot.body.y = (
            self._floor.to_grid(robot.pose[:2]).clip(0, (width - 1, height - 1)).tolist()
        )
        robot.body.heading = robot.pose[2] - self._floor.origin[2]
        now = seconds_of(message.header)
        tick = int(now / TICK)
        # The radio model gives a whole tick's packets at a time.
        if tick != robot.tick or not isinstance(self._sensor, PacketSensor):
            robot.percept = self._sensor.sense(robot.body, self._random)
        else:
            robot.percept = robot.percept._replace(levels={})
        if tick != robot.tick and self._trace:
            self._trace.write(
                robot.name, tick, robot.pose, tuple(sorted(robot.percept.sides)), bumped=robot.body.bumped
            )
        robot.body.bumped = robot.touched or (robot.body.bumped and tick == robot.tick)
        robot.detections.publish(detections_message(robot.percept, stamp))
        # Gazebo says nothing when contact ends.
        robot.bumper.publish(Bool(data=robot.touched))
        # Another robot's pose may come late, but a robot's own time goes back only when Gazebo is reset.
        if self._clock_topic and (now > self._time or now < robot.time):
            self._time = now
            self._clock_topic.publish(Clock(clock=stamp))
        robot.tick, robot.time, robot.touched = tick, now, False

    def _on_contacts(self, robot: _Robot, message: Any) -> None:
        """Like a real bumper, only the front half feels anything."""
        if robot.pose and not robot.touched:
            x, y, yaw = robot.pose
            points = (point for contact in message.contacts for point in contact.positions)
            if any((point.x - x) * math.cos(yaw) + (point.y - y) * math.sin(yaw) > 0 for point in points):
                robot.touched = True
                robot.bumper.publish(Bool(data=True))


def main() -> int:
    return run_node(GazeboSensors)


if __name__ == "__main__":
    raise SystemExit(main())
