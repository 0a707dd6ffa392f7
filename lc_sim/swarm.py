"""Whole runs without ROS: the same robots and coordinator as the nodes, called in turn."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from random import Random
from typing import NamedTuple

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.missions.mission import Mission
from lc_mapper.routes import Planner
from lc_navigation.brain.behaviours import perform
from lc_navigation.brain.pilot import Pilot
from lc_navigation.protocol import Outcome, Progress, Task, View
from lc_navigation.settings import MotionSettings
from lc_navigation.topological.navigators.plugged_in import Navigation
from lc_sensing.packets import Packet
from lc_sensing.settings import Footprint
from lc_sim.physics import PhysicalWorld
from lc_sim.robots import DrivenRobot, IdealRobot, Moved, PhysicalRobot
from lc_sim.sensors import Sensor
from lc_sim.world import Body, World


class Step(NamedTuple):
    """One robot after one tick. `body` goes on changing, so read it at once."""

    robot: str
    tick: int
    body: Body
    heard: View
    outcome: Outcome | None = None  # on the last step of a trip
    progress: Progress = Progress()
    moved: Moved = Moved()
    packets: Sequence[Packet] | None = None  # if the sensor works by packets


@dataclass
class Simulation:
    """Robots with one kind of sensor and one navigator, on one floor."""

    world: World
    sensor: Sensor
    footprint: Footprint
    motion: MotionSettings
    seed: int
    navigator: Navigation | None = None  # in place of the default

    def explore(
        self,
        coordinator: Coordinator,
        mission: Mission,
        bodies: Sequence[Body],
        present: Callable[[str, int], bool] | None = None,
    ) -> Iterator[Step]:
        """Run a fleet mission to its end. `present` says whether a robot is on at a tick."""
        coordinator.start_fleet(mission)
        for step in self.run(coordinator, bodies, present):
            yield step
            if mission.outcome:
                return

    def run(
        self,
        coordinator: Coordinator,
        bodies: Sequence[Body],
        present: Callable[[str, int], bool] | None = None,
    ) -> Iterator[Step]:
        """Robots that do whatever the coordinator says, until all are off. They are named by number."""
        noise = Random(f"{self.seed} noise")
        robots = {str(number): self._robot(str(number), body, noise) for number, body in enumerate(bodies)}
        for tick in count():
            for name, robot in robots.items():
                if not present or present(name, tick):
                    robot.tick(self.sensor)
                    if order := coordinator.receive(name, robot.take_report()):
                        robot.obey(order)
                    _serve(robot.pilot, coordinator.planner)
                    yield self._step(name, tick, robot)
                elif name in coordinator.members:
                    coordinator.drop(name)
                    if not coordinator.members:
                        return

    def trip(self, planner: Planner, name: str, body: Body, task: Task) -> Iterator[Step]:
        """Run one task of one robot. The map does not learn from it."""
        robot = self._robot(name, body, Random(f"{self.seed} noise {name}"))
        pilot, ended = robot.pilot, list[Outcome]()
        _serve(pilot, planner)
        robot.switch_on(self.sensor)
        pilot.begin(partial(perform, task=task), ended.append)
        for tick in count():
            robot.tick(self.sensor)
            pilot.take_report()
            _serve(pilot, planner)
            yield self._step(name, tick, robot, ended[0] if ended else None)
            if ended:
                return

    def _step(self, name: str, tick: int, robot: IdealRobot, outcome: Outcome | None = None) -> Step:
        packets = self.sensor.latest_packets(robot.body)
        return Step(
            name,
            tick,
            robot.body,
            robot.pilot.heard,
            outcome,
            robot.pilot.task.progress,
            robot.moved,
            packets,
        )

    def _robot(self, name: str, body: Body, noise: Random) -> IdealRobot:
        body.name = name
        motion = replace(self.motion, max_turn_rate=min(self.motion.max_turn_rate, self.world.top_turn_rate))
        pilot = Pilot(motion, self.footprint, f"{self.seed} robot {name}", navigator=self.navigator)
        pilot.robot.name = name
        if isinstance(self.world, PhysicalWorld):
            return PhysicalRobot(pilot, body, self.world, noise)
        kind = DrivenRobot if self.sensor.by_radio else IdealRobot
        return kind(pilot, body, self.world, noise)


def _serve(pilot: Pilot, planner: Planner) -> None:
    pilot.map.atlas, pilot.map.barriers = planner.site.places.atlas, planner.barriers
    if atlas := pilot.map.atlas:
        pilot.map.obstacles = atlas.version, planner.site.places.obstacles.all
    if request := pilot.take_request():
        pilot.answer(request, planner.answer(request))
