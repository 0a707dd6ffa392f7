"""Explore and drive with detectors that give sides but no levels. Arguments choose the radio worlds.

It takes the beacons that radio.py has placed on tb3_house, so that must have run for these worlds.
"""

import sys
from pathlib import Path

from common import RESULTS, floor, show
from lc_mapper.routes import Planner
from lc_navigation.protocol import TaskKind
from lc_placement.beacons import read_beacons
from lc_placement.floor_reader import read_floor
from lc_sensing.filter import FilterSettings
from lc_sim.outside import OutsideWorld
from lc_sim.scenario import Scenario
from lc_sim.scoring import Referee
from radio import SEED, TRACED, world_option

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.places import sides_only

TRIPS = 60
WITHIN, SLOWEST = 1.5, 10  # metres from the goal, and times the shortest walk, for a trip to succeed


def drive(radio):
    plan, listed = floor("tb3_house")[0], RESULTS / f"tb3_house.{radio}.csv"

    def sensor(world, seed):
        return sides_only(OutsideWorld(world_option(radio)[1], (plan, listed), seed, world, FilterSettings()))

    scenario = Scenario(read_floor(plan), read_beacons(listed), {}, sensor)
    planner, referee = Planner(scenario.explore("default", SEED).to_the_end()), Referee(scenario.floor)
    simulation = scenario.for_trips("default", SEED + 100)
    trips = [
        referee.drive(simulation, planner, f"trip {number}", start, goal, TaskKind.NAVIGATE)
        for number, (start, goal) in enumerate(referee.random_trips(scenario.beacons, TRIPS, SEED))
    ]
    good = sum(trip.arrived and trip.metres_left <= WITHIN and trip.stretch <= SLOWEST for trip in trips)
    show(radio, success=good / TRIPS, in_range=sum(trip.arrived for trip in trips) / TRIPS)


for world in sys.argv[1:] or ("measured", *TRACED, "slow", "single"):
    drive(world)
