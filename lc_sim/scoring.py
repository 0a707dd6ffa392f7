"""Judging simulated trips by the true poses, which no robot sees."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from lc_core.errors import InputError
from lc_mapper.routes import Planner
from lc_navigation.protocol import Code, Outcome, Task, TaskKind
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor, values_at
from lc_placement.walking import Walking
from lc_sim.swarm import Simulation
from lc_sim.world import Pose, World

# A trip is cut short at this many times its shortest walk. The paper's navigator seldom needs as much.
_LONGEST_STRETCH = 100


class Trip(NamedTuple):
    """What one simulated robot did on its way to a goal."""

    outcome: Outcome
    """How the robot itself says that the trip ended."""
    arrived: bool
    """Whether it says that it has arrived, and the goal truly is in range, by sight or by walking."""
    poses: list[Pose]
    """Its true x, y and heading at the start and after each tick, in metres and radians."""
    metres_left: float
    """The shortest walk from where it stopped to the goal."""
    stretch: float
    """Its time over that of the shortest walk at top speed. A walk counts as at least one range."""
    contacts: int
    """The number of ticks in which it touched something."""


class Referee:
    """Runs trips on a floor, each with one robot alone, and measures them."""

    def __init__(self, floor: Floor) -> None:
        self._floor, self._walking = floor, Walking(floor)
        self._graph = graph = self._walking.graph
        steps = graph.steps.tocoo(copy=True)
        offsets = graph.cells[steps.row] - graph.cells[steps.col]
        steps.data = np.linalg.norm(offsets, axis=1) * floor.resolution
        self._lengths = steps.tocsr()

    def random_trips(self, beacons: Sequence[Beacon], count: int, seed: int) -> list[tuple[Pose, Beacon]]:
        """Starts anywhere on the floor, each with any beacon as its goal."""
        if not beacons:
            raise InputError("trips need at least one beacon")
        random, worlds = Random(f"{seed} trips"), (World(self._floor) for _ in range(count))
        return [(world.pose(world.scatter(1, random)[0]), random.choice(beacons)) for world in worlds]

    def drive(
        self, simulation: Simulation, planner: Planner, robot: str, start: Pose, goal: Beacon, kind: TaskKind
    ) -> Trip:
        floor, world, reach = self._floor, simulation.world, simulation.footprint.range
        world.bodies.clear()
        body, target = world.add(*start), floor.to_grid([(goal.x, goal.y)])
        source = values_at(self._graph.nodes, self._walking.stands(target))[0]
        walks = csgraph.dijkstra(self._lengths, directed=False, indices=source)

        def walk_left() -> float:
            return float(walks[values_at(self._graph.nodes, np.array([body.x, body.y]))])

        fewest_ticks = max(walk_left(), reach) / simulation.motion.step
        poses, contacts = [world.pose(body)], 0
        outcome = Outcome(Code.CANCELED, f"it took {_LONGEST_STRETCH} times as long as the shortest walk")
        for step in simulation.trip(planner, robot, body, Task(kind, goal.id)):
            poses.append(world.pose(body))
            contacts, outcome = contacts + body.bumped, step.outcome or outcome
            if step.tick >= _LONGEST_STRETCH * fewest_ticks:
                break
        gap = np.hypot(goal.x - poses[-1][0], goal.y - poses[-1][1])
        near = walk_left() <= reach or bool(gap <= reach and floor.sight.clear(body.x, body.y, *target[0]))
        return Trip(
            outcome, outcome.ok and near, poses, walk_left(), (len(poses) - 1) / fewest_ticks, contacts
        )
