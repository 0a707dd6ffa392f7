"""A small flat whose places robots learn by the measured radio."""

from functools import cache
from itertools import cycle
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from lc_mapper.charting.packing import pack
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.map.file import read_map
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.survey import Survey
from lc_navigation.motion.sources import commanded_step
from lc_navigation.moves.walks import follow_wall, limited, roam
from lc_navigation.places.keyframes import Keyframer
from lc_navigation.state.robot import Robot
from lc_placement.beacons import Beacon, read_beacons
from lc_placement.planning import plan_beacons
from lc_sensing.settings import Footprint
from lc_sim.sensors import Sensor
from lc_sim.world import TICK
from support.sites import hall, simulation

LOWER_DOOR, UPPER_DOOR = (4.4, 0.6, 4.6, 1.5), (4.4, 3.9, 4.6, 4.8)


def flat(*closed):
    """Two rooms, with a door at each end of the wall between them."""
    return hall(9, 5.4, (4.4, 0, 4.6, 0.6), (4.4, 1.5, 4.6, 3.9), (4.4, 4.8, 4.6, 5.4), *closed)


class Learnt(NamedTuple):
    beacons: list
    site: SiteMap
    outcome: tuple = ()
    last_poses: dict | None = None

    def beacon_near(self, x, y):
        return min(self.beacons, key=lambda one: np.hypot(one.x - x, one.y - y))


def learn_flat():
    beacons = plan_beacons(flat(), Footprint(), "measured")
    sim, coordinator = simulation(flat(), beacons, sensor="measured"), Coordinator(SiteMap())
    mission, last = Survey(coordinator, ExplorationSettings(), 30_000), {}
    for step in sim.explore(coordinator, mission, sim.world.scatter(3, Random(0))):
        last[step.robot] = sim.world.pose(step.body)
    return Learnt(beacons, coordinator.site, mission.outcome, last)


def stored_flat():
    """A map that `learn_flat` once made, so that the last bit of a chart does not change every trip on it."""
    site = read_map(Path(__file__).parents[1] / "data/learnt_flat.db")
    return Learnt(plan_beacons(flat(), Footprint(), "measured"), site)


FORMAT_3 = Path(__file__).parents[1] / "data/format_3.db"  # the flat, as the release at 69d65f3 learnt it


def released_flat():
    """The beacons, and a copy of the map."""
    return read_beacons(FORMAT_3.with_name("format_3_beacons.csv")), read_map(FORMAT_3)


class Tick(NamedTuple):
    step: tuple  # as commanded
    levels: dict
    place: complex  # the true one, like the heading
    heading: float


def wander(sim, name, ticks, start=(2, 2, 0), wheels=None, before_tick=None):
    """A robot roams and follows walls by turns. `wheels` says what it makes of a speed and a turn rate."""
    sim.world.bodies.clear()
    body, random = sim.world.add(*start), Random(name)
    body.name, robot = name, Robot(sim.motion, sim.footprint, random)
    commands = (one for walk in cycle((roam, follow_wall)) for one in limited(walk(robot), 200))
    for tick, (advance, turn) in zip(range(ticks), commands, strict=False):
        if before_tick:
            before_tick(tick, body)
        sim.world.move(body, *(wheels or sim.sensor.wheels)(body, advance / TICK, turn / TICK))
        robot.percept = sim.sensor.sense(body, random)
        step = commanded_step(0.0 if body.bumped else advance, turn, body.bumped, time=(tick + 1) * TICK)
        x, y, heading = sim.world.pose(body)
        yield Tick(step, robot.percept.levels, complex(x, y), heading)


CORNERS = (0.3, 0.3), (0.3, 3.7), (4.5, 0.3), (4.5, 3.7), (9, 0.3), (9, 3.7), (13.7, 0.3), (13.7, 3.7)


@cache
def hall_drive(name, ticks, first_id=1, carried_at=None, slip=0.0, wheels=None):
    """Keyframes of one robot in a long hall, and its true place after each step. Leave them as they are."""
    beacons = [Beacon(id_, x, y, other_columns={"z": "0.4"}) for id_, (x, y) in enumerate(CORNERS, first_id)]
    sim, random = (
        simulation(hall(14, 4, (6.9, 0, 7.1, 2.5)), beacons, sensor="measured"),
        Random(f"{name} slip"),
    )

    def carry(tick, body):
        if tick == carried_at:
            body.x, body.y = sim.world.floor.to_grid((13.3, 3.3) if body.x < 70 else (0.7, 0.7))

    def slipping(body, *commanded):
        speed, turn_rate = sim.sensor.wheels(body, *commanded)
        return speed, turn_rate + random.gauss(0, slip)

    drive, keyframer = (
        list(wander(sim, name, ticks, wheels=wheels or slipping, before_tick=carry)),
        Keyframer(),
    )
    keyframes = [pack(name, made) for one in drive if (made := keyframer.add(one.step, one.levels))]
    return keyframes, [one.place for one in drive[: sum(len(one.steps) // 9 for one in keyframes)]]


class Altered(Sensor):
    """Another sensor, whose percepts pass through a function."""

    def __init__(self, sensor, alter):
        self._sensor, self._alter, self.wheels = sensor, alter, sensor.wheels
        self.by_radio = sensor.by_radio

    def sense(self, body, random):
        return self._alter(self._sensor.sense(body, random))


def weakening(beacon, decibels):
    """A function for `Altered`, by which one beacon is heard fainter."""

    def fade(percept):
        if not (its := percept.levels.get(beacon)):
            return percept
        faint = its._replace(left=its.left - decibels, right=its.right - decibels)
        return percept._replace(levels={**percept.levels, beacon: faint})

    return fade


def sides_only(sensor):
    return Altered(sensor, lambda percept: percept._replace(levels={}))


def without_levels(sim):
    sim.sensor = sides_only(sim.sensor)
    return sim


def fitted(places, truth):
    """Complex places after the shift, turn and scaling that suit the truth best. Never mirrored."""
    places, truth = np.asarray(places) - np.mean(places), np.asarray(truth)
    return places * np.vdot(places, truth) / np.vdot(places, places) + truth.mean()
