"""Do the main job without ROS: place beacons, explore with four robots, cross the floor, report.

With --plan, the robots start from the floor plan instead, and do not explore.
The exit status is 0 only if the robot truly arrives.

example:
  lc demo -o demo/
"""

import argparse
from collections.abc import Iterator
from itertools import islice
from random import Random

from lc_cli.demo_site import DemoSite, add_demo_arguments
from lc_cli.progress import say
from lc_cli.result import Result
from lc_core.landmarks import format_landmark
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.map.file.store import write_map
from lc_mapper.missions.errands import Errand, Waypoint
from lc_mapper.missions.mission import Mission
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.survey import Survey
from lc_navigation.settings import MotionSettings
from lc_sensing.filter import FilterSettings
from lc_sim.profiles import make_sensor
from lc_sim.radio import RadioSettings
from lc_sim.recording import recording
from lc_sim.settings import FleetSettings
from lc_sim.swarm import Simulation, Step
from lc_sim.world import World

_TICKS_TO_WAKE = 6  # in which robots register, and fetch the atlas

configure = add_demo_arguments


def run(options: argparse.Namespace) -> Result:
    site = DemoSite(options)
    world, coordinator = World(site.floor), Coordinator(site.first_map())
    sensor = make_sensor(
        site.floor, site.beacons, site.footprint, site.sensing, RadioSettings(), FilterSettings()
    )
    simulation = Simulation(world, sensor, site.footprint, MotionSettings(), site.sensing.seed)
    bodies = world.scatter(FleetSettings.robots, Random(site.sensing.seed))
    with recording(world, site.trace) as record:
        steps = simulation.run(coordinator, bodies)

        def steps_of(mission: Mission) -> Iterator[Step]:
            while not mission.outcome:
                record(step := next(steps))
                yield step

        first: Iterator[Step]
        if site.from_plan:
            first = islice(steps, _TICKS_TO_WAKE * len(bodies))
        else:
            say("Exploring")
            coordinator.start_fleet(survey := Survey(coordinator, ExplorationSettings()))
            first = steps_of(survey)
        ends = {step.robot: world.pose(step.body) for step in first}
        write_map(site.database, coordinator.site)
        robot, goal = site.longest_trip({name: ends[name] for name in coordinator.ready()})
        say(f"Sending robot {robot} to {format_landmark(goal)}")
        poses = [ends[robot]]
        coordinator.submit(errand := Errand(coordinator, [Waypoint(goal)]), robot)
        poses += [world.pose(step.body) for step in steps_of(errand) if step.robot == robot]
    assert errand.outcome  # since its steps have ended
    return site.verdict(errand.outcome, goal, poses)
