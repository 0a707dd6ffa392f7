"""How much radio a robot needs, by what else tells it how it moves. docs/benchmarks.md has the trips."""

from typing import NamedTuple


class Demand(NamedTuple):
    area_each: float  # m² of floor for one beacon
    separation: float  # the least of a distinct place, in standard deviations of a visit's error


# A robot that measures its motion adds up the evidence of a longer way, so each place may give less.
# On a plan, the radio's own errors then set the limit, and odometry does no better than a gyro.
DEMANDS = {"commands": Demand(5.0, 1.5), "gyro": Demand(8.0, 1.25), "odometry": Demand(8.0, 1.25)}
