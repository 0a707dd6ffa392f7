"""One simulated robot: a pilot in a body, with or without the safety layer between them."""

import math
from random import Random
from typing import NamedTuple

from lc_navigation.brain.pilot import Pilot
from lc_navigation.contact.readers import Feeling
from lc_navigation.motion.step import Velocity
from lc_navigation.protocol import Order, Report
from lc_navigation.safety.driver import Driver
from lc_navigation.safety.governor import SafetySettings
from lc_sensing.percept import Percept
from lc_sim.physics import PhysicalWorld
from lc_sim.sensors import Sensor
from lc_sim.world import TICK, Body, Pose, World


class Moved(NamedTuple):
    """What a robot knows of its mean velocity in one tick."""

    speed: float = 0.0
    turn_rate: float = 0.0
    measured: bool = False  # by odometry; otherwise they are commands, or a gyro's rate


class IdealRobot:
    """The paper's robot, whose wheels carry out each of the pilot's commands at once."""

    def __init__(self, pilot: Pilot, body: Body, world: World, noise: Random) -> None:
        self.pilot, self.body = pilot, body
        self._world, self._noise = world, noise
        self.moved = Moved()

    def switch_on(self, sensor: Sensor) -> None:
        """Listen once, before the first task."""
        self.pilot.perceive(sensor.sense(self.body, self._noise))

    def tick(self, sensor: Sensor) -> None:
        advance, turn = self.pilot.decide()
        self.moved = Moved(advance / TICK, turn / TICK)
        self._world.move(self.body, *sensor.wheels(self.body, *self.moved[:2]))
        self.pilot.perceive(sensor.sense(self.body, self._noise))

    def take_report(self) -> Report:
        return self.pilot.take_report()

    def obey(self, order: Order) -> None:
        self.pilot.obey(order)


class DrivenRobot(IdealRobot):
    """A robot as a controller node runs it: a `Driver` gives the wheels several velocities in each tick.

    The world, its radio and its wheels go by whole ticks. So each velocity is first tried on a stand-in for
    the body, which shows when the bumper closes, and the body then makes the sum of those that were not
    stopped.
    """

    def __init__(self, pilot: Pilot, body: Body, world: World, noise: Random) -> None:
        super().__init__(pilot, body, world, noise)
        safety = SafetySettings()
        self._driver, self._commands = Driver(pilot, safety), round(TICK * safety.command_rate)
        self._velocity = Velocity()
        self._heard: Percept | None = None  # without its levels, since each counts only once

    def switch_on(self, sensor: Sensor) -> None:
        self.tick(sensor)

    def tick(self, sensor: Sensor) -> None:
        body, period = self.body, TICK / self._commands
        stand_in, speed, turn_rate, touched = Body(body.x, body.y, body.heading), 0.0, 0.0, False
        for commands_left in reversed(range(self._commands)):
            self._world.try_move(stand_in, *self._velocity, period, body)
            speed += 0.0 if stand_in.bumped else self._velocity.speed / self._commands
            turn_rate += self._velocity.turn_rate / self._commands
            touch = stand_in.bumped and self._velocity.speed > 0  # the bumper is in front
            if commands_left:
                self._hear(self._heard)
            else:
                self.moved = Moved(speed, turn_rate)
                self._world.move(body, *sensor.wheels(body, speed, turn_rate))
                touch |= body.bumped and speed > 0
                body.bumped |= touched or touch
                self._hear(sensor.sense(body, self._noise))
            touched |= touch
            self._driver.feel(Feeling(touch=touch))
            self._velocity = self._driver.advance(period)

    def take_report(self) -> Report:
        return self._driver.vouched(self.pilot.take_report())

    def obey(self, order: Order) -> None:
        self.pilot.obey(order)
        if self._driver.halt_if_idle():
            self._velocity = Velocity()

    def _hear(self, percept: Percept | None) -> None:
        if percept:
            self._driver.hear(percept)
            self._heard = percept._replace(levels={}) if percept.levels else percept


class PhysicalRobot(DrivenRobot):
    """A driven robot whose body has real motors, and perhaps odometry or a gyro."""

    def __init__(self, pilot: Pilot, body: Body, world: PhysicalWorld, noise: Random) -> None:
        super().__init__(pilot, body, world, noise)
        self._physics, self._time = world, 0.0
        self._odometry: Pose | None = None  # at the end of the last tick

    def tick(self, sensor: Sensor) -> None:
        body, motion, period, touched = self.body, self._driver.motion, TICK / self._commands, False
        speed = turn_rate = 0.0
        for commands_left in reversed(range(self._commands)):
            bumper, odometry, gyro = self._physics.drive(body, self._velocity, period)
            speed += self._velocity.speed / self._commands
            turn_rate += (self._velocity.turn_rate if gyro is None else gyro) / self._commands
            self._time, touched = self._time + period, touched or bumper
            self._hear(self._heard if commands_left else sensor.sense(body, self._noise))
            self._driver.feel(Feeling(touch=bumper))
            if odometry:
                motion.odometer.take(self._time, *odometry)
            if gyro is not None:
                motion.gyro.take(self._time, gyro)
            self._velocity = self._driver.advance(period)
        body.bumped = touched
        before, self._odometry = self._odometry, odometry
        self.moved = _measured(before, odometry) if before and odometry else Moved(speed, turn_rate)


def _measured(before: Pose, after: Pose) -> Moved:
    turn = math.remainder(after[2] - before[2], math.tau)
    heading = before[2] + turn / 2
    advance = (after[0] - before[0]) * math.cos(heading) + (after[1] - before[1]) * math.sin(heading)
    return Moved(advance / TICK, turn / TICK, measured=True)
