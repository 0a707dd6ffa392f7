"""Small floors, maps and runs for tests."""

from random import Random

import numpy as np
from PIL import Image

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.survey import Survey
from lc_mapper.routes import Planner
from lc_navigation.protocol import Observation, Report, Task, TaskKind
from lc_navigation.settings import MotionSettings
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor
from lc_placement.optimiser import Optimiser, PlacementSettings
from lc_sensing.filter import FilterSettings
from lc_sensing.settings import Footprint
from lc_sim.profiles import make_sensor
from lc_sim.radio import RadioSettings
from lc_sim.settings import SensingSettings
from lc_sim.swarm import Simulation
from lc_sim.world import World


def hall(width, height, *walls, radius=0.15):
    """A walled hall, in metres, with boxes (x0, y0, x1, y1) in it."""
    free = np.zeros((round(height * 10), round(width * 10)), bool)
    free[1:-1, 1:-1] = True
    for x0, y0, x1, y1 in np.round(np.reshape(walls, (-1, 4)) * 10).astype(int):
        free[y0:y1, x0:x1] = False
    return Floor(free, 0.1, robot_radius=radius)


def two_rooms():
    return hall(10, 5, (4.9, 0, 5.1, 2), (4.9, 3, 5.1, 5))


def two_small_rooms():
    return hall(6, 3, (2.9, 0, 3.1, 1), (2.9, 2, 3.1, 3))


def ring():
    return hall(14, 12, (2.5, 2.5, 11.5, 9.5))


def save_floor(floor, folder, name="floor"):
    Image.fromarray(np.where(floor.free, 254, 0).astype(np.uint8)[::-1]).save(folder / f"{name}.png")
    path = folder / f"{name}.yaml"
    path.write_text(f"image: {name}.png\nresolution: {floor.resolution}\norigin: {list(floor.origin)}\n")
    return path


def beacons_at(*points):
    return [Beacon(number, x, y) for number, (x, y) in enumerate(points, 1)]


def site_of(*views, times=1):
    site = SiteMap()
    site.record(Report((), [Observation(tuple(sorted(view)), times=times) for view in views]))
    return site


def simulation(floor, beacons, footprint=None, sensor="ideal", seed=0, **motion):
    footprint = footprint or Footprint()
    sensing = make_sensor(
        floor, beacons, footprint, SensingSettings(sensor), RadioSettings(), FilterSettings()
    )
    return Simulation(World(floor), sensing, footprint, MotionSettings(**motion), seed)


def explore(sim, policy=Survey, robots=3, together=False, present=None, limit=150_000, **settings):
    """The map, the mission and the set of its phases."""
    coordinator = Coordinator(SiteMap())
    mission = policy(coordinator, ExplorationSettings(**settings), limit)
    bodies = sim.world.scatter(robots, Random(sim.seed), together)
    phases = {mission.phase for _ in sim.explore(coordinator, mission, bodies, present)}
    return coordinator.site, mission, phases


def drive(sim, site, pose, goal, kind=TaskKind.NAVIGATE):
    """The outcome of a trip, and the positions on the way."""
    sim.world.bodies.clear()
    body = sim.world.add(*pose)
    steps = [
        (step.outcome, sim.world.pose(body)) for step in sim.trip(Planner(site), "r", body, Task(kind, goal))
    ]
    return steps[-1][0], np.array([pose[:2] for _, pose in steps])


def planned(floor, footprint=None, **options):
    """A simulation with planned beacons, and their number."""
    points = Optimiser(floor, footprint or Footprint(), floor.reachable, PlacementSettings()).place(
        np.zeros((0, 2))
    )
    return simulation(floor, beacons_at(*floor.to_metres(points).tolist()), footprint, **options), len(points)
