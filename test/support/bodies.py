"""One robot with a real body, on a floor whose things a test puts down itself."""

from functools import partial
from random import Random

from lc_navigation.brain.behaviours import perform
from lc_navigation.brain.pilot import Pilot
from lc_navigation.state.robot import Command
from lc_placement.beacons import Beacon
from lc_sim.bodies import MAKES
from lc_sim.life import Disc
from lc_sim.physics import PhysicalWorld
from lc_sim.robots import PhysicalRobot
from support.sites import hall, simulation

HALL = hall(16, 6)
HALL_BEACONS = [
    Beacon(number, 1.0 + 2 * (number // 2), (0.25, 5.75)[number % 2], other_columns={"z": "0.4"})
    for number in range(1, 16)
]


def physical(floor, beacons, body, seed=0, life=0.0):
    sim = simulation(floor, beacons, sensor="measured", seed=seed)
    sim.world = PhysicalWorld(floor, MAKES[body] if isinstance(body, str) else body, life, seed)
    sim.sensor.suffer(sim.world, beacons)
    return sim


def straight_on(_):
    while True:
        yield Command(0.1, 0.0)


class Rig:
    """`commanded` adds up the metres that the wheels were told to drive forward."""

    def __init__(self, body, pose=(1.5, 3, 0), floor=HALL, beacons=HALL_BEACONS, seed=0):
        self.sim = physical(floor, beacons, body, seed)
        self.body, self.pilot = self.sim.world.add(*pose), Pilot(self.sim.motion, self.sim.footprint, seed)
        self.body.name = "r"
        self.robot = PhysicalRobot(self.pilot, self.body, self.sim.world, Random(seed))
        self.steps, self.ended, self.commanded = [], [], 0.0

    @property
    def place(self):
        return complex(*self.sim.world.pose(self.body)[:2])

    @property
    def driver(self):
        return self.robot._driver

    def put(self, place, radius=0.2, **kind):
        """A thing at a place of the map's frame."""
        floor = self.sim.world.floor
        x, y = floor.to_grid((place.real, place.imag)) * floor.resolution
        self.sim.world.life.things.append(Disc(complex(x, y), radius, **kind))

    def begin(self, behave):
        self.pilot.begin(behave, self.ended.append)

    def perform(self, task):
        self.begin(partial(perform, task=task))

    def run(self, seconds, until=bool):
        """Returns whether the condition came true."""
        for _ in range(round(2 * seconds)):
            ticks = self.pilot.ticks
            self.robot.tick(self.sim.sensor)
            self.commanded += max(self.robot._velocity.speed, 0) / 2
            self.steps += [self.pilot.robot.last_step] * (self.pilot.ticks > ticks)
            if until():
                return True
        return False

    def warm_up(self):
        """Turn to and fro, by which the robot learns how its base responds."""
        self.begin(lambda _: (Command(0.0, turn) for turn in [0.6, 0.6, 0, -0.6, -0.6, 0] * 3))
        assert self.run(30, lambda: not self.pilot.busy)
        self.ended.clear()
