"""The `simulator` node: takes each robot's `cmd_vel`, gives what it senses, and `/clock`."""

import time
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Any

from geometry_msgs.msg import Twist
from landmark_complex_msgs.msg import Detections
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool, Empty

from lc_core.health import Health, Level
from lc_core.ros.node import BaseNode, run_node
from lc_core.ros.parameters import declare
from lc_core.settings import Settings, setting
from lc_navigation.motion.step import Velocity
from lc_sensing.percept import Percept
from lc_sensing.ros.conversions import detections_message
from lc_sim.bodies import LIMITS, MAKES, Make
from lc_sim.physics import PhysicalWorld, make_world
from lc_sim.power import PowerSystem
from lc_sim.ros.motion_sensors import MotionPublishers
from lc_sim.ros.power import PowerSettings, PowerTopics
from lc_sim.ros.site import declare_site
from lc_sim.ros.truth import TruthDisplay
from lc_sim.settings import BodySettings, FleetSettings, robot_name
from lc_sim.trace import live_trace
from lc_sim.world import TICK, Body, World

_LEAST_WAIT = 1e-4  # seconds; a timer with no period would never rest
_STEPS_A_TICK = 2  # for real bodies, whose controllers must hear of a contact sooner; more would be slow
_NOBODY = ""  # is awaited while no robot answers, so that time then passes at its real pace


@dataclass(frozen=True)
class PaceSettings(Settings):
    """How fast simulated time runs."""

    live = True

    speed: float = setting(10.0, "the most simulated seconds that pass in one real second", (0.1, 10_000))


class _Robot:
    def __init__(
        self, node: BaseNode, name: str, body: Body, make: Make | None, power: PowerSystem | None
    ) -> None:
        self.name, self.body = name, body
        body.name = name
        self.command: Twist | None = None  # for the coming tick
        self.answered = self.touched = False
        self.sensors = make and MotionPublishers(node, name, make)
        self.battery = power and PowerTopics(node, name, power)
        self.detections = node.create_publisher(Detections, f"{name}/detections", 1)
        self.bumper = node.create_publisher(Bool, f"{name}/bumper", 1)


class Simulator(BaseNode):
    """Runs in step with its robots: a tick ends when all have answered, or after a real tick's time."""

    def __init__(self) -> None:
        super().__init__("simulator")
        files, floor, beacons, self._sensor, seed = declare_site(self)
        real, self._random, fleet = declare(self, BodySettings), Random(seed), declare(self, FleetSettings)
        # Controllers need not be told of the ideal robot's limit on turning, so it has a real one's here.
        self._world = World(floor, LIMITS.turn_rate) if real.ideal else make_world(floor, real, seed)
        self._steps, self._steps_a_tick = 0, 1 if real.ideal else _STEPS_A_TICK
        if not real.ideal:
            self._sensor.suffer(self._world, beacons)
        bodies = self._world.scatter(fleet.robots, self._random, fleet.together)
        power = declare(self, PowerSettings)
        systems = [
            PowerSystem(self._world, body, power.placed_docks(), power.runtime, power.charge)
            if power.runtime
            else None
            for body in bodies
        ]
        self._robots = [
            _Robot(self, robot_name(number), body, MAKES.get(real.body), systems[number])
            for number, body in enumerate(bodies)
        ]
        self._pace, self._closed = self.tuning.declare(PaceSettings), False
        self._resources, truth = ExitStack(), TruthDisplay(self, floor)
        self._trace = live_trace(files.trace, self._resources)
        self.every(0.1, lambda: truth.show(map(self._world.pose, bodies)))
        for robot in self._robots:
            self.create_subscription(Twist, f"{robot.name}/cmd_vel", partial(self._on_command, robot), 1)
            self.create_subscription(Empty, f"{robot.name}/idle", partial(self._on_answer, robot), 1)
        self._clock_topic = self.create_publisher(Clock, "/clock", 1)
        self._tick, self._ticked_at = 0, time.monotonic()
        self._awaited: set[str] = set()
        self._timer = self.every(TICK, self._step_if_due)

    def health(self) -> Health:
        return Health(Level.OK, "running", {"tick": self._tick, "robots": len(self._robots)})

    def close(self) -> None:
        self._closed = True
        self._resources.close()

    @property
    def _period(self) -> float:
        return TICK / self._steps_a_tick

    def _on_command(self, robot: _Robot, command: Twist) -> None:
        robot.command = command
        self._on_answer(robot, command)

    def _on_answer(self, robot: _Robot, _: object) -> None:
        robot.answered = True
        self._awaited.discard(robot.name)
        self._step_if_due()

    def _step_if_due(self) -> None:
        if self._closed:
            return
        if self._time_left() <= 0:
            self._step()
        self._timer.timer_period_ns = round(1e9 * min(max(self._time_left(), _LEAST_WAIT), TICK))
        self._timer.reset()

    def _time_left(self) -> float:
        """Real seconds until the next step, if no more answers come."""
        shortest = 0.9 * self._period / self._pace.speed  # a timer always comes a little late
        return max(shortest, TICK if self._awaited else 0) - (time.monotonic() - self._ticked_at)

    def _step(self) -> None:
        # Only robots that answered are waited for, so a missing one does not slow the rest.
        self._awaited = {robot.name for robot in self._robots if robot.answered} or {_NOBODY}
        self._steps, self._ticked_at = self._steps + 1, time.monotonic()
        self._tick, within_tick = divmod(self._steps, self._steps_a_tick)
        stamp = Time(nanoseconds=round(self._steps * self._period * 1e9)).to_msg()
        for robot in self._robots:
            command, robot.command, robot.answered = robot.command or Twist(), None, False
            self._move(robot, Velocity(command.linear.x, command.angular.z), stamp)
            robot.touched |= robot.body.bumped
            if within_tick:  # the radio goes by whole ticks
                robot.bumper.publish(Bool(data=robot.body.bumped))
                continue
            percept = self._sensor.sense(robot.body, self._random)
            self._publish(robot, percept, stamp)
            if self._trace:
                pose, heard = self._world.pose(robot.body), tuple(sorted(percept.sides))
                self._trace.write(robot.name, self._tick, pose, heard, bumped=robot.touched)
            robot.touched = False
        # Last, since the clock is what makes the controllers decide.
        self._clock_topic.publish(Clock(clock=stamp))

    def _move(self, robot: _Robot, command: Velocity, stamp: Any) -> None:
        if robot.battery:
            command = robot.battery.power.wheels(command)
            robot.battery.power.use(self._period, any(command))
        if isinstance(self._world, PhysicalWorld) and robot.sensors:
            robot.sensors.publish(self._world.drive(robot.body, command, self._period), stamp)
        else:
            self._world.move(robot.body, *self._sensor.wheels(robot.body, *command))

    def _publish(self, robot: _Robot, percept: Percept, stamp: Any) -> None:
        robot.bumper.publish(Bool(data=percept.bumped))
        if robot.battery:
            robot.battery.publish(stamp)
        robot.detections.publish(detections_message(percept, stamp))


def main() -> int:
    return run_node(Simulator)


if __name__ == "__main__":
    raise SystemExit(main())
