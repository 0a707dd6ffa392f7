"""Simulated robots at work on a map, with no ROS between them and the coordinator."""

import math
from dataclasses import dataclass
from random import Random

from lc_core.landmarks import format_landmark
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.missions.errands import Errand, Waypoint
from lc_mapper.missions.naming import SpotNaming
from support.sites import simulation


@dataclass
class Workplace:
    """A floor with its true beacons, and its map."""

    floor: object
    beacons: list
    site: object
    sensor: str

    def day(self, robots, seed=0):
        return Workday(simulation(self.floor, self.beacons, sensor=self.sensor, seed=seed), self.site, robots)

    def beacon_near(self, x, y):
        return min(self.beacons, key=lambda one: math.dist((one.x, one.y), (x, y)))

    def id_near(self, x, y):
        return format_landmark(self.beacon_near(x, y).id)

    def name_spot(self, name, x, y):
        assert self.day([(x, y, 1.0)]).name_spot(name).ok


class Workday:
    """Robots are named by number. Each starts at a pose, or with a count, they are scattered."""

    def __init__(self, sim, site, robots):
        self.sim, self.site, self.coordinator = sim, site, Coordinator(site)
        sim.world.bodies.clear()
        scattered = isinstance(robots, int)
        self.bodies = (
            sim.world.scatter(robots, Random(sim.seed))
            if scattered
            else [sim.world.add(*one) for one in robots]
        )
        self.off, self.tick = set(), 0
        self.paths = {str(number): [] for number in range(len(self.bodies))}
        self._steps = sim.run(self.coordinator, self.bodies, lambda name, _: name not in self.off)
        self.run(5)

    def place(self, robot="0"):
        return complex(*self.sim.world.pose(self.bodies[int(robot)])[:2])

    def gap(self, x, y, robot="0"):
        return abs(self.place(robot) - complex(x, y))

    def nearest_pass(self, x, y):
        return min(abs(one - complex(x, y)) for path in self.paths.values() for one in path)

    def run(self, ticks, until=bool):
        """Returns whether the condition came true in so many ticks."""
        end = self.tick + ticks
        while self.tick < end and not until():
            step = next(self._steps)
            self.tick = step.tick
            self.paths[step.robot].append(self.place(step.robot))
        return bool(until())

    def give(self, mission, robot=""):
        self.coordinator.submit(mission, robot)
        return mission

    def errand(self, *goals, robot="", wait=0.0, tolerance=0.0, **options):
        waypoints = [Waypoint(self.site.find_place(one), tolerance, wait) for one in goals]
        return self.give(Errand(self.coordinator, waypoints, **options), robot)

    def finish(self, *missions, ticks=math.inf):
        """The outcome of the first."""
        assert self.run(min(ticks, 5000 * len(missions)), lambda: all(one.outcome for one in missions))
        return missions[0].outcome

    def name_spot(self, name, robot="0"):
        return self.finish(self.give(SpotNaming(self.coordinator, name), robot))
