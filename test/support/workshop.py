"""The library's server with simulated robots that have batteries, in a lived-in building."""

from random import Random

import numpy as np

import landmark_complex as lc
from lc_core.landmarks import format_landmark
from lc_navigation.motion.step import Velocity
from lc_placement.beacons import grid_points
from lc_sensing.filter import FilterSettings
from lc_sim.bodies import MAKES
from lc_sim.measured import MeasuredSensor
from lc_sim.physics import PhysicalWorld
from lc_sim.power import Dock, PowerSystem
from lc_sim.reception import SENSITIVITY
from lc_sim.world import TICK

STEP = 0.1  # seconds
MONDAY = 1_900_022_400.0  # a midnight in 2030, in seconds since 1970


class Machine:
    """One robot's body. It outlasts the server and its own software."""

    def __init__(self, name, body, power):
        self.name, self.body, self.power, body.name = name, body, power, name
        self.velocity, self.button, self.on, self.robot = Velocity(), False, True, None
        self.contacts, self.lowest = 0, power.charge


class Workshop:
    """`docks` are the spots before them. `database` must hold a map of the floor."""

    def __init__(
        self, database, floor, beacons, starts, docks=(), seed=0, life=0.0, runtime=7200.0, **settings
    ):
        self.database, self.settings, self.seed = database, settings, seed
        self.world = PhysicalWorld(floor, MAKES["vacuum"], life, seed)
        self._radio = MeasuredSensor(floor, beacons, 5.0, FilterSettings(), seed)
        self._ids, self._points = [one.id for one in beacons], grid_points(beacons, floor)
        self._random, self._docks = np.random.default_rng(seed), [Dock.ahead_of(*one) for one in docks]
        scattered = isinstance(starts, int)
        bodies = (
            self.world.scatter(starts, Random(seed))
            if scattered
            else [self.world.add(*one) for one in starts]
        )
        self.machines = {
            name: Machine(name, body, PowerSystem(self.world, body, self._docks, runtime))
            for name, body in zip(("ada", "bo", "cy", "di"), bodies, strict=False)
        }
        self.steps, self._cuts = 0, 0
        self.switch_on()
        for number, spot in enumerate(docks, 1):
            self.server.name_point(f"dock {number}", spot)
            self.server.set_role(f"dock {number}", dock=True)

    @property
    def time(self):
        return self.steps * STEP

    def place(self, robot="ada"):
        return complex(*self.world.pose(self.machines[robot].body)[:2])

    def switch_on(self):
        self.server = lc.Server(
            self.database, self.seed + self._cuts, date=MONDAY + self.time, **self.settings
        )
        for machine in self.machines.values():
            machine.robot, machine.power.mains = self.server.add_robot(machine.name), True

    def power_cut(self, seconds):
        """The server loses all that is not on the disk, and the robots' software starts anew afterward."""
        self._cuts += 1
        kept = {one: one.read_bytes() for one in self.database.parent.glob(f"{self.database.name}*")}
        self.server.close()
        for path, content in kept.items():
            path.write_bytes(content)
        for machine in self.machines.values():
            machine.velocity, machine.power.docking, machine.power.mains = Velocity(), False, False
        self.skip(seconds)
        self.switch_on()

    def skip(self, seconds):
        """Let time pass in which all robots stand. People and things move only once."""
        self.steps += round(seconds / TICK) * round(TICK / STEP)
        for machine in self.machines.values():
            machine.power.use(seconds, driving=False)
            machine.lowest = min(machine.lowest, machine.power.charge)

    def run(self, seconds, until=bool):
        """Returns whether the condition came true. It is looked at twice a second."""
        for _ in range(round(seconds / TICK)):
            if until():
                return True
            packets = {name: self._packets(one) for name, one in self.machines.items()}
            for _ in range(round(TICK / STEP)):
                self.steps += 1
                for name, machine in self.machines.items():
                    self._step(machine, [one for one in packets[name] if 0 <= self.time - one[0] < STEP])
        return bool(until())

    def press(self, robot="ada"):
        self.machines[robot].button = True

    def _packets(self, machine):
        losses = dict(zip(self._ids, self.world.losses(machine.body, self._points).tolist(), strict=True))
        heard = self._radio.packets(machine.body, self.time, self._random)
        rows = (
            (at, format_landmark(one), round(level - losses[one]), side) for at, one, level, side, _ in heard
        )
        return [row for row in rows if row[2] >= SENSITIVITY]

    def _step(self, machine, packets):
        power, touched = machine.power, machine.body.bumped
        command = power.wheels(machine.velocity)
        bumper, odometry, _ = self.world.drive(machine.body, command, STEP)
        power.use(STEP, any(command))
        machine.contacts, machine.lowest = (
            machine.contacts + (bumper > touched),
            min(machine.lowest, power.charge),
        )
        machine.velocity = Velocity()
        if machine.on and power.charge:
            docked = power.docked
            senses = {"battery": round(power.charge, 2), "docked": docked if self._docks else None}
            speeds = machine.robot.step(
                self.time, packets, bumper or docked, odometry, button=machine.button, **senses
            )
            machine.velocity, power.docking, machine.button = Velocity(*speeds), machine.robot.docking, False
